# Fig. 1, blue: the gas-liquid binodals. Those of the narrower wells are metastable, and points whose
# liquid crystallises are flagged in gibbs_state.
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
