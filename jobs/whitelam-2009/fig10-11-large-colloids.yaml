# Figs. 10 and 11 of Whitelam et al.: snapshots of 6,500 spheres, with and without collective moves.
# The first two points are colloid A and the last two are colloid B. The jobs for Fig. 8 describe
# both colloids and their moves.
#
#     quench plot fig10-11-large-colloids.h5 snapshot -o fig10.png
#     quench export fig10-11-large-colloids.h5 --point 0 -o fig11.xyz
model:
  type: square-well
system:
  particles: 6500
  packing_fraction: 0.04
method:
  type: vmmc
  step_shape: uniform-length
  angle: 0.244346
  translations: 0.5
points:
  - {lambda: 0.11, temperature: 0.384615384615, step: 0.3}
  - {lambda: 0.11, temperature: 0.384615384615, step: 0.3, max_cluster: 1}
  - {lambda: 0.02, temperature: 0.0833333333333, step: 0.15}
  - {lambda: 0.02, temperature: 0.0833333333333, step: 0.15, max_cluster: 1}
run:
  sweeps: 3e6
  samples: 30
  frames: 15
