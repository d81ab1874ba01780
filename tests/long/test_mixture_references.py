"""Energies and pressures of mixtures and discs from independent programs, and the agreement of the
methods on fluids of the Morse, Asakura-Oosawa and Yukawa potentials."""
import h5py
import numpy as np
import pytest

RUN = "method: {type: %s}\nrun: {%s: %g, equilibrate: %g, samples: 1000, measure: [none]}\n"


def averages(quench, job, method, length, names=("energy", "pressure")):
    clock = "time" if method == "edmc" else "sweeps"
    with h5py.File(quench.run(job + RUN % (method, clock, length, length / 10),
                              name=method[:4])) as file:
        mean, error = np.array([[file[f"mean_{name}"][0], file[f"mean_{name}_error"][0]]
                                for name in names]).T
    print(method, mean, error)
    return mean, error


UNLIKE = """
model:
  type: square-well
  lambda: 0.15
  species: {A: {fraction: 0.5}, B: {fraction: 0.5, diameter: 0.7}}
  pairs: {A-A: {epsilon: 0}, B-B: {epsilon: 0}}
system: {particles: 200, density: 0.4, temperature: 0.4}
"""
DISCS = """
model: {type: square-well, lambda: 0.3}
system: {particles: 200, density: 0.45, temperature: 0.8, dimensions: 2}
"""


@pytest.mark.parametrize("job, energy", [(UNLIKE, -1.004), (DISCS, -1.277)], ids=["A-B", "discs"])
def test_every_method_has_the_energy_of_an_all_pairs_program(quench, job, energy):
    """That program's values have an error of 0.003."""
    runs = [("edmc", 600), ("spmc", 1.5e5 if job == UNLIKE else 2e4), ("vmmc", 2e4)]
    found = [averages(quench, job, *run) for run in runs]
    for mean, error in found:
        assert error[0] < 0.008 and abs(mean[0] - energy) < 4 * np.hypot(error[0], 0.003)
        assert abs(mean[1] - found[0][0][1]) <= 4 * np.hypot(error[1], found[0][1][1])


@pytest.mark.parametrize("packing, pressure", [(0.65, 6.90107), (0.67, 7.8564)])
def test_hard_discs_have_the_pressure_of_li_et_al(quench, packing, pressure):
    job = ("model: {type: hard-sphere}\n"
           f"system: {{particles: 72, packing_fraction: {packing}, dimensions: 2}}\n")
    for method, length, most in ("edmc", 3000, 0.02), ("spmc", 3e4, 0.2):
        mean, error = averages(quench, job, method, length, ["pressure"])
        assert error < most and abs(mean - pressure) < 4 * error


@pytest.mark.parametrize("model", ["morse, rho: 20", "asakura-oosawa, q: 0.2", "yukawa, kappa: 12",
                                   "yukawa, kappa: 6, contact_energy: 2"])
def test_the_methods_agree_on_a_polydisperse_fluid(quench, model):
    job = (f"model: {{type: {model}}}\n"
           "system: {particles: 100, density: 0.4, temperature: 0.6, polydispersity: 0.05}\n")
    theirs, their_error = averages(quench, job, "edmc", 300)
    for method in "spmc", "vmmc":
        ours, error = averages(quench, job, method, 1e4)
        assert np.all(error < [0.02, 0.05])
        assert np.all(abs(ours - theirs) < 4 * np.hypot(error, their_error))


def test_the_kob_andersen_liquid_has_the_energy_of_molecular_dynamics(quench):
    """It relaxes too slowly to start afresh, so each run starts from a frame of a LAMMPS run of 256
    particles. That run's energy was -6.973(4), and in its frames it was as listed."""
    frames = sorted((quench.root / "tests" / "frames" / "kob-andersen").iterdir())
    job = f"""
model:
  type: lennard-jones
  alpha: 6
  cutoff: 2.5
  species: {{A: {{}}, B: {{diameter: 0.88}}}}
  pairs: {{A-B: {{epsilon: 1.5, contact_distance: 0.8}}, B-B: {{epsilon: 0.5}}}}
system: {{start: [{", ".join(map(str, frames))}], species_names: [A, B], temperature: 0.45}}
"""
    for method, clock, length in ("spmc", "sweeps", 1000), ("edmc", "time", 3):
        with h5py.File(quench.run(job + RUN.replace("1000", "50") % (method, clock, length,
                                                                     length / 10),
                                  name=method)) as file:
            first, means = file["energy"][:, 0, 0], file["mean_energy"][:, 0]
        np.testing.assert_allclose(first, [-6.9677753, -6.9891475, -7.0115106, -6.9089154,
                                           -6.882821], atol=1e-4)
        error = means.std(ddof=1) / np.sqrt(len(means))
        print(method, means.mean(), error)
        assert error < 0.02 and abs(means.mean() + 6.973) < 4 * np.hypot(error, 0.004)
