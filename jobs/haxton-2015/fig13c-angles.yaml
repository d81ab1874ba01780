# Fig. 13c of Haxton et al.: the rotational diffusion constant of tetrahedral clusters against the
# largest angle of a rotation. The paper uses rotations alone. This job keeps the usual share of
# translations, because that share sets the unit of time.
#
#     quench plot fig13c-angles.h5 -o fig13c.pdf
model:
  type: square-well
  lambda: 0.11
system:
  start: tetrahedron
  edge: [2, 4, 6, 8]
  temperature: 0.01
method:
  type: vmmc
  angle: [0.1, 0.2, 0.5, 1, 2, 3]
run:
  time: 4000
  samples: 10
  replicas: 3
