# A small yield map. The hot column stays a gas; at T = 0.35 the narrow well crystallises, and the
# wide one arrests as a gel.
model:
  type: square-well
  lambda: [0.1, 0.27]
system:
  particles: 300
  packing_fraction: 0.1
  temperature: [0.2, 0.35, 0.9]
method:
  type: vmmc
run:
  time: 2.4e4
  samples: 60
  replicas: 3
