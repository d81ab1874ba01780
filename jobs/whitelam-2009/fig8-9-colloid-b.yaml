# Figs. 8 and 9 of Whitelam et al., colloid B: a square well of depth 12 kT and width 0.02.
# Collective moves gather the spheres into one stringy aggregate, whereas single-particle moves
# leave small clusters. The histogram that is exported below bins the sizes by powers of two;
# docs/validation.md has the paper's classes of size.
#
# The paper rotates a group about its centre of mass, with links that do not depend on the move;
# this job uses virtual-move rotations instead. The paper does not say what share of the moves are
# translations, and this job uses one half.
#
#     quench plot fig8-9-colloid-b.h5 cluster_count --series -o fig8b.pdf
#     quench export fig8-9-colloid-b.h5 cluster_size_histogram -o sizes.csv
#     quench plot fig8-9-colloid-b.h5 sizes -o last-sizes.pdf
model:
  type: square-well
  lambda: 0.02
system:
  particles: 1058
  packing_fraction: 0.04
  temperature: 0.0833333333333
method:
  type: vmmc
  step: 0.15
  step_shape: uniform-length
  angle: 0.244346   # 14 degrees
  translations: 0.5
points:
  - {method.damping: stokes}
  - {method.damping: free-draining}
  - {method.max_cluster: 1}   # single-particle moves, with the same unit of time
run:
  sweeps: 2e6
  samples: 100
  spacing: log
  replicas: 5
