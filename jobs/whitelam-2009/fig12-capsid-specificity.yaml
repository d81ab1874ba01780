# Fig. 12, left: the capsid's yield against the bonds' tolerance. The paper's steps for this
# figure are up to 1; these are the 0.2 of its Fig. 14.
# The model is a reconstruction; see docs/capsid.md.
#
#     quench plot fig12-capsid-specificity.h5 --at binding=16,max_cluster=1000 -o fig12-left.pdf
model:
  type: capsid
  binding: [14, 16]
  theta_max: [0.25, 0.5, 0.75, 1, 1.5, 2, 3]
system:
  particles: 1000
  density: 0.11
method:
  type: vmmc
  max_cluster: [1, 1000]
run:
  sweeps: 4.2e6
  samples: 42
  replicas: 4
