model: {type: capsid, binding: 14, theta_max: 1}
system: {particles: 20, density: 0.1}
method: {type: vmmc}
run: {sweeps: 200, samples: 8, replicas: 2, seed: 3, frames: 2}
