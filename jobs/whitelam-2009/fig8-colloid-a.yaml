# Fig. 8, colloid A: a well of 2.6 kT and width 0.11. It coarsens by the binding and unbinding of
# monomers, so the three dynamics look alike.
# The paper rotates groups by static links about their centre of mass; virtual rotations stand in
# for them here. It gives no share of translations, so half is this job's choice.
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
  - {method.max_cluster: 1}   # single-particle motion, on the same clock
run:
  sweeps: 2e6
  samples: 100
  spacing: log
  replicas: 5
