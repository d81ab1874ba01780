# Spheres with tetrahedral patches crystallise into diamond without a seed. Red patches bind only
# blue ones, so every ring of bonds has an even size, and the five- and seven-membered rings of the
# disordered network cannot form (Neophytou, Chakrabarti and Sciortino, PNAS 118, e2109776118).
#
#     quench plot patchy-diamond.h5 diamond_fraction --series -o diamond.png
#     quench plot patchy-diamond.h5 snapshot -o diamond-snapshot.png
model:
  type: kern-frenkel
  lambda: 0.22
  cos_theta: 0.93
  patches: tetrahedral
  species:
    A: {fraction: 0.5, colour: red}
    B: {fraction: 0.5, colour: blue}
  colours:
    red-blue: 1
system:
  particles: 216
  density: 0.48
  temperature: 0.151
method:
  type: spmc
run:
  sweeps: 1.1e6
  samples: 110
