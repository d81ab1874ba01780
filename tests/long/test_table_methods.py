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
