model: {type: lattice-gas, side: 8}
system: {density: 0.25, temperature: 0.4}
method: {type: vmmc}
run: {sweeps: 200, samples: 8, replicas: 2, seed: 3, frames: 2}
