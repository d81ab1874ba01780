# Figs. 2 and 3 of Růžička and Allen: the 36-18 Lennard-Jones fluid after a quench. Single-particle
# moves leave isolated drops, which crystallise. Collective moves merge the drops into one
# disordered aggregate.
#
#     quench plot fig2-3-growth.h5 growth -o fig2-3.pdf
#     quench plot fig2-3-growth.h5 snapshot -o fig2-3-frames.png
model:
  type: lennard-jones
system:
  particles: 2000
  packing_fraction: 0.01
  temperature: 0.25
method:
  type: [spmc, vmmc]
  step: 0.3
run:
  time: 1e6
  samples: 120
  spacing: log
  first_sample: 1
  replicas: 10
