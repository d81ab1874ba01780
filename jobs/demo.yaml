# A small map of square-well spheres. They stay a gas at T = 0.9, and arrest as a gel at T = 0.2.
# At T = 0.37 they crystallise if the well is narrow, and condense without order if it is wide.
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
