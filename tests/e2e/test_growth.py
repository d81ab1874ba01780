"""Campaigns that grow, conflict, are split into shards, and are planned."""
import csv
import re
import shutil
import signal

import h5py
import numpy as np
import pytest

from campaigns import (BOOKKEEPING, DONE, JOB, OFTEN, PARTIAL, RUN, assert_same, checkpoints, load)
from campaigns import fault_fixture, unbroken_fixture  # noqa: F401

HALF = ("--set", "run.sweeps=120", "--set", "run.samples=3", "--set", "run.frames=1")


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*")
            if path.is_file() and path.name != "lock"}


def drop_work(quench, dropped=True):
    if dropped:
        shutil.rmtree(quench.folder / "job.h5.work")


@pytest.mark.parametrize("dropped", [False, True])
def test_more_points_and_replicas_run_only_what_is_missing(quench, unbroken, dropped):
    before = load(quench.run(JOB, "--set", "model.lambda=0.3", "--set", "run.replicas=1",
                             "--set", "system.temperature=[0.6, 0.25]"))
    drop_work(quench, dropped)
    assert "2 of 8 tasks done, 0 begun" in quench(*RUN).stderr
    after = load(quench.folder / "job.h5")
    assert_same(after, unbroken)
    np.testing.assert_array_equal(after["seconds"][1, ::-1, :1], before["seconds"])


@pytest.mark.parametrize("dropped", [False, True])
@pytest.mark.sanitized
def test_a_longer_run_goes_on_and_equals_an_unbroken_one(quench, unbroken, dropped):
    before = load(quench.run(JOB, *HALF, "--set", "run.replicas=1"))
    drop_work(quench, dropped)
    assert "0 of 8 tasks done, 4 begun" in quench(*RUN).stderr
    after = load(quench.folder / "job.h5")
    assert_same(after, unbroken, but=["point_key"])
    assert (after["seconds"][..., :1] > before["seconds"]).all()


def test_mixed_models_and_methods_stop_and_grow_alike(quench, fault):
    job = """\
system: {particles: 64, density: 0.4, temperature: 0.8}
points:
  - {model.type: square-well, lambda: 0.2, method.type: vmmc}
  - {model.type: square-well, lambda: 0.2, method.type: edmc}
  - {model.type: wca, size_ratio: 0.8, large_fraction: 0.5, method.type: edmc}
run: {time: 8, samples: 8, frames: 2}
"""
    expected = quench.run(job, name="unbroken")
    path = quench.run(job, "--set", "run.time=4", "--set", "run.samples=4", "--set", "run.frames=1")
    quench(*RUN, *OFTEN, status=75, env=fault(signal.SIGUSR1, 50, "tasks/"))
    drop_work(quench)
    quench(*RUN)
    assert_same(path, expected, but=BOOKKEEPING)
    with h5py.File(path) as file:
        assert file["time"].attrs["units"] == "t0 or tau"
        assert list(file["time_unit"].asstr()) == ["t0", "tau", "tau"]
        assert np.isnan(file["map_acceptance"][()]).tolist() == [False, True, True]
        assert set(file["diameters"][2, 0]) == {0.8, 1} and np.isnan(file["diameters"][0]).all()


def test_a_longer_run_on_other_ranks_from_the_result_file(quench, unbroken):
    quench.run(JOB, *HALF)
    drop_work(quench)
    quench(*RUN, ranks=3)
    assert_same(quench.folder / "job.h5", unbroken, but=["point_key"])


def test_a_longer_run_with_as_many_samples_keeps_the_old_ones(quench):
    quench.run(JOB, "--set", "run.sweeps=120", "--set", "run.replicas=1")
    data = load(quench.run(JOB))
    kept = np.array([0, 1, 2, 3, 4, 5, 6, 8, 10, 12])
    np.testing.assert_array_equal(data["sweeps"][0, 0], 20 * kept)
    dense = load(quench.run(JOB, "--set", "run.samples=12", "--set", "run.frames=4", name="dense"))
    for name in ["time", "energy", "msd", "largest_cluster"]:
        np.testing.assert_array_equal(data[name], dense[name][..., kept])
    np.testing.assert_array_equal(data["frame_positions"], dense["frame_positions"][..., :3, :, :])
    np.testing.assert_array_equal(data["frame_time"], dense["frame_time"][..., :3])
    np.testing.assert_array_equal(data["map_energy"], dense["map_energy"])


def test_logarithmic_samples_keep_their_times_through_two_lengthenings(quench, unbroken):
    log = ("--set", "run.spacing=log")
    runs = [load(quench.run(JOB, *log, "--set", f"run.sweeps={sweeps}")) for sweeps in (9, 50, 240)]
    for old, new in zip(runs, runs[1:]):
        kept = len(old["sample"])
        assert len(new["sample"]) > kept and (np.diff(new["time"]) > 0).all()
        for name in ["time", "energy"]:
            np.testing.assert_array_equal(new[name][..., :kept], old[name])
    np.testing.assert_array_equal(runs[-1]["positions"], load(unbroken)["positions"])


def test_a_stopped_lengthening_passes_no_short_run_off_as_done(quench, unbroken, fault):
    quench.run(JOB, *HALF)
    quench(*RUN, *OFTEN, status=75, env=fault(signal.SIGUSR1, 1, "tasks/"))
    quench("gather", *RUN[1:])
    data = load(quench.folder / "job.h5")
    assert (data["status"] == PARTIAL).all() and np.isnan(data["map_energy"]).all()
    assert np.isfinite(data["energy"][..., :4]).all() and np.isnan(data["energy"][..., -1]).all()
    drop_work(quench)
    quench(*RUN)
    assert_same(quench.folder / "job.h5", unbroken, but=["point_key"])


@pytest.mark.sanitized
def test_a_damaged_state_in_the_result_restarts_that_task_alone(quench, unbroken):
    path = quench.run(JOB, *HALF)
    drop_work(quench)
    with h5py.File(path, "a") as file:
        file["state"][200] ^= 1
    assert quench(*RUN).stderr.count("missing or damaged; restarting") == 1
    assert_same(path, unbroken, but=["point_key"])


@pytest.mark.sanitized
def test_listed_points_reuse_a_grid(quench, unbroken):
    head = JOB.replace(", lambda: [0.1, 0.3]", "").replace(", temperature: [0.25, 0.6]", "")
    points = [(0.3, 0.6), (0.2, 0.4), (0.1, 0.25), (0.1, 0.6), (0.3, 0.25)]
    listed = [f"  - {{lambda: {well}, temperature: {heat}}}\n" for well, heat in points]
    shutil.copy(unbroken, quench.folder / "job.h5")
    whole = load(quench.run(head + "points:\n" + "".join(listed)))
    part = load(quench.run(head + "points:\n" + "".join(listed[:2]), "--reuse", unbroken,
                           name="part"))
    for data in (whole, part):
        assert (data["status"] == DONE).all()
        np.testing.assert_array_equal(data["seconds"][0], load(unbroken)["seconds"][1, 1])
    np.testing.assert_array_equal(whole["positions"][:2], part["positions"])


def test_new_thresholds_sort_the_stored_series_again(quench):
    before = load(quench.run(JOB))
    after = load(quench.run(JOB, "--set", "run.liquid_threshold=1e-9"))
    assert_same(after, quench.run(JOB, "--set", "run.liquid_threshold=1e-9", name="direct"))
    assert (after["regime"] != before["regime"]).any()
    np.testing.assert_array_equal(after["seconds"], before["seconds"])


@pytest.mark.parametrize("change, words", [
    ("system.particles=50", "system.particles is 40 there and 50 here"),
    ("run.seed=8", "run.seed is 7 there and 8 here"),
    ("model.lambda=[0.1, 0.2]", "model.lambda is 0.3 there and 0."),
    ("method.type=spmc", 'method.type is "vmmc" there and "spmc" here'),
    ("run.replicas=1", "run.replicas is 2 there and 1 here"),
    ("run.samples=12", "run.samples is 6 there and 12 here"),
    ("run.frames=3", "run.frames is 2 there and 3 here"),
    ("run.signatures=[100]", "run.signatures is"),
])
def test_a_conflict_is_named_and_overwrites_nothing(quench, unbroken, change, words):
    quench.write("job.yaml", JOB)
    for kept in ["job.h5", "job.h5.work"]:
        source = unbroken.with_name(kept.replace("job", "unbroken"))
        (shutil.copytree if source.is_dir() else shutil.copy)(source, quench.folder / kept)
        before = contents(quench.folder)
        log = quench(*RUN, "--set", change, status=2).stderr
        assert words in log and "--fresh" in log and contents(quench.folder) == before
        (quench.folder / "job.h5").unlink(missing_ok=True)


def test_fresh_discards_the_stored_work_unless_the_job_is_bad(quench, unbroken):
    quench.run(JOB, "--set", "run.seed=1", "--set", "run.replicas=3")
    before = contents(quench.folder)
    quench(*RUN, "--fresh", "--set", "system.packing_fraction=0.9", status=2)
    assert contents(quench.folder) == before
    assert_same(quench.run(JOB, "--fresh"), unbroken)
    assert len(checkpoints(quench.folder)) == 8


@pytest.mark.sanitized
def test_an_edited_start_file_is_a_conflict(quench):
    frame = '2\nLattice="9 0 0 0 9 0 0 0 9" Properties=species:S:1:pos:R:3\nX 1 1 1\nX {} 3 3\n'
    quench.write("pair.xyz", frame.format(3))
    quench.run("model: {type: square-well, lambda: 0.1}\nmethod: {type: vmmc}\n"
               "system: {start: pair.xyz, temperature: 1}\nrun: {sweeps: 10, samples: 2}\n")
    quench.write("pair.xyz", frame.format(4))
    assert "has changed: system.start" in quench(*RUN, status=2).stderr


def test_added_datasets_stay_until_the_maps_change(quench):
    path = quench.run(JOB)
    with h5py.File(path, "a") as file:
        file["boundary_gas_liquid"] = [0.3, 0.5]
    before = path.read_bytes()
    quench(*RUN)
    quench("gather", *RUN[1:])
    assert path.read_bytes() == before
    assert "left out: boundary_gas_liquid;" in quench(*RUN, "--set", "run.replicas=3").stderr
    assert "boundary_gas_liquid" not in load(path)


def test_shards_run_side_by_side_and_gather_joins_them(quench, unbroken):
    quench.write("job.yaml", JOB)
    assert "nothing has run" in quench("gather", *RUN[1:], status=2).stderr
    quench(*RUN, "--shard", "1/3")
    assert not (quench.folder / "job.h5").exists()
    assert "3 of 8 done, 0 partial, 5 pending" in quench("status", "job.h5").stdout
    quench("gather", *RUN[1:])
    assert (load(quench.folder / "job.h5")["status"] == DONE).sum() == 3
    for shard in [quench.start(*RUN, "--shard", f"{index}/3") for index in range(3)]:
        assert shard.wait() == 0, shard.communicate()
    assert "`quench gather` brings it up to date" in quench("status", "job.h5").stdout
    quench("gather", *RUN[1:])
    assert_same(quench.folder / "job.h5", unbroken)
    drop_work(quench)
    assert re.search(r"finished\ntasks +8 of 8 done", quench("status", "job.h5").stdout)


def test_shards_lengthen_a_run_and_may_outnumber_its_tasks(quench, unbroken):
    quench.run(JOB, *HALF)
    drop_work(quench)
    assert "has not been started" in quench("gather", *RUN[1:], status=2).stderr
    for index in range(9):
        quench(*RUN, "--shard", f"{index}/9")
    quench("gather", *RUN[1:])
    assert_same(quench.folder / "job.h5", unbroken, but=BOOKKEEPING)


def test_many_tasks_spread_over_folders_and_cross_the_buffers(quench, fault):
    many = ("--set", "run.replicas=250", "--set", "system.particles=8", "--set", "run.sweeps=6")
    unsynced = fault(0, 10**9)
    old = quench.run(JOB, *many, env=unsynced, name="old")
    paths = checkpoints(quench.folder, "old")
    assert len(paths) == 1000 and len({path.parent for path in paths}) > 200
    assert len(np.unique(load(old)["positions"][..., 0, 0])) == 1000
    assert_same(quench.run(JOB, *many, "--reuse", old, env=unsynced, ranks=3), old)


@pytest.mark.sanitized
def test_plan_counts_estimates_and_writes_nothing(quench, unbroken):
    quench.write("job.yaml", JOB)

    def plan(*arguments):
        text = quench("plan", "job.yaml", "--seconds", "0.3", *arguments).stdout
        return {line[:12].strip(): line[12:].split() for line in text.splitlines()}
    small, large = plan(), plan("--set", "run.sweeps=2.4e9", "--ranks", "4")
    assert small["tasks"] == ["8"] and float(small["moves"][0]) == 8 * 240 * 40
    assert float(large["moves"][0]) == 8 * 2.4e9 * 40 and "4" in large["wall time"]
    assert float(large["core-hours"][0]) > 1000 * float(small["core-hours"][0]) > 0
    least, most = float(large["core-hours"][1].strip("(")), float(large["core-hours"][3].strip(","))
    assert least <= float(large["core-hours"][0]) <= most
    assert "depending on whether clusters form" in " ".join(large["core-hours"])
    repulsive = plan("--set", "model.type=hard-sphere", "--set", "model.lambda=",
                     "--set", "run.sweeps=1e9")
    assert "if the initial speed holds" in " ".join(repulsive["core-hours"])
    assert small["memory"][1] in ("MB", "GB") and small["file size"][1] == "kB,"
    assert float(small["file size"][0]) * 1e3 == pytest.approx(unbroken.stat().st_size, rel=0.3)
    assert [path.name for path in quench.folder.iterdir()] == ["job.yaml"]
    quench("plan", "job.yaml", "--set", "system.packing_fraction=0.9", status=2)
    quench("plan", "job.yaml", "--ranks", "0", status=2)


@pytest.mark.sanitized
def test_replay_plays_stored_costs_through_the_scheduler(quench, unbroken):
    path = shutil.copy(unbroken, quench.folder)
    with h5py.File(path, "a") as file:
        file["guessed_seconds"][()] = [[100, 100], [200, 400]]
        file["seconds"][()] = file["guessed_seconds"][()][..., None]
        file["analysis_seconds"][()] = 0
    text = quench("replay", path, "--ranks", "4", "--ranks", "8").stdout
    rows = list(csv.DictReader(text.splitlines()))
    assert [row["kind"] for row in rows] == ["simulated"] * 2
    assert [float(row["efficiency"]) for row in rows] == pytest.approx([1, 0.5], abs=1e-3)
