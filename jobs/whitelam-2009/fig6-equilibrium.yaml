# Fig. 6, the panels "equil.": with jumps to any site the lattice gas separates into two phases at
# every temperature, so the gels of fig6-7-lattice-gas.yaml are kinetic traps.
#
#     quench plot fig6-equilibrium.h5 snapshot -o fig6-equilibrium.png
model:
  type: lattice-gas
  side: 256
system:
  density: [0.1, 0.4]
  temperature: [0.1, 0.2, 0.333333333333, 0.5]
method:
  type: spmc
  jump_moves: 0.9
run:
  sweeps: 2e6
  samples: 60
  spacing: log
