# Fig. 8 of Whitelam et al., colloid A: a square well of depth 2.6 kT and width 0.11. Its clusters
# coarsen by gaining and losing single spheres, so the three kinds of dynamics give similar results.
#
# The paper rotates a group about its centre of mass, with links that do not depend on the move;
# this job uses virtual-move rotations instead. The paper does not say what share of the moves are
# translations, and this job uses one half.
#
#     quench plot fig8-colloid-a.h5 cluster_count --series -o fig8a.pdf
model:
  type: square-well
  lambda: 0.11
system:
  particles: 1058
  packing_fraction: 0.04
  temperature: 0.384615384615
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
