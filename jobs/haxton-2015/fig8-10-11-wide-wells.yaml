# Figs. 8(e-g), 10 and 11: slow two-step crystallisation, metastable liquid and gel.
model:
  type: square-well
system:
  particles: 1000
  packing_fraction: 0.1
method:
  type: vmmc
points:
  - {lambda: 0.17, temperature: 0.48}
  - {lambda: 0.2, temperature: 0.54}
  - {lambda: 0.27, temperature: 0.3}
run:
  time: 1e5
  samples: 200
  replicas: 4
