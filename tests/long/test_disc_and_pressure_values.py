"""Published and independent values for discs and constant pressure, under every method."""
import h5py
import numpy as np
import pytest

METHODS = ["{type: spmc, step: 0.2}", "{type: vmmc, step: 0.2}",
           "{type: vmmc, step: 0.2, pivot: offset, size_limit: force, translations: 0.7}"]


def assert_mean(values, expected, uncertainty, largest_error):
    error = np.std(values, ddof=1) / np.sqrt(np.size(values))
    print(f"{np.mean(values):.5f} +- {error:.5f}, expected {expected}")
    assert error < largest_error
    assert abs(np.mean(values) - expected) < 4 * np.hypot(error, uncertainty)


@pytest.mark.parametrize("method", METHODS + ["{type: gibbs}"])
def test_the_energy_of_square_well_discs(quench, method):
    with h5py.File(quench.run(f"""
model: {{type: square-well, lambda: 0.3}}
system: {{dimensions: 2, particles: 200, density: 0.45, temperature: 0.8}}
method: {method}
run: {{sweeps: 15000, equilibrate: 2000, samples: 150, replicas: 10, measure: none}}
""")) as file:
        assert_mean(file["mean_energy"][...], -1.277, 0.003, 0.006)


@pytest.mark.parametrize("method", METHODS[:2])
@pytest.mark.parametrize("pressure, density", [(1.6345, 0.502), (4.0085, 0.7)])
def test_the_density_of_hard_spheres(quench, method, pressure, density):
    """NIST's pressures, with the densities that Allen and Tildesley's guide gives for N = 256."""
    with h5py.File(quench.run(f"""
model: {{type: hard-sphere}}
system: {{particles: 256, density: 0.4, beta_pressure: {pressure}}}
method: {method}
run: {{sweeps: 6000, equilibrate: 1500, samples: 100, replicas: 10, measure: none}}
""")) as file:
        assert_mean(file["mean_density"][...], density, 0.002, 0.0015)


@pytest.mark.parametrize("method", METHODS[:2])
@pytest.mark.parametrize("packing, pressure", [(0.65, 6.90107), (0.67, 7.8564)])
def test_the_pressure_of_72_hard_discs(quench, method, packing, pressure):
    """Li et al. (2022) give it in a fixed square. At that pressure the distribution of the area has
    its peak at the square's, so that the areas near it lie evenly on either side."""
    job = f"""
model: {{type: hard-sphere}}
system: {{dimensions: 2, particles: 72, packing_fraction: {packing}}}
method: {method}
run: {{sweeps: 5e4, equilibrate: 2000, samples: 2500, replicas: 10, measure: none}}
"""
    with h5py.File(quench.run(job)) as file:
        assert_mean(file["mean_pressure"][...], pressure, 0, 0.05)
    with h5py.File(quench.run(job, "--set", f"beta_pressure={pressure}", name="free")) as file:
        excess, window = file["volume"][:, 100:] - 72 * np.pi / 4 / packing, 1.2
        slopes = [3 * np.mean(row[abs(row) < window]) / window**2 for row in excess]
        assert_mean(pressure + np.array(slopes), pressure, 0, 0.05)


@pytest.mark.parametrize("method", ["spmc", "vmmc"])
def test_the_density_of_patchy_spheres(quench, method):
    """glotzerlab/hoomd-validation pairs this pressure with a density of 0.95, at N = 4096 and
    without an error. The allowance is for the smaller box."""
    with h5py.File(quench.run(f"""
model: {{type: kern-frenkel, patches: single, cos_theta: -0.4, lambda: 0.5}}
system: {{particles: 300, density: 0.9, temperature: 1, beta_pressure: 10.209}}
method: {{type: {method}, step: 0.1, angle: 1, translations: 0.7}}
run: {{sweeps: 4000, equilibrate: 1500, samples: 40, replicas: 5, measure: none}}
""")) as file:
        assert_mean(file["mean_density"][...], 0.95, 0.001, 0.003)
