# The sizes of the groups that move while the lattice gas coarsens, counted over the whole lattice.
# Fig. 5 of Whitelam et al. instead counts them within single clusters of 10 and 30 particles;
# docs/validation.md makes that comparison.
#
#     quench plot fig5-group-sizes.h5 group_size_counts -o group-sizes.pdf
#
# The paper's Fig. 4 is an estimate that needs no simulation:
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
