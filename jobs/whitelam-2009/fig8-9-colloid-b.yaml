# Figs. 8 and 9, colloid B: a well of 12 kT and width 0.02. Groups that move gather into one stringy
# aggregate; single particles leave small clusters.
# The paper rotates groups by static links about their centre of mass; virtual rotations stand in
# for them here. It gives no share of translations, so half is this job's choice.
#
#     quench plot fig8-9-colloid-b.h5 cluster_count --series -o fig8b.pdf
#     quench export fig8-9-colloid-b.h5 cluster_size_histogram -o fig9.csv
#     quench plot fig8-9-colloid-b.h5 sizes -o fig9-last.pdf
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
  - {method.max_cluster: 1}   # single-particle motion, on the same clock
run:
  sweeps: 2e6
  samples: 100
  spacing: log
  replicas: 5
