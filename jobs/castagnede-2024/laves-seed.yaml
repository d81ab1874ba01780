# A seed of the Laves crystal MgZn2 in the binary WCA mixture. The seed melts at the lower density,
# where the fluid is stable, and grows at the higher one, where the fluid is supercooled.
#
#     quench plot laves-seed.h5 -o seed.pdf
model:
  type: wca
  size_ratio: 0.78
system:
  particles: 2000
  density: [1.1, 1.213]
  temperature: 0.005
  start: laves-seed
  seed_particles: 500
method:
  type: edmc
run:
  time: 2e4
  samples: 80
  spacing: log
  first_sample: 2
  measure: none
