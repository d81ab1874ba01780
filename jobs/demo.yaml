# A small yield map. From hot to cold it holds gas, crystal and gel.
model:
  type: square-well
  lambda: [0.1, 0.15, 0.27]
system:
  particles: 250
  packing_fraction: 0.1
  temperature: [0.2, 0.3, 0.38, 0.44, 0.7]
method:
  type: vmmc
run:
  time: 2e4
  samples: 60
  replicas: 2
