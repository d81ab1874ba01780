# The B3 capsid of Whitelam et al., Soft Matter 5, 1251 (2009), Fig. 12, bottom right: the yield
# against the binding energy. The model is a reconstruction; see docs/capsid.md.
# The paper's steps for this figure are up to 1; these are the 0.2 of its Fig. 14.
model:
  type: capsid
  binding: [10, 12, 14, 16, 18, 20, 22]
  theta_max: 0.5
system:
  particles: 1000
  density: 0.11
method:
  type: vmmc
run:
  sweeps: 9e6
  samples: 90
  replicas: 4
