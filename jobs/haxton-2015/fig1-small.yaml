# The gas-liquid binodals in Fig. 1 of Haxton et al., reduced for a workstation. The job has half of
# the paper's particles, and three temperatures just below each critical point.
#
#     quench plot fig1-small.h5 -o binodals.pdf
#     quench fit fig1-small.h5
model:
  type: square-well
system:
  particles: 500
  packing_fraction: 0.2
method:
  type: gibbs
points:
  - {lambda: 0.33, temperature: 0.81}
  - {lambda: 0.33, temperature: 0.83}
  - {lambda: 0.33, temperature: 0.85}
  - {lambda: 0.25, temperature: 0.69}
  - {lambda: 0.25, temperature: 0.71}
  - {lambda: 0.25, temperature: 0.73}
  - {lambda: 0.18, temperature: 0.58}
  - {lambda: 0.18, temperature: 0.595}
  - {lambda: 0.18, temperature: 0.61}
run:
  sweeps: 4e5
  equilibrate: 1.5e5
  samples: 400
  replicas: 2
