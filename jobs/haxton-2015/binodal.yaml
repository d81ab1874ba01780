# Gas-liquid coexistence of the square well with lambda = 0.5, whose binodal is well known. The Ising
# form holds only near the critical point, so the temperatures lie within a tenth of it.
#
#     quench plot binodal.h5 -o binodal.pdf
#     quench fit binodal.h5
model:
  type: square-well
  lambda: 0.5
system:
  particles: 500
  density: 0.3
method:
  type: gibbs
points:
  - {temperature: 1.11}
  - {temperature: 1.13}
  - {temperature: 1.15, replicas: 8}
  - {temperature: 1.17}
run:
  sweeps: 4e5
  equilibrate: 6e4
  samples: 400
  replicas: 2
