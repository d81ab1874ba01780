# Fig. 13(a, b): with translations alone, clusters reach Stokes' rate only at large steps.
#
#     quench plot fig13ab-steps.h5 -o fig13a.pdf
#     quench plot fig13ab-steps.h5 mean_group_size -o fig13b.pdf
model:
  type: square-well
  lambda: 0.11
system:
  start: tetrahedron
  edge: [1, 2, 4, 6, 8]
  temperature: 0.01
method:
  type: vmmc
  translations: 1
  step: [0.05, 0.1, 0.2, 0.5, 1]
run:
  time: 4000
  samples: 10
  replicas: 3
