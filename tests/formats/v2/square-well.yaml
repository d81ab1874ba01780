model: {type: square-well}
system: {particles: 24, packing_fraction: 0.15}
method: {type: vmmc}
points:
  - {lambda: 0.2, temperature: 0.3}
  - {lambda: 0.1, temperature: 0.4, method.type: spmc}
run: {sweeps: 200, samples: 8, replicas: 2, seed: 3, frames: 2}
