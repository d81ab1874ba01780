"""Campaigns that get shorter again, are merged, gain a measure, or are priced half done."""
import shutil
import signal

import numpy as np
import pytest

from campaigns import (BOOKKEEPING, DONE, ENDLESS, JOB, OFTEN, PARTIAL, RUN, assert_same, load)
from campaigns import fault_fixture, unbroken_fixture  # noqa: F401

HALF = ("--set", "run.sweeps=120", "--set", "run.samples=3", "--set", "run.frames=1")
FLUID = """\
model: {type: wca}
system: {particles: 60, density: 0.5, temperature: 1}
method: {type: spmc}
run: {sweeps: 200, samples: 20, replicas: 2, measure: none}
"""


def stop_after(quench, fault, saves, *arguments):
    return quench(*RUN, *OFTEN, *arguments, status=75,
                  env=fault(signal.SIGUSR1, 7 * saves, "tasks/"))


def assert_not_run_again(first, second):
    np.testing.assert_array_equal(first["seconds"], second["seconds"])


@pytest.mark.sanitized
@pytest.mark.parametrize("dropped", [False, True])
def test_a_stopped_extension_leaves_the_map_and_can_be_undone(quench, fault, dropped):
    path = quench.run(JOB)
    finished, before = path.read_bytes(), load(path)
    if dropped:
        shutil.rmtree(quench.folder / "job.h5.work")
    log = stop_after(quench, fault, 30, *ENDLESS).stderr
    assert "keeps the maps" in log and "saved in job.h5.work" in log
    assert path.read_bytes() == finished
    assert "0 of 8 done, 8 partial" in quench("status", path).stdout

    quench("gather", *RUN[1:], *ENDLESS)
    later = load(path)
    assert (later["status"] == PARTIAL).all() and np.isnan(later["map_energy"]).all()
    assert later["moves"].max() > before["moves"].max()
    assert "later work stays" in quench(*RUN).stderr
    assert_same(path, before)
    assert_not_run_again(load(path), before)

    quench("gather", *RUN[1:], *ENDLESS)
    assert_same(path, later)


def test_lengths_can_be_visited_in_any_order(quench, unbroken):
    half = load(quench.run(JOB, *HALF))
    whole = load(quench.run(JOB))
    for expected, arguments in [(half, HALF), (whole, ()), (half, HALF)]:
        quench(*RUN, *arguments, ranks=2 if arguments else None)
        assert_same(quench.folder / "job.h5", expected)
        assert_not_run_again(load(quench.folder / "job.h5"), expected)
    # A longer job goes on from the longest, and replicas may be added at any length.
    quench(*RUN, *HALF, "--set", "run.replicas=3")
    longer = ("--set", "run.sweeps=480", "--set", "run.samples=12", "--set", "run.frames=4",
              "--set", "run.replicas=3")
    assert "0 of 12 tasks done, 12 begun" in quench(*RUN, *longer).stderr
    assert_same(quench.folder / "job.h5", quench.run(JOB, *longer, name="direct"), but=BOOKKEEPING)


@pytest.mark.sanitized
@pytest.mark.parametrize("dropped", [False, True])
def test_a_run_is_cut_at_a_sample(quench, unbroken, dropped):
    whole = load(quench.run(JOB))
    if dropped:
        shutil.rmtree(quench.folder / "job.h5.work")
    log = quench(*RUN, *HALF).stderr
    assert "cut 8 longer tasks" in log and "running" not in log and "resuming" not in log
    cut, direct = load(quench.folder / "job.h5"), load(quench.run(JOB, *HALF, name="direct"))
    assert (cut["status"] == DONE).all()
    # What a cut cannot know is NaN, and all the rest is what a run of that length gives.
    for name in cut.keys() - BOOKKEEPING - {"seconds", "analysis_seconds"}:
        if cut[name].dtype.kind != "f" or not np.isnan(cut[name]).all():
            np.testing.assert_array_equal(cut[name], direct[name], err_msg=name)
    for name in ["map_energy", "map_n_200_max", "map_regime", "positions", "moves"]:
        assert np.isfinite(cut[name]).all(), name
    assert_same(quench.run(JOB), whole)
    assert_not_run_again(load(quench.folder / "job.h5"), whole)


def test_a_cut_without_a_kept_frame_has_no_last_frame(quench, unbroken):
    quench.run(JOB)
    data = load(quench.run(JOB, "--set", "run.sweeps=80"))
    np.testing.assert_array_equal(data["energy"], load(unbroken)["energy"][..., :3])
    assert np.isnan(data["positions"]).all() and (data["status"] == DONE).all()
    data = load(quench.run(JOB, "--set", "run.sweeps=80", "--set", "run.liquid_threshold=1e-9"))
    assert (data["status"] == DONE).all() and np.isnan(data["positions"]).all()


def test_an_overlong_trial_gives_way_to_a_job_with_its_own_samples(quench, unbroken, fault):
    quench.write("job.yaml", JOB)
    stop_after(quench, fault, 40, *ENDLESS)
    trial = load(quench.folder / "job.h5")
    assert np.nanmax(trial["moves"]) > 240 * 40
    assert "no stored sample falls" in quench(*RUN).stderr
    assert_same(quench.folder / "job.h5", unbroken)
    quench("gather", *RUN[1:], *ENDLESS)
    assert np.nanmax(load(quench.folder / "job.h5")["moves"]) == np.nanmax(trial["moves"])


def test_several_results_are_merged(quench, unbroken):
    parts = [quench.run(JOB, "--set", "model.lambda=0.1", name="first"),
             quench.run(JOB, "--set", "model.lambda=0.3", "--set", "system.temperature=0.6",
                        name="second"),
             quench.run(JOB, "--set", "model.lambda=0.3", *HALF, name="shorter")]
    reuse = [word for part in parts for word in ("--reuse", part)]
    quench.write("job.yaml", JOB)
    plan = quench("plan", *RUN[1:], *reuse, "--seconds", "0.01").stdout
    assert "2 left, of which 2 are begun; 6 are done" in plan
    assert "6 of 8 tasks done, 2 begun" in quench(*RUN, *reuse).stderr
    assert_same(quench.folder / "job.h5", unbroken, but=BOOKKEEPING)
    np.testing.assert_array_equal(load(quench.folder / "job.h5")["seconds"][0],
                                  load(parts[0])["seconds"])
    other = quench.run(JOB, "--set", "run.samples=5", name="other")
    log = quench("run", "job.yaml", "-o", "new.h5", *reuse, "--reuse", other, status=2).stderr
    assert "other.h5" in log and "other times" in log
    assert "--reuse" in quench(*RUN, "--set", "model.lambda=0.1", status=2).stderr


@pytest.mark.sanitized
def test_a_longer_run_adds_measures(quench):
    short = load(quench.run(FLUID))
    every = ("--set", "run.measure=all")
    longer = ("--set", "run.sweeps=600", "--set", "run.samples=60")
    assert "only when the run is lengthened" in quench(*RUN, *every, status=2).stderr
    data = load(quench.run(FLUID, *every, *longer))
    direct = load(quench.run(FLUID, *every, *longer, name="direct"))
    np.testing.assert_array_equal(data["positions"], direct["positions"])
    added = [name for name in data.keys() - short.keys() if data[name].shape[:2] == (2, 61)]
    assert added and "pair_distribution" not in short
    for name in added:
        assert np.isnan(data[name][:, :21]).all(), name
        np.testing.assert_allclose(data[name][:, 22:], direct[name][:, 22:], err_msg=name)
    for name in ["pair_distribution", "diffusion_msd"]:
        assert np.isfinite(data[name]).any(), name

    assert "can only be added to" in quench(*RUN, "--set", "run.sweeps=800", status=2).stderr
    shutil.rmtree(quench.folder / "job.h5.work")
    np.testing.assert_array_equal(load(quench.run(FLUID))["energy"], short["energy"])
    assert "run.measure" in quench(*RUN, *longer, status=2).stderr
    assert_same(quench.run(FLUID, *every, *longer), data)


@pytest.mark.sanitized
def test_plan_prices_what_is_left(quench):
    def plan(*arguments):
        log = quench("plan", "job.yaml", "--seconds", "0.01", *arguments)
        rows = {line[:12].strip(): line[12:].split() for line in log.stdout.splitlines()}
        return int(rows["tasks"][0]), float(rows["moves"][0]), log.stderr
    quench.run(JOB, *HALF, "--set", "run.replicas=1")
    for _ in ["with the work folder", "without"]:
        before = sorted(quench.folder.rglob("*"))
        assert plan(*HALF, "--set", "run.replicas=1")[:2] == (0, 0)
        assert plan(*HALF)[:2] == (4, 4 * 120 * 40)
        assert plan()[:2] == (8, 4 * (120 + 240) * 40)
        assert plan("--fresh")[:2] == plan("-o", "new.h5")[:2] == (8, 8 * 240 * 40)
        tasks, _, log = plan("--set", "run.seed=1")
        assert tasks == 8 and "estimating the whole job" in log
        assert sorted(quench.folder.rglob("*")) == before
        shutil.rmtree(quench.folder / "job.h5.work", ignore_errors=True)


def test_a_mistyped_length_with_new_measures_is_corrected_or_undone(quench, fault):
    quench.run(FLUID)
    every = ("--set", "run.measure=all")
    stop_after(quench, fault, 3, *every, "--set", "run.sweeps=4e7")
    corrected = ("--set", "run.sweeps=3000", "--set", "run.samples=3")
    data = load(quench.run(FLUID, *every, *corrected))
    direct = load(quench.run(FLUID, *corrected, name="direct"))
    np.testing.assert_array_equal(data["positions"], direct["positions"])
    quench.run(FLUID)
    log = quench(*RUN, "--set", "run.sweeps=8e7", "--walltime", "0.01s", status=75).stderr
    assert "2 begun" in log


def test_a_shorter_job_that_measures_more_is_not_cut(quench):
    quench.run(FLUID)
    shorter = ("--set", "run.measure=all", "--set", "run.sweeps=100")
    assert_same(quench.run(FLUID, *shorter), quench.run(FLUID, *shorter, name="direct"))


def test_a_damaged_manifest_costs_no_later_work(quench):
    whole = load(quench.run(JOB))
    quench(*RUN, *HALF)
    for path in quench.folder.glob("job.h5.work/manifest*"):
        path.write_bytes(b"spoilt")
    assert "manifest in job.h5.work is damaged" in quench(*RUN, *HALF).stderr
    assert_not_run_again(load(quench.run(JOB)), whole)


def test_the_order_of_reused_files_does_not_matter(quench, unbroken):
    half = quench.run(JOB, *HALF, "--set", "run.frames=0", name="half")
    whole = quench.run(JOB, "--set", "run.frames=0", name="whole")
    for k, (first, second) in enumerate([(half, whole), (whole, half)]):
        reuse = ("--set", "run.frames=0", "--reuse", first, "--reuse", second)
        assert_same(quench.run(JOB, *HALF, *reuse, name=f"short{k}"), half, but=BOOKKEEPING)
        longer = load(quench.run(JOB, "--set", "run.sweeps=480", *reuse, name=f"long{k}"))
        np.testing.assert_array_equal(longer["energy"][..., :7], load(unbroken)["energy"])
