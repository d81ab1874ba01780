model: {type: kern-frenkel, lambda: 0.2, cos_theta: 0.8, patches: tetrahedral}
system: {particles: 24, density: 0.2, temperature: 0.2}
method: {type: vmmc}
run: {sweeps: 40, samples: 4, replicas: 2, seed: 3, frames: 2}
