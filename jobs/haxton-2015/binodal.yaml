# Gas-liquid coexistence of the square well with lambda = 0.5, whose binodal is well known.
model:
  type: square-well
  lambda: 0.5
system:
  particles: 600
  density: 0.3
  temperature: [1.05, 1.09, 1.12, 1.15, 1.17]
method:
  type: gibbs
run:
  sweeps: 1.5e5
  equilibrate: 3e4
  samples: 500
  replicas: 2
