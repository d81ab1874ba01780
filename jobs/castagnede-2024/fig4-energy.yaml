# Fig. 4 of Castagnède et al. shows the energy of the WCA fluid under molecular dynamics, against
# the time step. This job gives the energies that molecular dynamics must approach as its time step
# shrinks.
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
