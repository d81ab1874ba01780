# Frames of other regimes, for `make bench-scenes`.
model:
  type: square-well
system:
  particles: 1000
  packing_fraction: 0.1
points:
  - {lambda: 0.005, temperature: 0.18}
  - {lambda: 0.1, temperature: 0.36}
  - {lambda: 0.2, temperature: 0.54}
  - {lambda: 0.5, temperature: 0.7}
  - {lambda: 1.35, temperature: 0.8}
run:
  sweeps: 1.5e5
  samples: 1
