# The densities of the coexisting gas and liquid for a square well of width lambda = 0.5, whose
# binodal is well known. The critical point is fitted with the Ising form, which holds only near it,
# so all temperatures lie within 10% of the critical temperature.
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
