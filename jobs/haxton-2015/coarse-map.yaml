# Fig. 4 for a workstation: half the particles, a third of the time, and no narrow wells.
model:
  type: square-well
  lambda: [0.05, 0.1, 0.15, 0.2, 0.27, 0.35]
system:
  particles: 500
  packing_fraction: 0.1
  temperature: {from: 0.2, to: 0.62, step: 0.06}
method:
  type: vmmc
run:
  time: 3e4
  samples: 60
