model: {type: wca, size_ratio: 0.8, large_fraction: 0.5}
system: {particles: 32, density: 0.5, temperature: 0.5}
method: {type: edmc}
run: {time: 8, samples: 8, replicas: 2, seed: 3, frames: 2}
