# Fig. 5 of Castagnède et al. compares the speed of event-driven Monte Carlo with that of LAMMPS,
# for the WCA fluid. This job measures Quench's side: the dataset `seconds` is the cost of
# simulating 100 time units.
#
#     quench plot fig5-speed.h5 seconds -o fig5.pdf
model:
  type: wca
system:
  particles: [1000, 4000, 16000, 64000]
  density: [0.2, 0.4, 0.6, 0.68]
  temperature: [1, 0.1, 0.01, 0.001, 0.0001]
method:
  type: edmc
run:
  time: 100
  samples: 10
  measure: none
