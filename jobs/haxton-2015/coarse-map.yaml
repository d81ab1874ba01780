# Fig. 4 for a workstation: half the particles, a third of the time, and no narrow wells.
#
#     quench join coarse-map.h5
#     quench plot coarse-map.h5 -o map.pdf
#     quench plot coarse-map.h5 regime -o regime.pdf
model:
  type: square-well
  lambda: [0.05, 0.07, 0.1, 0.13, 0.17, 0.21, 0.27]
system:
  particles: 500
  packing_fraction: 0.1
  temperature: {from: 0.24, to: 0.6, step: 0.06}
method:
  type: vmmc
run:
  time: 3e4
  samples: 60
  replicas: 2
