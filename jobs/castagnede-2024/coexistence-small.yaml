# The coldest point in Fig. 3 of Castagnède et al., with a quarter of the paper's particles: the
# pressure at which the WCA fluid and its crystal coexist.
#
#     quench plot coexistence-small.h5 -o fig3.pdf
#     quench fit coexistence-small.h5
model:
  type: wca
system:
  temperature: 1e-6
method:
  type: edmc
points:
  - {start: slab, particles: 1536, density: 0.699, crystal_density: 0.724}
  - {start: slab, particles: 1536, density: 0.699, crystal_density: 0.734}
  - {start: slab, particles: 1536, density: 0.699, crystal_density: 0.744}
  - {start: fcc, particles: 500, density: 0.724}
  - {start: fcc, particles: 500, density: 0.734}
  - {start: fcc, particles: 500, density: 0.744}
run:
  time: 1500
  equilibrate: 300
  samples: 150
  replicas: 2
  measure: none
