"""The Python package, against the program and against brute force."""
import copy
import csv
import io
import json
import math
import pickle
import re
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import h5py
import numpy as np
import pytest

from built_package import PYTHON_ENVIRONMENT, pq

RUN = {"time": 2, "samples": 4, "frames": 2, "replicas": 2}
FLUID = {"particles": 60, "density": 0.2, "temperature": 0.6}
WELL = {"model": {"type": "square-well", "lambda": 0.25}, "system": FLUID, "run": RUN}
JOBS = {
    "vmmc": {**WELL, "run": {**RUN, "measure": "all"}},
    "edmc": {**WELL, "method": {"type": "edmc"}, "model": {"type": "lennard-jones"}},
    "gibbs": {**WELL, "method": {"type": "gibbs"},
              "run": {"sweeps": 8, "samples": 4, "replicas": 2}},
    "capsid": {"model": {"type": "capsid", "binding": 12}, "run": RUN,
               "system": {"particles": 40, "density": 0.1}},
    "lattice": {"model": {"type": "lattice-gas", "side": 16},
                "system": {"density": 0.2, "temperature": 0.5}, "run": RUN},
    "schedule": {**WELL, "system": {**FLUID, "temperature": {"schedule": [[0, 1], [2, 0.3]]}}},
}
ENDLESS = {**WELL, "run": {"time": 1e7, "samples": 1}}
RATE = {"model": {"type": "square-well", "lambda": 0.5}, "method": {"type": "spmc", "step": 1.5},
        "system": {"particles": 60, "density": 0.015, "temperature": 0.68},
        "rate": {"target": 25, "successes": 3, "interval": 8},
        "run": {"sweeps": 1e5, "replicas": 2}}
each_job = pytest.mark.parametrize("job", JOBS.values(), ids=JOBS)


def assert_alike(one, other):
    assert one.keys() == other.keys()
    for name in one:
        assert one[name].tobytes() == other[name].tobytes(), name


def assert_stored(run, path):
    with h5py.File(path) as file:
        for name in run:
            stored = file[name][...] if name in ("time", "sweeps", "frame_time") else file[name][1]
            np.testing.assert_array_equal(run[name], stored, name, strict=True)


def separations(frame):
    apart = frame.positions[:, None] - frame.positions
    apart -= frame.box * np.round(apart / frame.box)
    return np.linalg.norm(apart, axis=2)[np.triu_indices(len(frame), 1)]


@pytest.mark.parametrize("job", [*JOBS.values(), RATE], ids=[*JOBS, "rate"])
def test_python_gives_the_programs_numbers_bit_for_bit(quench, job):
    path = quench.run(json.dumps(job))
    run = pq.Simulation(job, replica=1).finish()
    assert_stored(run, path)
    assert_alike(run, pq.Simulation(quench.folder / "job.yaml", 1).finish().clone())


@each_job
def test_pauses_saves_and_clones_change_nothing(job, tmp_path):
    whole, run = pq.Simulation(job).finish(), pq.Simulation(job)
    path = tmp_path / "state"
    copies = [pq.Simulation.clone, copy.deepcopy, lambda run: pickle.loads(pickle.dumps(run)),
              lambda run: run.save(path) and pq.Simulation.restore(path)]
    for share, again in zip(np.random.default_rng(1).dirichlet([1] * 5), copies):
        run = again(run.advance(share * whole.time))
        assert len(run["energy"]) == run.samples == np.sum(whole["time"] <= run.time)
    assert_alike(run.finish(), whole)


@pytest.mark.parametrize("name", ["vmmc", "edmc"])
def test_small_amounts_add_up_and_the_run_grows_as_a_campaign_does(quench, name):
    run = pq.Simulation(JOBS[name], 1)
    for _ in range(600):
        run.advance(2 / 600)
    assert run.is_finished and run.samples == 5
    assert run.advance(0.5).time == pytest.approx(2.5, abs=0.01) and not run.is_finished
    quench.run(json.dumps(JOBS[name]))
    assert_stored(run.clone().finish(), quench.run(json.dumps(JOBS[name]), "--set", "time=4"))


def test_the_present_describes_the_frame():
    run = pq.Simulation(WELL)
    first = run.frame
    frame = run.advance(sweeps=1.5).frame
    assert (run.sweeps, run.moves, run.samples) == (1.5, 90, 1)
    assert run.energy == -np.sum(separations(frame) <= 1.25) / 60 < 0
    moved = (first.positions + run.displacements - frame.positions) / frame.box
    np.testing.assert_allclose(moved, np.round(moved), atol=1e-6)
    assert run.displacements.any() and run.parameters["method.step"] == 0.5


@pytest.mark.parametrize("method", ["spmc", "vmmc", "edmc"])
def test_a_changed_temperature_gives_the_exact_share_of_bonded_time(method):
    """Of two particles: the shell's volume times its Boltzmann factor, against the rest."""
    run = pq.Simulation({"model": {"type": "square-well", "lambda": 0.5},
                         "method": {"type": method},
                         "system": {"particles": 2, "density": 2 / 3.2**3, "temperature": 5},
                         "run": {"time": 1e9, "samples": 1}}).advance(3.3)
    for temperature in 0.7, 3:
        run.temperature = temperature
        run = run.clone()
        blocks = np.reshape([-2 * run.advance(5).energy for _ in range(900)], (30, -1)).mean(1)
        shell = 4 / 3 * math.pi * (1.5**3 - 1) * math.exp(1 / temperature)
        exact = shell / (shell + 3.2**3 - 4 / 3 * math.pi * 1.5**3)
        assert abs(blocks.mean() - exact) < 4 * blocks.std(ddof=1) / 30**0.5 < 0.1


@each_job
def test_a_changed_temperature_acts_and_is_saved(job):
    run = pq.Simulation(job)
    run.advance(run.clone().finish().time / 3)
    unchanged = run.clone()
    run.temperature = 7
    restored = run.clone()
    assert restored.temperature == run.parameters["system.temperature"] == 7
    assert_alike(run.finish(), restored.finish())
    assert not np.array_equal(run["positions"], unchanged.finish()["positions"])


def test_a_frame_of_ones_own_starts_as_its_file_does(quench):
    frame = pq.Simulation(WELL).finish().frame
    x, y, z = frame.box.tolist()
    quench.write("start.xyz", f'60\nLattice="{x} 0 0 0 {y} 0 0 0 {z}"\n'
                 + "".join("X %r %r %r\n" % tuple(row) for row in frame.positions.tolist()))
    path = quench.run(json.dumps({**WELL, "system": {**FLUID, "start": "start.xyz"}}))
    from_file = pq.Simulation(quench.folder / "job.yaml", 1).save()
    (quench.folder / "start.xyz").unlink()
    own = pq.Frame(np.asfortranarray(frame.positions), x)
    for run in pq.Simulation(WELL, 1, start=own).clone(), pq.Simulation.restore(from_file):
        assert_stored(run.finish(), path)


def morse(r):
    return math.exp(12 * (1 - r)) - 2 * math.exp(6 * (1 - r))


def steps(r):
    return math.inf if r < 1 else -1 if r < 1.2345 else 0.25


def with_arrays(r):
    u = 4 * (r**-12 - r**-6)
    u[r > 1.3] -= 0.01
    return u


@pytest.mark.parametrize("potential, tolerance", [(morse, 1e-4), (steps, 0), (with_arrays, 1e-4)])
def test_a_function_is_the_potential(quench, monkeypatch, potential, tolerance):
    job = {**WELL, "model": {"potential": potential, "cutoff": 1.8}}
    run = pq.Simulation(job, 1).clone().finish()
    r = separations(run.frame)
    r = r[r < 1.8]
    exact = sum(potential(r) if potential is with_arrays else map(potential, r))
    assert abs(run.energy - exact / 60) <= tolerance and exact
    monkeypatch.chdir(quench.folder)
    assert_stored(run, pq.run(job, "map.h5"))


def test_steps_and_a_hard_core_are_found_exactly():
    rows, core = pq.tabulate(steps, 1.8)
    assert core == 1 and rows[0].tolist() == [1, -1] and rows[-2].tolist() == [1.8, 0.25]
    assert rows[rows[:, 0] == 1.2345, 1].tolist() == [-1, 0.25] and len(rows) == 2003
    assert len(pq.tabulate(morse, 2)[0]) == 2001 and pq.tabulate(lambda r: 1 / r, 2)[1] == 0


@pytest.mark.parametrize("box", [True, False], ids=["periodic", "open"])
def test_analysis_is_the_programs(quench, box):
    frame = pq.Simulation(WELL, overrides={"particles": 55, "start": "fcc-cluster"}).frame
    quench.write("frame.xyz", "55\n\n" + "".join("X %r %r %r\n" % tuple(row)
                                                 for row in frame.positions.tolist()))
    printed = quench("analyze", "frame.xyz", "--bond", 1.25, "--signatures", "433",
                     *["--box", ",".join(map(repr, frame.box.tolist()))] * box).stdout
    row, = csv.DictReader(io.StringIO(printed))
    found = pq.analyze(frame.positions, frame.box if box else None, bond=1.25, signatures=[433])
    scalars = {name: value for name, value in found.items() if isinstance(value, float)}
    np.testing.assert_equal(scalars, {name: float(row[name]) for name in scalars})
    assert np.mean(found["structure"] == pq.CLASSES.index("crystal")) > 0.5 and "n_433" in scalars
    assert np.sum(found["cluster"] == 0) == found["largest_cluster"] == found["largest_clusters"][0]


def test_a_bad_job_gets_the_programs_message(quench):
    path = quench.write("job.yaml", "model: {type: square-well, lambda: -1}\n")
    with pytest.raises(ValueError) as caught:
        pq.Simulation(path)
    assert f"quench: {caught.value}\n" == quench("run", path, status=2).stderr


@pytest.mark.parametrize("action, message", [
    (lambda: pq.Simulation("absent.yaml"), "absent.yaml"),
    (lambda: pq.Simulation(WELL, overrides={"lambda": np.array([0.1, 0.2])}), "has 2 values"),
    (lambda: pq.Simulation({**WELL, "run": {"time": {1}}}), "not {1}"),
    (lambda: pq.Simulation(WELL, -1), "whole number from 0"),
    (lambda: pq.Simulation(WELL)["enrgy"], "did you mean 'energy'?"),
    (lambda: pq.Simulation(WELL).advance(-1), "at least 0"),
    (lambda: pq.Simulation(WELL).advance(1e300), "limit"),
    (lambda: pq.Simulation(JOBS["edmc"]).advance(sweeps=1), "has no sweeps"),
    (lambda: pq.Simulation(RATE).advance(1), "rate section"),
    (lambda: setattr(pq.Simulation(WELL), "temperature", math.nan), "must be above 0"),
    (lambda: setattr(pq.Simulation({**WELL, "model": {"potential": with_arrays, "cutoff": 2}}),
                     "temperature", 1e6), "kT"),
    (lambda: pq.Simulation({**WELL, "model": {"potential": morse}}), "cutoff is missing"),
    (lambda: pq.tabulate(lambda r: np.sqrt(r - 1), 2), "is nan"),
    (lambda: pq.Simulation(WELL, start=pq.Frame(np.zeros((60, 3)), 300**(1 / 3))),
     "the given frame: particles 1 and 2"),
    (lambda: pq.Simulation(WELL, start=pq.Frame([[0, 0, 0]])), "open along x"),
    (lambda: pq.Simulation.restore(pq.Simulation(WELL).save()[:-1]), "damaged or cut short"),
    (lambda: pq.analyze([[0, 0, math.nan]], 5, 1), "z = nan"),
    (lambda: pq.analyze([0, 0, 0], 5, 1), "shape (N, 3)"),
    (lambda: pq.analyze(np.zeros((0, 3)), 5, 1), "from 1 to"),
    (lambda: pq.analyze([[0, 0, 0], [1, 1, 1]], -5, 1), "must be above 0"),
    (lambda: pq.analyze([[0, 0, 0], [1, 1, 1]], 2, 1.5), "box is too small"),
    (lambda: pq.open(__file__), "not a Quench result file"),
])
def test_bad_input_is_explained(action, message):
    with pytest.raises(pq.BadInput, match=re.escape(message)):
        action()


def test_a_closed_simulation_refuses():
    with pq.Simulation(WELL) as run:
        assert "energy" in run and "regime" in dict(run)
    with pytest.raises(pq.BadInput, match="closed"):
        run.advance()


def test_threads_run_side_by_side():
    with ThreadPoolExecutor(3) as pool:
        runs = list(pool.map(lambda job: pq.Simulation(job).finish(), JOBS.values()))
    for run, job in zip(runs, JOBS.values()):
        assert_alike(run, pq.Simulation(job).finish())


INTERRUPTED = """
import os, signal, threading, quench
def interrupt(action):
    threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
    try:
        action()
    except KeyboardInterrupt:
        print("interrupted")
run = quench.Simulation(%r)
interrupt(run.finish)
again = quench.Simulation(%r).advance(sweeps=run.sweeps + 1)
print(run.moves > 0, (run.advance(sweeps=1).frame.positions == again.frame.positions).all())
interrupt(lambda: quench.Simulation(%r, overrides={"particles": 1e6, "density": 1.15}))
for thread in threading.enumerate()[1:]:
    thread.join()
"""


def test_ctrl_c_interrupts_a_run_and_a_start():
    done = subprocess.run([sys.executable, "-c", INTERRUPTED % ((ENDLESS,) * 3)], text=True,
                          env=PYTHON_ENVIRONMENT, capture_output=True, timeout=120,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    assert done.stdout.split() == ["interrupted", "True", "True", "interrupted"], done.stderr


def test_results_open_with_time_as_a_coordinate_and_short_labels(quench):
    import xarray
    path = quench.run(json.dumps(JOBS["vmmc"]))
    for opener, file in ((xarray.open_dataset, path), (pq.open, path),
                         (pq.open, quench.root / "tests/formats/v1/square-well.h5")):
        with opener(file) as data:
            assert "time" in data.energy.coords and "frame_time" in data.frame_box.coords
            assert data.map_crystal_yield.long_name == "crystal yield"
            assert "423 or 424" in data.map_crystal_yield.description
            assert all(len(each.attrs["long_name"]) <= 40 and "_" not in each.attrs["long_name"]
                       for each in data.variables.values())
    with pq.open(path) as data:
        own = pq.Simulation(JOBS["vmmc"]).finish().to_xarray()
        for name in "energy", "pair_distribution", "cluster_size_histogram", "frame_positions":
            xarray.testing.assert_equal(own[name], data[name].isel(replica=0, drop=True))
    assert "423 or 424" in quench("show", path, "--list").stdout


def test_mixtures_discs_and_patches_start_from_their_own_frames():
    mixture = {"model": {**WELL["model"], "species": {"tiny": {"fraction": 0.5, "diameter": 0.6},
                                                      "big": {"fraction": 0.5}}},
               "system": {**FLUID, "beta_pressure": 0.5}, "method": {"type": "spmc"}, "run": RUN}
    discs = {"model": {"type": "kern-frenkel", "lambda": 0.2, "cos_theta": 0.9, "patches": "polar"},
             "system": {**FLUID, "dimensions": 2}, "run": RUN}
    for job in mixture, discs:
        frame = pq.Simulation(job).advance(0.7).clone().finish().frame
        again = pq.Simulation(job, start=frame, overrides={"density": None}).clone().frame
        np.testing.assert_allclose(again.positions, frame.positions, atol=1e-6)
        np.testing.assert_array_equal(again.species, frame.species)
        assert again.is_two_dimensional == (job is discs) == (again.orientations is not None)
        assert sorted(again.species_names) == ["big", "tiny"] * (job is mixture)
