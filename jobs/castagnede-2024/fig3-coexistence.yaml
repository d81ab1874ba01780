# Fig. 3 of Castagnède et al.: the pressure at which the WCA fluid and its crystal coexist. At each
# temperature, slabs of crystal in the fluid and bulk crystals are run at three lattice spacings.
# Coexistence is where the two have the same pressure. The densities are those of hard spheres,
# rescaled by the effective (Barker-Henderson) diameter at each temperature.
#
#     quench plot fig3-coexistence.h5 -o fig3.pdf
#     quench fit fig3-coexistence.h5
model:
  type: wca
method:
  type: edmc
points:
  - {temperature: 1e-6, start: slab, particles: 6144, density: 0.6990, crystal_density: 0.7240}
  - {temperature: 1e-6, start: slab, particles: 6144, density: 0.6990, crystal_density: 0.7340}
  - {temperature: 1e-6, start: slab, particles: 6144, density: 0.6990, crystal_density: 0.7440}
  - {temperature: 1e-6, start: fcc, particles: 2048, density: 0.7240}
  - {temperature: 1e-6, start: fcc, particles: 2048, density: 0.7340}
  - {temperature: 1e-6, start: fcc, particles: 2048, density: 0.7440}
  - {temperature: 1e-5, start: slab, particles: 6144, density: 0.6997, crystal_density: 0.7247}
  - {temperature: 1e-5, start: slab, particles: 6144, density: 0.6997, crystal_density: 0.7347}
  - {temperature: 1e-5, start: slab, particles: 6144, density: 0.6997, crystal_density: 0.7447}
  - {temperature: 1e-5, start: fcc, particles: 2048, density: 0.7247}
  - {temperature: 1e-5, start: fcc, particles: 2048, density: 0.7347}
  - {temperature: 1e-5, start: fcc, particles: 2048, density: 0.7447}
  - {temperature: 0.0001, start: slab, particles: 6144, density: 0.7018, crystal_density: 0.7269}
  - {temperature: 0.0001, start: slab, particles: 6144, density: 0.7018, crystal_density: 0.7369}
  - {temperature: 0.0001, start: slab, particles: 6144, density: 0.7018, crystal_density: 0.7470}
  - {temperature: 0.0001, start: fcc, particles: 2048, density: 0.7269}
  - {temperature: 0.0001, start: fcc, particles: 2048, density: 0.7369}
  - {temperature: 0.0001, start: fcc, particles: 2048, density: 0.7470}
  - {temperature: 0.001, start: slab, particles: 6144, density: 0.7086, crystal_density: 0.7339}
  - {temperature: 0.001, start: slab, particles: 6144, density: 0.7086, crystal_density: 0.7440}
  - {temperature: 0.001, start: slab, particles: 6144, density: 0.7086, crystal_density: 0.7542}
  - {temperature: 0.001, start: fcc, particles: 2048, density: 0.7339}
  - {temperature: 0.001, start: fcc, particles: 2048, density: 0.7440}
  - {temperature: 0.001, start: fcc, particles: 2048, density: 0.7542}
  - {temperature: 0.01, start: slab, particles: 6144, density: 0.7306, crystal_density: 0.7567}
  - {temperature: 0.01, start: slab, particles: 6144, density: 0.7306, crystal_density: 0.7672}
  - {temperature: 0.01, start: slab, particles: 6144, density: 0.7306, crystal_density: 0.7776}
  - {temperature: 0.01, start: fcc, particles: 2048, density: 0.7567}
  - {temperature: 0.01, start: fcc, particles: 2048, density: 0.7672}
  - {temperature: 0.01, start: fcc, particles: 2048, density: 0.7776}
run:
  time: 1e4
  equilibrate: 2000
  samples: 200
  replicas: 5
  measure: none
