# The pressure, energy and diffusion constant of the WCA fluid from T = 1 down to 1e-4, and of hard
# spheres. docs/methods/edmc.md compares the results with other programs.
#
#     quench export reference-fluids.h5 -o fluids.csv
model: {type: wca}
system: {particles: 4096}
method: {type: edmc}
points:
  - {temperature: 1, density: 0.65}
  - {temperature: 0.1, density: 0.65}
  - {temperature: 0.01, density: 0.65}
  - {temperature: 0.001, density: 0.68}
  - {temperature: 0.0001, density: 0.65}
  - {model.type: hard-sphere, density: 0.5}
  - {model.type: hard-sphere, density: 0.7}
  - {model.type: hard-sphere, density: 0.9}
run: {time: 220, equilibrate: 20, samples: 220, measure: [diffusion]}
