# Discs with two opposite patches make the kagome lattice, as triblock Janus spheres do on a surface
# (Chen, Bae and Granick, Nature 469, 381). A half-angle of 42 degrees lets each patch hold two bonds.
#
#     quench plot patchy-kagome.h5 open_lattice_fraction --series -o kagome.png
#     quench plot patchy-kagome.h5 snapshot -o kagome-snapshot.png
model:
  type: kern-frenkel
  lambda: 0.12
  cos_theta: 0.74
  patches: polar
system:
  dimensions: 2
  particles: 200
  packing_fraction: 0.5
  temperature: 0.195
method:
  type: spmc
run:
  sweeps: 1.5e6
  samples: 75
