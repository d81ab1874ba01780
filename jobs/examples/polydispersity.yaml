# Hard spheres crystallise more slowly, and then not at all, as the spread of their sizes grows.
#
#     quench plot polydispersity.h5 ordered_fraction -o polydispersity.png
#     quench export polydispersity.h5 map_ordered_fraction map_ordered_fraction_error -o polydispersity.csv
model:
  type: hard-sphere
system:
  particles: 256
  packing_fraction: 0.55
  polydispersity: [0, 0.02, 0.04, 0.06, 0.08, 0.1]
method:
  type: edmc
run:
  time: 300
  samples: 30
  replicas: 6
  measure: [none]
