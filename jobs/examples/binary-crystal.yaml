# Two species of equal size, in which unlike particles attract and like particles repel. They form a
# glass at low temperature, a fluid at high temperature, and an ordered binary crystal in between.
#
#     quench plot binary-crystal.h5 ordered_fraction -o binary-crystal.png
#     quench export binary-crystal.h5 map_ordered_fraction map_ordered_fraction_error -o binary-crystal.csv
model:
  type: square-well
  lambda: 0.2
  species:
    A: {fraction: 0.5}
    B: {fraction: 0.5}
  pairs:
    A-A: {epsilon: -1}
    B-B: {epsilon: -1}
system:
  particles: 128
  packing_fraction: 0.5
  temperature: [0.4, 0.6, 0.8, 1.2]
method:
  type: edmc
run:
  time: 500
  samples: 25
  replicas: 3
  measure: [none]
