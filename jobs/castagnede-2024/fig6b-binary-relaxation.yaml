# Fig. 6b of Castagnède et al.: the relaxation time of the binary WCA mixture against the wavenumber
# q, at several temperatures.
#
#     quench plot fig6b-binary-relaxation.h5 relaxation_times -o fig6b.pdf
model:
  type: wca
  size_ratio: 0.78
  large_fraction: 0.3333333333333333
system:
  particles: 2000
  density: 1.175
  temperature: [0.1, 0.01, 0.001, 0.0001]
method:
  type: edmc
run:
  time: 1e5
  equilibrate: 2e4
  samples: 100
  wavenumbers: [6.283185307179586, 3, 4, 5, 5.5, 7, 8, 10, 12]
  replicas: 4
