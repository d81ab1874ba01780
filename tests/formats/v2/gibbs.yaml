model: {type: square-well, lambda: 0.3}
system: {particles: 40, density: 0.2, temperature: [0.8, 1]}
method: {type: gibbs}
run: {sweeps: 200, samples: 8, replicas: 2, frames: 2}
