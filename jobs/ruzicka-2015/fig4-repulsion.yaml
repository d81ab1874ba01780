# Fig. 4 of Růžička and Allen: a weak long-range repulsion keeps the drops apart, even under
# collective moves.
#
#     quench plot fig4-repulsion.h5 growth -o fig4.pdf
#     quench plot fig4-repulsion.h5 snapshot -o fig4-frame.png
model:
  type: salr
system:
  particles: 2000
  packing_fraction: 0.01
  temperature: 0.25
method:
  type: vmmc
  step: 0.3
run:
  time: 1e6
  samples: 120
  spacing: log
  first_sample: 1
  replicas: 10
