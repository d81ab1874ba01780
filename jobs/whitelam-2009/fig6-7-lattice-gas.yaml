# The lattice gas of Whitelam et al., Soft Matter 5, 1251 (2009), Figs. 6 and 7: coarsening after a
# quench. Clusters of n diffuse as 1 / n, or with max_cluster: 1 only single particles move.
# See domain_length and largest_cluster. At T = 0.1 only the first dynamics makes a gel.
model:
  type: lattice-gas
  side: 256
system:
  density: 0.1
  temperature: [0.1, 0.2, 0.333333333333, 0.5]
method:
  type: vmmc
  max_cluster: [1, 1000000]
run:
  sweeps: 2e6
  samples: 60
  spacing: log
  replicas: 10
