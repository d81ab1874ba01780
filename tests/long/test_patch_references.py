"""Kern-Frenkel fluids against other programs, under each method."""
import numpy as np
import pytest

from campaigns import load


def assert_near(data, name, value, error):
    """Within four standard errors, which must be small enough to mean something."""
    mean, spread = data[f"map_{name}"], np.hypot(data[f"map_{name}_error"], error)
    print(name, mean, data[f"map_{name}_error"])
    assert (abs(mean - value) < 4 * spread).all() and (spread < 0.02 * abs(value)).all()


# The first is from a literal all-pairs program. The second is one run of PatchyParticles, whose
# error is taken to be twice the first's.
@pytest.mark.parametrize("particles, temperature, energy, error",
                         [(200, 0.2, -0.676, 0.003), (500, 0.16, -1.156, 0.006)])
def test_tetrahedral_particles_have_the_known_energy(quench, particles, temperature, energy, error):
    data = load(quench.run(f"""\
model: {{type: kern-frenkel, lambda: 0.119, cos_theta: 0.92, patches: tetrahedral}}
system: {{particles: {particles}, density: 0.3, temperature: {temperature}}}
method: {{type: [spmc, vmmc]}}
run: {{sweeps: {2e7 / particles + 1e4}, equilibrate: 1e4, samples: 500, measure: none}}
"""))
    assert_near(data, "mean_energy", energy, error)


def test_one_wide_patch_has_the_density_of_hoomd_validation(quench):
    """glotzerlab/hoomd-validation gives this pressure for a density of 0.95, without an error."""
    data = load(quench.run("""\
model: {type: kern-frenkel, lambda: 0.5, cos_theta: -0.4, patches: single}
system: {particles: 256, density: 0.93, temperature: 1, beta_pressure: 10.209}
method: {type: [spmc, vmmc], step: 0.1}
run: {sweeps: 3e4, equilibrate: 1e4, samples: 300, measure: none}
"""))
    assert_near(data, "mean_density", 0.95, 0.002)
