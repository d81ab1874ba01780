# Fig. 2: msd, F(q, t) and tau_alpha(q) of the WCA fluid, from soft to nearly hard.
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
