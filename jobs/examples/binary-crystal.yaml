# Two species of equal size, of which only unlike pairs attract, form an ordered binary crystal.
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
  particles: 128
  packing_fraction: 0.52
  temperature: [0.25, 0.35, 0.45, 0.7]
method:
  type: edmc
run:
  time: 700
  samples: 35
  replicas: 3
  measure: [none]
