# Plain runs, without forward-flux sampling, at the two lowest temperatures of nucleation-rate.yaml.
# There the vapour condenses fast enough for the rate to be measured directly.
#
#     quench plot nucleation-plain.h5 largest_cluster --series -o sizes.png
model:
  type: square-well
  lambda: 0.5
system:
  particles: 200
  density: 0.005
  temperature: [0.585, 0.595]
method:
  type: spmc
  step: 1.5
run:
  sweeps: 1e5
  samples: 200
  replicas: 10
