# Figs. 3 and 13(e, f) of Haxton et al.: the diffusion constants of tetrahedral clusters of 1 to 120
# spheres, compared with Stokes' law. To check a step of your own, set model.lambda and method.step.
#
#     quench plot fig3-13-stokes.h5 -o fig3.pdf
#     quench fit fig3-13-stokes.h5
model:
  type: square-well
  lambda: [0.03, 0.11, 0.27]
system:
  start: tetrahedron
  edge: [1, 2, 3, 4, 5, 6, 7, 8]
  temperature: 0.01
method:
  type: vmmc
run:
  time: 4000
  samples: 10
  replicas: 3
