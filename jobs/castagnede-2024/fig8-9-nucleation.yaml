# Figs. 8 and 9 of Castagnède et al.: the spontaneous nucleation of Laves phases in the binary WCA
# mixture. Each replica takes days on one core.
#
#     quench plot fig8-9-nucleation.h5 largest_laves_cluster --series --at temperature=0.005 -o fig8.pdf
#     quench plot fig8-9-nucleation.h5 largest_laves_cluster --series --at temperature=1e-4 -o fig9.pdf
model:
  type: wca
  size_ratio: 0.78
  large_fraction: 0.3333333333333333
system:
  particles: 2000
method:
  type: edmc
points:
  - {temperature: 0.005, density: 1.213}
  - {temperature: 1e-4, density: 1.18}
  - {temperature: 1e-4, density: 1.188}
  - {temperature: 1e-4, density: 1.2}
  - {temperature: 1e-4, density: 1.211}
  - {temperature: 1e-4, density: 1.22}
run:
  time: 6e6
  samples: 600
  replicas: 4
  measure: none
