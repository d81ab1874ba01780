# Square-well discs crystallise in a window of temperature. Above it they stay a gas, and below it
# they form thin strands.
#
#     quench plot discs.h5 ordered_fraction -o discs.png
#     quench plot discs.h5 snapshot -o discs-snapshots.png
model:
  type: square-well
  lambda: 0.1
system:
  dimensions: 2
  particles: 400
  packing_fraction: 0.25
  temperature: [0.15, 0.28, 0.33, 0.45]
method:
  type: vmmc
run:
  sweeps: 1e5
  samples: 20
