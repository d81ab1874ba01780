# Colloids with a depletion attraction, started with a crystal seed. The map shows where the seed
# grows, against the size of the polymer and the strength of the attraction (given as the reduced
# second virial coefficient). Without the seed, these runs are far too short for a crystal to form.
#
#     quench plot depletion.h5 ordered_fraction -o depletion.png
#     quench export depletion.h5 map_ordered_fraction map_ordered_fraction_error -o depletion.csv
model:
  type: asakura-oosawa
  q: [0.1, 0.2, 0.3]
system:
  particles: 300
  packing_fraction: 0.25
  reduced_b2: [-24, -6, -3, -1.5, -0.5, 0.5]
  start: seed
  seed_particles: 80
  seed_density: 1.3
method:
  type: spmc
  step: 0.1
run:
  sweeps: 2e4
  samples: 10
  replicas: 2
