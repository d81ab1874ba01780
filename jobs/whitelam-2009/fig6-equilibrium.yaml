# Fig. 6 of Whitelam et al., the panels marked "equil.": when particles may jump to any site, the
# lattice gas separates into two phases at every temperature. The gels of fig6-7-lattice-gas.yaml
# are therefore kinetic traps.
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
