# Fig. 6a of Castagnède et al.: in the cold binary WCA mixture, the intermediate scattering function
# F(q, t) has a plateau that lengthens as the density rises.
#
#     quench plot fig6a-binary-glass.h5 scattering_function -o fig6a.pdf
model:
  type: wca
  size_ratio: 0.78
  large_fraction: 0.3333333333333333
system:
  particles: 2000
  density: [1.1, 1.15, 1.175, 1.2]
  temperature: 1e-4
method:
  type: edmc
run:
  time: 1e5
  equilibrate: 2e4
  samples: 100
  replicas: 4
