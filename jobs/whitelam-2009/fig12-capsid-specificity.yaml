# Fig. 12 (left) of Whitelam et al.: the yield of complete capsids against theta_max, the angular
# tolerance of a bond, with single-particle moves (max_cluster: 1) and with collective moves. The
# largest step is 1, as in the paper. The model is a reconstruction; see docs/methods/capsid.md.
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
  step: 1
  max_cluster: [1, 1000]
run:
  sweeps: 4.2e6
  samples: 42
  replicas: 4
