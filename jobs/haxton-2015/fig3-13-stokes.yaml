# Figs. 3 and 13(e, f): diffusion of tetrahedra of 1 to 120 spheres. To check a step of your own, add
# --set method.step=...; `quench fit` gives the slopes.
model:
  type: square-well
  lambda: 0.11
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
