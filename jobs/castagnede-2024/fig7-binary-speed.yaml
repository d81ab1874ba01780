# Fig. 7: the cost of 100 tau. `seconds` is Quench's side of the paper's ratio to LAMMPS.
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
