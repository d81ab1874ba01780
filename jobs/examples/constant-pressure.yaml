# The equation of state of hard spheres, from runs at constant pressure.
#
#     quench plot constant-pressure.h5 -o constant-pressure.png
model:
  type: hard-sphere
system:
  particles: 256
  density: 0.4
  beta_pressure: [0.25, 0.5, 1, 1.6345, 2.5, 4.0085, 6.90107]
method:
  type: spmc
  step: 0.2
run:
  sweeps: 1e4
  equilibrate: 2e3
  samples: 400
  measure: none
