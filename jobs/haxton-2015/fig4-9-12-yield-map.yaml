# Figs. 4, 9 and 12 of Haxton et al.: the crystal yield, the pathway and the polytetrahedral order
# against the well's width and the temperature. The paper gives the ends of its grid but not the
# spacing. To add the phase boundaries of Fig. 4, and to get Fig. 5c, also pass the results of the
# fig1 and fig5 jobs to `quench join`.
#
#     quench join fig4-9-12-yield-map.h5
#     quench plot fig4-9-12-yield-map.h5 -o fig4.pdf
#     quench plot fig4-9-12-yield-map.h5 pathway --at lambda=0.03 -o fig9a.pdf
#     quench plot fig4-9-12-yield-map.h5 n_200_max -o fig9b-12g.pdf
#     quench plot fig4-9-12-yield-map.h5 n_323_max -o fig12b.pdf
#     quench plot fig4-9-12-yield-map.h5 n_434_max -o fig12c.pdf
#     quench plot fig4-9-12-yield-map.h5 n_545_max -o fig12d.pdf
#     quench plot fig4-9-12-yield-map.h5 n_555_max -o fig12e.pdf
#     quench plot fig4-9-12-yield-map.h5 nucleation_time -o fig12f.pdf
model:
  type: square-well
  lambda: [0.005, 0.01, 0.02, 0.03, 0.05, 0.08, 0.11, 0.14, 0.17, 0.2, 0.23, 0.27, 0.33, 0.4, 0.5,
           0.65, 0.8, 1.0, 1.35]
system:
  particles: 1000
  packing_fraction: 0.1
  temperature: {from: 0.06, to: 0.86, step: 0.02}
method:
  type: vmmc
run:
  time: 1e5
  samples: 200
