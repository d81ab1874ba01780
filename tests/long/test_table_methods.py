"""A fluid with a stepped table has one energy and one pressure, whatever the method."""
import h5py
import numpy as np
import pytest

FLUID = """
model: {type: table, file: %s}
system: {particles: 128, density: 0.4, temperature: 1.2}
method: {type: %s}
run: {%s, samples: 4000, measure: none}
"""
RUNS = {"edmc": "time: 800, equilibrate: 20", "spmc, step: 0.3": "sweeps: 20000, equilibrate: 500",
        "vmmc, step: 0.3": "sweeps: 20000, equilibrate: 1000"}


def averages(quench, job, name, quantities):
    with h5py.File(quench.run(job, name=name)) as file:
        return np.array([[file[f"mean_{each}"][0], file[f"mean_{each}_error"][0]]
                         for each in quantities]).T


@pytest.mark.parametrize("table", ["stairs.txt, core: 1", "wall.txt"])
def test_monte_carlo_agrees_with_collisions(quench, table):
    path = quench.root / "tests" / "tables" / table
    (theirs, their_error), *others = [
        averages(quench, FLUID % (path, method, run), method[:4], ["energy", "pressure"])
        for method, run in RUNS.items()]
    for ours, error in others:
        print(table, ours, error, theirs, their_error)
        assert np.all(error < 0.03)
        assert np.all(abs(ours - theirs) < 4 * np.hypot(error, their_error))


BOXES = """
model: {%s}
system: {particles: 128, density: 0.3, temperature: 1.1}
method: {type: gibbs, displacement: 0.15}
run: {sweeps: 6000, equilibrate: 2000, samples: 120, replicas: 6}
"""


def test_a_tabulated_square_well_coexists_as_the_built_in_one(quench):
    quench.write("well.txt", "1 -1\n1.5 -1\n1.5 0\n")
    densities = []
    for model in "type: table, file: well.txt, core: 1", "type: square-well, lambda: 0.5":
        with h5py.File(quench.run(BOXES % model, name=model[6:11])) as file:
            densities.append([file[f"density_{phase}"][:, 40:].mean(-1)
                              for phase in ("gas", "liquid")])
    (ours, theirs), error = np.mean(densities, -1), np.std(densities, -1, ddof=1) / np.sqrt(6)
    print(ours, theirs, error)
    assert ours[1] - ours[0] > 0.4
    assert np.all(abs(ours - theirs) < 4 * np.hypot(*error))
