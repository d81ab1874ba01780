# A seed of MgZn2 melts in the stable binary fluid and grows in the supercooled one.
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
