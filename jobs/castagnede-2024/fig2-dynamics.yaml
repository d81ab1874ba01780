# Fig. 2 of Castagnède et al.: the mean squared displacement, the intermediate scattering function
# F(q, t) and its relaxation time in the WCA fluid. The spheres are soft at the highest temperature
# and nearly hard at the lowest.
#
#     quench plot fig2-dynamics.h5 dynamics -o fig2ab.pdf
#     quench plot fig2-dynamics.h5 relaxation_times -o fig2c.pdf
model:
  type: wca
system:
  particles: 4096
  density: 0.65
  temperature: [1, 0.1, 0.01, 0.001, 0.0001]
method:
  type: edmc
run:
  time: 220
  equilibrate: 20
  samples: 110
  wavenumbers: [6.283185307179586, 2, 3, 4, 5, 5.5, 7, 8, 10, 12]
  replicas: 4
