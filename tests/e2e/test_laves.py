"""The Laves classifier with its shipped weights, on runs and densities that it never saw."""
import csv
import io

import ase.io
import h5py
import numpy as np
import pytest

PHASES = ["mgzn2", "mgcu2", "mgni2"]
JOB = """
model: {type: wca, size_ratio: 0.78, large_fraction: 0.3333333333333333}
system: {particles: 576, temperature: 0.002}
method: {type: edmc}
points:
  - {start: mgzn2, density: 1.31}
  - {start: mgcu2, density: 1.31}
  - {start: mgni2, density: 1.31}
  - {start: random, density: 1.18}
run: {time: 8, samples: 4, seed: 77, measure: none}
"""


@pytest.fixture(scope="module")
def result(module_quench):
    return module_quench.run(JOB)


def analyze(quench, path, *options, **keywords):
    out = quench("analyze", path, "--bond", 1.4, *options, **keywords).stdout
    return list(csv.DictReader(io.StringIO(out)))


def test_each_phase_is_at_least_98_percent_right(result):
    with h5py.File(result) as file:
        shares = np.array([file[f"{phase}_fraction"][:, 0, 1:].mean(-1) for phase in PHASES])
        largest = file["largest_laves_cluster"][:, 0, -1] / file["particle_count"][...]
    assert np.all(np.diag(shares) >= 0.98) and shares[:, 3].sum() <= 0.02
    assert np.all(largest[:3] >= 0.98) and largest[3] <= 0.02


@pytest.mark.sanitized
def test_analyze_and_export_agree_with_the_run(quench, result):
    quench("export", result, "-o", "last.xyz", "--at", "point=2")
    row = analyze(quench, "last.xyz")[-1]
    phases = ase.io.read(quench.folder / "last.xyz").arrays["phase"]
    with h5py.File(result) as file:
        assert float(row["largest_laves_cluster"]) == file["largest_laves_cluster"][2, 0, -1]
        assert np.mean(phases == 4) == file["mgni2_fraction"][2, 0, -1]


def test_a_seed_is_found_in_its_fluid_and_melts_where_that_is_stable(quench):
    with h5py.File(quench.run("""
model: {type: wca, size_ratio: 0.78}
system: {particles: 1200, density: 1.0, temperature: 0.005, start: laves-seed,
         seed_particles: 300, seed_density: 1.3}
method: {type: edmc}
run: {time: 30, samples: 1, measure: none}
""")) as file:
        first, last = file["largest_laves_cluster"][0]
    assert 30 < first <= 300 and last < 10


def test_training_makes_weights_that_the_program_reads(quench, result):
    weights = quench("train-laves", "--time", 0.1).stdout
    quench.write("weights.txt", weights)
    quench("export", result, "-o", "last.xyz", "--at", "point=1")
    row = analyze(quench, "last.xyz", "--laves-weights", "weights.txt")[-1]
    assert float(row["mgcu2_fraction"]) > 0.5
    quench.write("short.txt", weights[:len(weights) // 2].rsplit(",", 1)[0])
    done = quench("analyze", "last.xyz", "--bond", 1.4, "--laves-weights", "short.txt", status=2)
    assert "short.txt" in done.stderr and "train-laves" in done.stderr
