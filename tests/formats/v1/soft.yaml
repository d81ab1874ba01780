model: {type: salr}
system: {particles: 12, density: 0.04, temperature: {schedule: [[0, 0.5], [2, 0.25]]}}
method: {type: [vmmc, spmc]}
run: {sweeps: 40, samples: 4, replicas: 2, frames: 2}
