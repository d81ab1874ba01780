# Fig. 13(a, b) of Haxton et al.: with translations alone, tetrahedral clusters diffuse as fast as
# Stokes' law predicts only if the step is large. The second command shows that larger steps move
# larger groups. The paper plots another measure of that, which docs/validation.md gives.
#
#     quench plot fig13ab-steps.h5 -o fig13a.pdf
#     quench plot fig13ab-steps.h5 mean_group_size -o group-size.pdf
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
