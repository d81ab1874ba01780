# Two species of equal size, of which only unlike pairs attract, form the CsCl crystal: each
# particle sits in a cube of eight of the other species, for an energy of -4 per particle.
#
#     quench plot binary-crystal.h5 ordered_fraction -o binary-crystal.png
#     quench export binary-crystal.h5 -o binary-crystal.csv
model:
  type: square-well
  lambda: 0.15
  species:
    A: {fraction: 0.5}
    B: {fraction: 0.5}
  pairs:
    A-A: {epsilon: 0}
    B-B: {epsilon: 0}
system:
  particles: 250
  packing_fraction: 0.4
  temperature: [0.25, 0.3, 0.35, 0.4, 0.5, 0.6]
method:
  type: spmc
  step: 0.12
run:
  sweeps: 4e4
  samples: 20
  replicas: 2
