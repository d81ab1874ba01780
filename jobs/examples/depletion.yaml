# Where colloids with a depletion attraction crystallise: the yield against the size of the polymer
# and the strength of the attraction, given as the reduced second virial coefficient.
#
#     quench plot depletion.h5 ordered_fraction -o depletion.png
#     quench export depletion.h5 -o depletion.csv
model:
  type: asakura-oosawa
  q: [0.1, 0.2, 0.3, 0.4]
system:
  particles: 128
  packing_fraction: 0.3
  reduced_b2: [-0.5, -1.5, -3, -6, -12]
method:
  type: spmc
  step: 0.1
run:
  sweeps: 6e4
  samples: 20
  replicas: 2
