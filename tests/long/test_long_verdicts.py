"""Verdicts on whole trajectories that the crystal yield and the signatures alone get wrong."""
import h5py
import numpy as np


def regimes(file):
    meanings = file["regime"].attrs["flag_meanings"].split()
    return [meanings[int(flag)] for flag in file["regime"][...].ravel()]


def test_a_disordered_aggregate_never_nucleates(quench):
    with h5py.File(quench.run("""
model: {type: square-well, lambda: 0.27}
system: {particles: 300, packing_fraction: 0.19, temperature: 0.42}
run: {time: 1e5, samples: 2000, crystal_threshold: 0.6}
""")) as file:
        assert file["crystal_yield"][...].max() > 0.6 and file["ordered_fraction"][...].max() < 0.3
        assert file["nucleated"][0] == 0 and np.isnan(file["nucleation_time"][0])


def test_a_compact_drop_is_no_gel(quench):
    with h5py.File(quench.run("""
model: {type: square-well, lambda: 0.27}
system: {particles: 300, packing_fraction: 0.1, temperature: 0.48}
run: {time: 2.4e4, samples: 24}
""")) as file:
        assert regimes(file)[0] in ("amorphous-drop", "liquid")
        assert file["neighbour_survival"][0, -1] < 0.5


def test_coarse_samples_never_make_two_steps_one(quench):
    job = """
model: {type: square-well, lambda: 0.1}
system: {particles: 300, packing_fraction: 0.1, temperature: 0.38}
run: {time: 4e4, samples: %d}
"""
    for samples, regime in (100, "two-step"), (1, "crystal"):
        with h5py.File(quench.run(job % samples, name=f"by{samples}")) as file:
            assert regimes(file) == [regime]
