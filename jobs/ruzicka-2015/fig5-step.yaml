# Fig. 5 of Růžička and Allen: how the growth of clusters depends on the largest step. Time is the
# number of sweeps multiplied by the square of that step.
#
#     quench plot fig5-step.h5 growth -o fig5.pdf
model:
  type: lennard-jones
system:
  particles: 2000
  packing_fraction: 0.01
  temperature: 0.25
method:
  type: [spmc, vmmc]
  step: [0.05, 0.1, 0.2, 0.3, 0.5]
run:
  time: 1e5
  samples: 120
  spacing: log
  first_sample: 1
  replicas: 10
