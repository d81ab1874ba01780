# Fig. 7 of Castagnède et al. compares the speed of event-driven Monte Carlo with that of LAMMPS,
# for the binary WCA mixture. This job measures Quench's side: the dataset `seconds` is the cost of
# simulating 100 time units.
#
#     quench plot fig7-binary-speed.h5 seconds -o fig7.pdf
model:
  type: wca
  size_ratio: 0.78
  large_fraction: 0.3333333333333333
system:
  particles: [1000, 4000, 16000]
  density: [1.0, 1.1, 1.175, 1.2]
  temperature: [0.1, 0.01, 0.001, 0.0001]
method:
  type: edmc
run:
  time: 100
  samples: 10
  measure: none
