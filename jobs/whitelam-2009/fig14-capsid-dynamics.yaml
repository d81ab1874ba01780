# Fig. 14 of Whitelam et al.: the yield of complete capsids and the energy against time, when only
# single subunits move, when dimers move too, and when groups of any size move. The largest step is
# the default of 0.2, as in the paper's figure.
#
# The paper gives no theta_max for this figure, and this job uses 1. At the 0.5 of Figs. 12 and 13,
# no shell nucleated in short runs at this binding energy. The model is a reconstruction; see
# docs/methods/capsid.md.
#
#     quench plot fig14-capsid-dynamics.h5 -o fig14-yield.pdf
#     quench plot fig14-capsid-dynamics.h5 energy --series -o fig14-energy.pdf
model:
  type: capsid
  binding: 14
  theta_max: 1
system:
  particles: 1000
  density: 0.11
method:
  type: vmmc
  max_cluster: [1, 2, 1000]
run:
  sweeps: 9e6
  samples: 90
  replicas: 10
