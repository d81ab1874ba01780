# Fig. 5: the sizes of the groups that move in the lattice gas. The paper captures clusters of 10 and
# 30 and tries moves on each; this counts the accepted moves of the whole system as it coarsens.
#
#     quench plot fig5-group-sizes.h5 group_size_counts -o fig5.pdf
#
# Fig. 4 is an estimate that needs no run:
#
#     quench clustodal --size 30 --size 300 --exponent 0.5 --exponent 1
model:
  type: lattice-gas
  side: 256
system:
  density: 0.1
  temperature: [0.1, 0.2, 0.5]
method:
  type: vmmc
run:
  sweeps: 1e4
  samples: 10
  replicas: 10
