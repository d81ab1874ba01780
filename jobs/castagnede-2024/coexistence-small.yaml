# Fig. 3, at a quarter of the paper's 6144 particles. Slabs at several lattice spacings, and the bulk
# crystal; `quench fit` finds where their pressures cross.
model:
  type: wca
system:
  temperature: 1e-6
method:
  type: edmc
points:
  - {start: slab, particles: 1536, density: 0.699, crystal_density: 0.724}
  - {start: slab, particles: 1536, density: 0.699, crystal_density: 0.734}
  - {start: slab, particles: 1536, density: 0.699, crystal_density: 0.744}
  - {start: fcc, particles: 500, density: 0.724}
  - {start: fcc, particles: 500, density: 0.734}
  - {start: fcc, particles: 500, density: 0.744}
run:
  time: 1500
  equilibrate: 300
  samples: 150
  replicas: 2
  measure: none
