# A small map. The hot column stays a gas, and the cold one arrests as a gel. At T = 0.37 the narrow
# well crystallises, while the wide one condenses without order.
model:
  type: square-well
  lambda: [0.1, 0.27]
system:
  particles: 300
  packing_fraction: 0.1
  temperature: [0.2, 0.37, 0.9]
method:
  type: vmmc
run:
  time: 2.4e4
  samples: 60
  replicas: 3
