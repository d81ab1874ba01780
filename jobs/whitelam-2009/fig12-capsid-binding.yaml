# Fig. 12 (right) and Fig. 13 of Whitelam et al.: the yield of complete capsids against the binding
# energy, with single-particle moves (max_cluster: 1) and with collective moves. The largest step is
# 1, as in the paper. The model is a reconstruction; see docs/methods/capsid.md.
#
#     quench plot fig12-capsid-binding.h5 --at density=0.11,max_cluster=1000 -o fig12-right.pdf
#     quench plot fig12-capsid-binding.h5 snapshot --at binding=16,max_cluster=1000 -o fig13.png
model:
  type: capsid
  binding: [10, 12, 14, 16, 18, 20, 22]
  theta_max: 0.5
system:
  particles: 1000
  density: [0.037, 0.11]
method:
  type: vmmc
  step: 1
  max_cluster: [1, 1000]
run:
  sweeps: 9e6
  samples: 90
  replicas: 4
