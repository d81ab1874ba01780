# Fig. 5 of Haxton et al.: where compact fcc and bcc crystals survive, on the grid of the yield map.
# `quench join` adds the result to that map. The width lambda = 1.35 is left out, because there the
# bcc crystal would touch its own periodic image.
#
#     quench plot fig5-crystals.h5 n_424 --at start=fcc-cluster -o fig5a.pdf
#     quench plot fig5-crystals.h5 n_666 --at start=bcc-cluster -o fig5b.pdf
model:
  type: square-well
  lambda: [0.005, 0.01, 0.02, 0.03, 0.05, 0.08, 0.11, 0.14, 0.17, 0.2, 0.23, 0.27, 0.33, 0.4, 0.5,
           0.65, 0.8, 1.0]
system:
  start: [fcc-cluster, bcc-cluster]
  packing_fraction: 0.1
  temperature: {from: 0.06, to: 0.86, step: 0.02}
method:
  type: vmmc
run:
  time: 1e5
  samples: 200
