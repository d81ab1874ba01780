# Fig. 1 of Haxton et al., blue symbols: the densities of the coexisting gas and liquid. In the
# narrower wells the liquid is metastable, and the dataset gibbs_state marks the points at which it
# crystallised.
#
#     quench plot fig1-gas-liquid.h5 --at lambda=0.33 -o fig1a-liquid.pdf
#     quench plot fig1-gas-liquid.h5 --at lambda=0.25 -o fig1b-liquid.pdf
#     quench plot fig1-gas-liquid.h5 --at lambda=0.18 -o fig1c-liquid.pdf
model:
  type: square-well
  lambda: [0.17, 0.18, 0.2, 0.23, 0.25, 0.27, 0.33]
system:
  particles: 1000
  packing_fraction: 0.2
  temperature: {from: 0.5, to: 0.9, step: 0.02}
method:
  type: gibbs
run:
  sweeps: 2e6
  equilibrate: 1e6
  samples: 500
  replicas: 4
