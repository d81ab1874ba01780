# Fig. 3 of Castagnède et al. at T = 0.001, with a quarter of the paper's particles: the pressure at
# which the WCA fluid and its crystal coexist. coexistence-small.yaml is the same at T = 1e-6.
#
#     quench plot coexistence-warm.h5 -o fig3.pdf
#     quench fit coexistence-warm.h5
model:
  type: wca
system:
  temperature: 0.001
method:
  type: edmc
points:
  - {start: slab, particles: 1536, density: 0.7086, crystal_density: 0.7339}
  - {start: slab, particles: 1536, density: 0.7086, crystal_density: 0.744}
  - {start: slab, particles: 1536, density: 0.7086, crystal_density: 0.7542}
  - {start: fcc, particles: 500, density: 0.7339}
  - {start: fcc, particles: 500, density: 0.744}
  - {start: fcc, particles: 500, density: 0.7542}
run:
  time: 1500
  equilibrate: 300
  samples: 150
  replicas: 2
  measure: none
