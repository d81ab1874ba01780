# The rate at which a square-well vapour condenses, by forward-flux sampling. At the lowest
# temperatures plain runs nucleate too (see nucleation-plain.yaml). At the highest, the rate is
# eight orders of magnitude lower.
#
#     quench plot nucleation-rate.h5 --plain nucleation-plain.h5 -o rate.png
model:
  type: square-well
  lambda: 0.5
system:
  particles: 200
  density: 0.005
  temperature: [0.585, 0.595, 0.605, 0.615, 0.625, 0.635, 0.645, 0.662]
method:
  type: spmc
  step: 1.5
rate:
  order: largest_cluster
  target: 80
  successes: 16
  interval: 16
run:
  replicas: 4
