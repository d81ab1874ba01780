# Figs. 6, 7 and 8(a-d) of Haxton et al.: a narrow well at three temperatures. From the warmest to
# the coldest, the paper finds a metastable gas, crystallisation in one step, and fast
# crystallisation in two steps, by way of a liquid.
#
#     quench plot fig6-7-8-narrow-well.h5 crystal_yield --series -o fig6-7-8-yield.pdf
#     quench plot fig6-7-8-narrow-well.h5 n_200 --series -o fig6-7-8-liquid.pdf
#     quench plot fig6-7-8-narrow-well.h5 snapshot -o fig6-7-8-frames.png
model:
  type: square-well
  lambda: 0.03
system:
  particles: 1000
  packing_fraction: 0.1
  temperature: [0.32, 0.3, 0.28]
method:
  type: vmmc
run:
  time: 1e5
  samples: 1000
