# Fig. 1, black: the fluid that coexists with a slab of fcc crystal.
model:
  type: square-well
  lambda: [0.03, 0.05, 0.08, 0.11, 0.14, 0.17, 0.2, 0.23, 0.27, 0.33]
system:
  start: slab
  particles: 1000
  packing_fraction: 0.3
  slab_fraction: 0.8
  temperature: {from: 0.3, to: 0.7, step: 0.02}
method:
  type: spmc
run:
  sweeps: 4e6
  equilibrate: 2e6
  samples: 400
  replicas: 4
  measure: none
