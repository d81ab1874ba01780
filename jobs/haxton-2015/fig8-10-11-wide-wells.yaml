# Figs. 8(e-g), 10 and 11 of Haxton et al.: three wider wells. In the order of the points below, the
# paper finds slow crystallisation by way of a liquid, a metastable liquid, and a gel.
#
#     quench plot fig8-10-11-wide-wells.h5 crystal_yield --series -o fig8-10-11-yield.pdf
#     quench plot fig8-10-11-wide-wells.h5 n_200 --series -o fig8-10-11-liquid.pdf
#     quench plot fig8-10-11-wide-wells.h5 n_555 --series -o fig8-10-11-gel.pdf
#     quench plot fig8-10-11-wide-wells.h5 snapshot -o fig8-10-11-frames.png
model:
  type: square-well
system:
  particles: 1000
  packing_fraction: 0.1
method:
  type: vmmc
points:
  - {lambda: 0.17, temperature: 0.48}
  - {lambda: 0.2, temperature: 0.54}
  - {lambda: 0.27, temperature: 0.3}
run:
  time: 1e5
  samples: 200
  replicas: 4
