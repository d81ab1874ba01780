"""Mixtures and the depletion, Morse and Yukawa models through the program, against formulas that
are written out here."""
import json

import h5py
import numpy as np
import pytest


def well(r, width):
    return np.where(r < 1, np.inf, -1.0 * (r <= 1 + width))


def morse(r, rho):
    def bare(r):
        return np.exp(2 * rho * (1 - r)) - 2 * np.exp(rho * (1 - r))
    return (bare(r) - bare(1 + 8 / rho)) * (r < 1 + 8 / rho)


def depletion(r, q):
    def overlap(r):
        return 1 - 1.5 * r / (1 + q) + 0.5 * (r / (1 + q)) ** 3
    return np.where(r < 1, np.inf, -overlap(r) / overlap(1) * (r < 1 + q))


def yukawa(r, kappa):
    def bare(r):
        return -np.exp(-kappa * (r - 1)) / r
    return np.where(r < 1, np.inf, (bare(r) - bare(1 + 7 / kappa)) * (r < 1 + 7 / kappa))


# The potential, its key, the model's value of that, and one pair's own.
MODELS = {"square-well": (well, "lambda", 0.2, 0.4), "morse": (morse, "rho", 20, 12),
          "asakura-oosawa": (depletion, "q", 0.2, 0.4), "yukawa": (yukawa, "kappa", 20, 12)}


def distances(positions, box):
    apart = positions[:, None] - positions
    return np.linalg.norm(apart - box * np.round(apart / box), axis=-1) + 99 * np.eye(len(apart))


@pytest.mark.sanitized
@pytest.mark.parametrize("model", MODELS)
def test_every_method_has_the_energies_of_all_pairs(quench, model):
    energy, key, usual, own = MODELS[model]
    like = 0.5 if model == "morse" else -0.5
    path = quench.run(f"""
model:
  type: {model}
  {key}: {usual}
  species: {{A: {{diameter: 1.3, fraction: 0.4}}, B: {{}}, C: {{diameter: 0.7}}}}
  pairs:
    B-A: {{epsilon: 2, {key}: {own}, contact_distance: 1}}
    B-B: {{epsilon: {like}}}
    B-C: {{contact_distance: 0.95}}
system: {{particles: 90, packing_fraction: 0.2, temperature: 1, polydispersity: 0.08,
         dimensions: [2, 3]}}
method: {{type: [spmc, vmmc, edmc]}}
run: {{time: 1, samples: 1}}
""")
    with h5py.File(path) as result:
        for index in np.ndindex(2, 3, 1):
            species, size = result["species"][index].astype(int), result["diameters"][index]
            a, b = np.minimum.outer(species, species), np.maximum.outer(species, species)
            pair = b * (b + 1) // 2 + a
            scale = np.array([1, 1 / 1.15, 1, 1, 0.95 / 0.85, 1])[pair]
            r = distances(result["positions"][index], result["box"][index])
            r /= scale * np.add.outer(size, size) / 2
            u = energy(r, np.where(pair == 1, own, usual)) * np.array([1, 2, like, 1, 1, 1])[pair]
            assert np.bincount(species).tolist() == [36, 27, 27] and np.count_nonzero(u) > 20
            close = dict(atol=1e-5, rtol=0)
            np.testing.assert_allclose(result["energy"][index][-1], u.sum() / 180, **close)
            np.testing.assert_allclose(result["energy_A_B"][index][-1], u[pair == 1].sum() / 180,
                                       **close)
            np.testing.assert_allclose(result["species_energy"][index][-1],
                                       [u[species == s].sum(1).mean() / 2 for s in range(3)],
                                       **close)
            if model == "square-well":
                bonded = r <= np.where(pair == 1, 1 + own, 1 + usual)
                assert (2 * result["species_pair_bonds"][index]).tolist() == \
                    np.bincount(pair[bonded], minlength=6).tolist()
                reach = np.linalg.matrix_power(bonded & (a == b) | np.eye(90, dtype=bool), 64)
                assert result["species_largest_cluster"][index][-1].tolist() == \
                    [reach[species == s].sum(1).max() for s in range(3)]


@pytest.mark.parametrize("model", MODELS)
def test_two_particles_have_the_energy_and_pressure_of_their_b2(quench, model):
    """Their partition function is V (V - 2 B2), whence beta P = 1 / V + 1 / (V - 2 B2)."""
    energy, key, usual, own = MODELS[model]
    temperature, volume, contact = 0.6, 36, 0.9
    path = quench.run(f"""
model: {{type: {model}, {key}: {usual}, species: {{A: {{}}, B: {{}}}},
        pairs: {{A-B: {{epsilon: 2, {key}: {own}, contact_distance: {contact}}}}}}}
system: {{particles: 2, density: {2 / volume}, temperature: {temperature}}}
method: {{type: [spmc, edmc], step: 1}}
run: {{time: 5e4, samples: 5000, equilibrate: 10, measure: [none]}}
""")
    r = (np.arange(200000) + 0.5) * 1e-5

    def integrals(u):
        weight, shell = np.exp(-u / temperature), 4 * np.pi * r ** 2 * 1e-5
        return (shell * (1 - weight)).sum() / 2, (shell * weight * np.minimum(u, 1e9)).sum()

    b2, energy_sum = integrals(2 * energy(r / contact, own))
    like = integrals(energy(r, usual))[0]
    with h5py.File(path) as result:
        for name, exact in [("energy", energy_sum / (volume - 2 * b2) / 2),
                            ("pressure", 1 / volume + 1 / (volume - 2 * b2))]:
            mean, error = result[f"mean_{name}"][:, 0], result[f"mean_{name}_error"][:, 0]
            assert np.all(np.abs(mean - exact) < 4 * error), name
            assert error[1] < 0.04 * abs(exact)
        np.testing.assert_allclose(result["reduced_b2"],
                                   (b2 + like) / (2 * np.pi / 3 * (1 + contact ** 3)), rtol=1e-4)


@pytest.mark.parametrize("model", ["morse", "asakura-oosawa", "yukawa"])
def test_two_boxes_have_the_energy_of_all_their_pairs(quench, model):
    energy, key, _, value = MODELS[model]
    path = quench.run(f"""
model: {{type: {model}, {key}: {value}}}
system: {{particles: 100, density: 0.3, temperature: 0.5}}
method: {{type: gibbs}}
run: {{sweeps: 20, samples: 1}}
""")
    with h5py.File(path) as result:
        parts = np.split(result["positions"][0], [int(result["split"][0])])
        total = sum(energy(distances(part, result[box][0]), value).sum() / 2
                    for part, box in zip(parts, ["box", "second_box"]))
        assert total < -5 and result["energy"][0, -1] == pytest.approx(total / 100, abs=1e-5)


GRID = """\
model:
  type: square-well
  lambda: 0.2
  species:
    Na: {fraction: [0.25, 0.5], diameter: 0.7}
    Cl:
  pairs:
    Na-Cl: {epsilon: 2}
system: {particles: 40, density: 0.3, reduced_b2: -1}
method: {type: edmc}
points:
  - {pairs: {Na-Na: {epsilon: 0}}}
  - {pairs.Na-Cl.lambda: 0.3}
run: {time: 2, samples: 2, replicas: 2, measure: [pair_distribution]}
"""


@pytest.mark.sanitized
def test_nested_numbers_are_axes_like_any_other(quench):
    more = ["--set", "pairs.Cl-Na.epsilon={from: 1, to: 2, count: 2}"]
    with h5py.File(quench.run(GRID, *more)) as result:
        assert result["fraction_Na"][...].tolist() == [0.25, 0.5]
        assert result["epsilon_Cl_Na"][...].tolist() == [1, 2]
        np.testing.assert_array_equal(result["lambda_Cl_Na"], [np.nan, 0.3])
        assert (result["species"][:, 0, 0, 0] == 0).sum(-1).tolist() == [10, 20]
        assert np.all(result["reduced_b2"][...] == -1)
        assert np.all(np.diff(result["temperature"], axis=1) > 0)
        assert json.loads(result["point_parameters"][0, 1, 1])["model.pairs.Cl-Na.lambda"] == 0.3
        # With 20 of each, 400 of the 780 pairs are unlike.
        parts = result["species_pair_distribution"][1, 0, 0, 0]
        np.testing.assert_allclose([190, 400, 190] @ parts / 780,
                                   result["pair_distribution"][1, 0, 0, 0])
        np.testing.assert_array_equal(parts[1], result["pair_distribution_Cl_Na"][1, 0, 0, 0])
    conflict = quench("run", "job.yaml", *more, "--set", "pairs.Cl-Cl.epsilon=3", status=2)
    assert "model.pairs.Cl-Cl.epsilon is not given there and 3 here" in conflict.stderr

    quench("run", "job.yaml", *more, "--set", "time=4", "--set", "samples=4")
    quench("run", "job.yaml", *more, "--set", "time=4", "--set", "samples=4", "-o", "whole.h5")
    with h5py.File(quench.folder / "job.h5") as resumed, \
            h5py.File(quench.folder / "whole.h5") as whole:
        for name in "positions", "species_pair_distribution":
            np.testing.assert_array_equal(resumed[name], whole[name])


def test_an_axis_of_polymer_sizes_gives_way_to_the_wavenumber(quench):
    job = """
model: {type: asakura-oosawa, q: [0.1, 0.2]}
system: {particles: 30, density: 0.2, temperature: 1}
method: {type: %s}
run: {time: 0.1, samples: 1}
"""
    for method, axis in ("spmc", "q"), ("edmc", "model_q"):
        with h5py.File(quench.run(job % method, name=method)) as result:
            assert result[axis][...].tolist() == [0.1, 0.2]


def test_a_start_file_is_matched_to_the_species_by_name(quench):
    quench.write("start.xyz", '3\nLattice="9 0 0 0 9 0 0 0 9"\nCl 1 1 1\nNa 2.2 1 1\nCl 5 5 5\n')
    job = """
model: {type: square-well, lambda: 0.2, species: {Na: {diameter: 0.6}, Cl: {diameter: 1.6}},
        pairs: {Na-Cl: {epsilon: 3}}}
system: {start: start.xyz, temperature: 1}
method: {type: spmc}
run: {sweeps: 1, samples: 1}
"""
    with h5py.File(quench.run(job)) as result:
        assert result["species"][0].tolist() == [1, 0, 1]
        assert result["diameters"][0].tolist() == [1.6, 0.6, 1.6]
        assert result["energy"][0, 0] == -1
    quench("export", "job.h5", "-o", "last.xyz")
    lines = (quench.folder / "last.xyz").read_text().splitlines()
    assert [line.split()[0] for line in lines[2:]] == ["Cl", "Na", "Cl"]
    with h5py.File(quench.run(job, "--set", "start=last.xyz", name="again")) as result:
        assert result["diameters"][0].tolist() == [1.6, 0.6, 1.6]
    for change, words in [("pairs.Na-Cl.contact_distance=1.3", "particles 1 and 2"),
                          ("species.Na.fraction=0.9", "frame file start.xyz has 0.333"),
                          ("species.Cl=", "has a species Cl, but model.species lists Na")]:
        assert words in quench("plan", "job.yaml", "--set", change, status=2).stderr


def test_a_polydisperse_run_goes_on_from_its_exported_frame(quench):
    job = """
model: {type: hard-sphere}
system: {particles: 60, packing_fraction: 0.3, polydispersity: 0.1}
method: {type: spmc}
run: {sweeps: 2, samples: 1}
"""
    first = quench.run(job)
    quench("export", first, "-o", "last.xyz")
    for name, more in [("again", []), ("unsaid", ["--set", "polydispersity="])]:
        second = quench.run(job, "--set", "start=last.xyz", *more, name=name)
        with h5py.File(first) as before, h5py.File(second) as after:
            np.testing.assert_allclose(after["diameters"], before["diameters"])
            assert not after["species"][...].any() and after["nucleated"][0] == 0
