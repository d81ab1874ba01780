# Fig. 1 of Haxton et al., black symbols: the density of the fluid that coexists with a slab of fcc
# crystal.
#
#     quench plot fig1-gas-crystal.h5 --at lambda=0.33 -o fig1a-crystal.pdf
#     quench plot fig1-gas-crystal.h5 --at lambda=0.25 -o fig1b-crystal.pdf
#     quench plot fig1-gas-crystal.h5 --at lambda=0.18 -o fig1c-crystal.pdf
model:
  type: square-well
  lambda: [0.03, 0.05, 0.08, 0.11, 0.14, 0.17, 0.18, 0.2, 0.23, 0.25, 0.27, 0.33]
system:
  start: slab
  particles: 1000
  packing_fraction: 0.3
  slab_fraction: 0.8
  temperature: {from: 0.3, to: 0.9, step: 0.02}
method:
  type: spmc
run:
  sweeps: 4e6
  equilibrate: 2e6
  samples: 400
  replicas: 4
  measure: none
