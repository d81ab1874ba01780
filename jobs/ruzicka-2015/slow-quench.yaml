# Růžička and Allen discuss changing the step or the strength of the bonds during a run, but
# simulate neither. This job shows how: it compares a sudden quench with a slow one, and in both the
# step shrinks as the drops form.
#
#     quench plot slow-quench.h5 growth -o slow-quench.pdf
model:
  type: lennard-jones
system:
  particles: 2000
  packing_fraction: 0.01
  temperature: [0.25, {schedule: [[0, 0.4], [2e4, 0.25]]}]
method:
  type: vmmc
  step: {schedule: [[0, 0.3], [2e4, 0.3], [4e4, 0.1]]}
run:
  time: 5e4
  replicas: 4
