# Figs. 6 and 7 of Whitelam et al.: the lattice gas coarsens after a quench. With max_cluster: 1
# only single particles move. Otherwise clusters move too, and a cluster of n particles has a
# diffusion constant proportional to 1/n. At T = 0.1, only the moving clusters form a gel.
#
#     quench plot fig6-7-lattice-gas.h5 snapshot -o fig6.png
#     quench plot fig6-7-lattice-gas.h5 domain_length --series --at density=0.1 -o fig7.pdf
model:
  type: lattice-gas
  side: 256
system:
  density: [0.1, 0.4]
  temperature: [0.1, 0.2, 0.333333333333, 0.5]
method:
  type: vmmc
  max_cluster: [1, 1000000]
run:
  sweeps: 2e6
  samples: 60
  spacing: log
  replicas: 10
