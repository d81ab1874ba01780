# Fig. 4 is molecular dynamics at several time steps. These are the energies that it must tend to.
#
#     quench plot fig4-energy.h5 mean_energy -o fig4.pdf
model:
  type: wca
system:
  particles: 8000
  density: 0.68
  temperature: [1, 0.1, 0.01, 0.001]
method:
  type: edmc
run:
  time: 220
  equilibrate: 20
  replicas: 4
  measure: none
