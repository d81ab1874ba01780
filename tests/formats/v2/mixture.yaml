model:
  type: morse
  rho: 12
  species: {A: {fraction: 0.5}, B: {fraction: 0.5, diameter: 0.7}}
  pairs: {A-A: {epsilon: 0.5}}
system: {particles: 24, density: 0.2, temperature: 0.6, dimensions: 2, beta_pressure: 0.1}
method: {type: vmmc}
run: {sweeps: 40, samples: 4, replicas: 2, seed: 3, frames: 2}
