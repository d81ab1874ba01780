# A small version of Fig. 4 of Haxton et al., the crystal yield against the well's width and the
# temperature. It has half of the paper's particles, runs for 30% of its time and leaves out the
# narrowest wells, so a workstation can run it.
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
