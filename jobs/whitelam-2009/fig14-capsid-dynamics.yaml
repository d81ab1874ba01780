# Fig. 14: the capsid's yield and energy in time when monomers alone move, when dimers do too, and
# when any group does. The paper gives no theta_max for this figure. At 1 the yield is near its
# peak; at the 0.5 of Figs. 12 and 13, this binding is too weak to nucleate a shell.
# The model is a reconstruction; see docs/capsid.md.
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
