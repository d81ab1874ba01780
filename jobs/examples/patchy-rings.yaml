# Rings from coloured patches. Each disc has a red patch and a blue one, and red binds only blue, so
# a chain always bends the same way until it closes. The angle between the patches sets the size of
# the ring: pentagons have 108 degrees.
#
#     quench plot patchy-rings.h5 closed_yield -o rings.png
#     quench plot patchy-rings.h5 snapshot -o rings-snapshot.png
model:
  type: kern-frenkel
  lambda: 0.2
  cos_theta: 0.98
  patches:
    - {degrees: 0, colour: red}
    - {degrees: [80, 94, 108, 122, 136], colour: blue}
  colours:
    red-blue: 1
system:
  dimensions: 2
  particles: 100
  density: 0.25
  temperature: 0.1
method:
  type: vmmc
run:
  sweeps: 2e5
  samples: 20
  closed_size: 5
