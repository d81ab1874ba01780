# Fig. 13d of Haxton et al.: the translational and rotational diffusion constants of a tetrahedron
# of four spheres, against the share of the moves that are translations.
#
#     quench plot fig13d-shares.h5 translational_diffusion -o fig13d-translation.pdf
#     quench plot fig13d-shares.h5 rotational_diffusion -o fig13d-rotation.pdf
model:
  type: square-well
  lambda: 0.11
system:
  start: tetrahedron
  edge: 2
  temperature: 0.01
method:
  type: vmmc
  translations: [0.1, 0.2, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95]
run:
  time: 4e4
  samples: 10
  replicas: 3
