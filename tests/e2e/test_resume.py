"""No kill, stop, damage or full disk changes the end result, or leaves a broken file."""
import os
import random
import resource
import shutil
import signal
import time

import numpy as np
import pytest

from campaigns import (DONE, ENDLESS, JOB, OFTEN, PARTIAL, PENDING, RUN, assert_same, checkpoints,
                       load, wait_for)
from campaigns import fault_fixture, unbroken_fixture  # noqa: F401

FULL = 0
HASTY = {"OMPI_MCA_odls_base_sigkill_timeout": "0"}  # mpirun lingers after a non-zero exit


@pytest.fixture(name="result")
def result_fixture(quench):
    quench.write("job.yaml", JOB)
    return quench.folder / "job.h5"


def stop_midway(quench, fault, count=150):
    quench(*RUN, *OFTEN, status=75, env=fault(signal.SIGUSR1, count, "tasks/"))


def test_every_file_is_synced_before_it_is_renamed(quench, result, fault):
    quench(*RUN, env=fault(FULL, 10**9, log="calls"))
    calls = [line.split() for line in (quench.folder / "calls").read_text().splitlines()]
    renamed = [k for k, (call, path) in enumerate(calls) if call == "rename" and ".tmp" in path]
    assert len(renamed) == 8 + 2 + 1
    for k in renamed:
        earlier = [call for call, path in calls[:k] if path.endswith(calls[k][1])]
        assert earlier[-1] == "fsync" and "write" in earlier
    assert not any(call == "write" and path == str(result) for call, path in calls)


@pytest.mark.parametrize("seed", range(2))
def test_kills_during_saving(quench, result, unbroken, fault, seed):
    dice, kills = random.Random(seed), 0
    while quench(*RUN, *OFTEN, status=None,
                 env=fault(signal.SIGKILL, dice.randint(1, 90), ".work/")).returncode != 0:
        kills += 1
        assert kills < 500 and not result.exists()
    assert kills >= 10
    assert_same(result, unbroken)


def test_kills_during_the_hdf5_write_leave_the_old_file(quench, result, unbroken, fault):
    quench(*RUN, "--set", "run.replicas=1")
    old = result.read_bytes()
    quench(*RUN, env=fault(FULL, 10**9, "job.h5.tmp", log="calls"))
    operations = len((quench.folder / "calls").read_text().splitlines())
    assert operations > 100
    result.write_bytes(old)
    for count in [1, *random.Random(0).sample(range(2, operations), 15), operations]:
        quench(*RUN, status=-signal.SIGKILL, env=fault(signal.SIGKILL, count, "job.h5.tmp"))
        assert result.read_bytes() == old
    for rank, count in [(1, 1), (1, 40), (0, operations - 60)]:
        log = quench(*RUN, status=None, ranks=2,
                     env={**HASTY, **fault(signal.SIGKILL, count, "job.h5.tmp", rank=rank)})
        assert log.returncode != 0 and result.read_bytes() == old
        (quench.folder / "job.h5.work" / "writing-in-parallel").unlink()
    quench(*RUN, ranks=2)
    assert_same(result, unbroken)
    assert not list(quench.folder.glob("job.h5.tmp*"))


def test_kills_at_random_moments(quench, result):
    longer = ("--set", "run.sweeps=15000")
    expected = quench.run(JOB, *longer, name="unbroken")
    dice = random.Random(1)
    for _ in range(25):
        process = quench.start(*RUN, *longer, "--set", "run.checkpoint_seconds=0.003")
        time.sleep(dice.uniform(0.01, 0.08))
        process.kill()
        process.communicate()
    assert "damaged" not in quench(*RUN, *longer, ranks=3).stderr
    assert_same(result, expected)


def test_a_rank_is_killed_and_other_numbers_of_ranks_go_on(quench, result, unbroken, fault):
    for ranks, rank in [(2, 1), (3, 0), (4, 0)]:
        log = quench(*RUN, *OFTEN, ranks=ranks, status=None,
                     env={**HASTY, **fault(signal.SIGKILL, 23, ".work/tasks", rank=rank)})
        if ranks == 2:
            assert log.returncode != 0
    quench(*RUN)
    assert_same(result, unbroken)


@pytest.mark.parametrize("number", [signal.SIGUSR1, signal.SIGTERM, signal.SIGINT])
def test_a_signal_saves_and_writes_the_partial_map(quench, result, unbroken, fault, number):
    # At the end of a task, where an unbroken run saves too.
    log = quench(*RUN, status=75, env=fault(number, 3 * 7, "tasks/"))
    assert "stopped with 3 of 8 tasks done" in log.stderr
    data, expected = load(result), load(unbroken)
    done = data["status"] == DONE
    assert done.sum() == 3 and np.isnan(data["energy"][~done]).all()
    assert np.isnan(data["moves"][~done]).all() and np.isnan(data["positions"][~done]).all()
    np.testing.assert_array_equal(data["energy"][done], expected["energy"][done])
    np.testing.assert_array_equal(np.isnan(data["map_energy"]), ~done.any(axis=-1))
    shown = quench("show", result).stdout
    assert ". no replica has finished" in shown and "* not all replicas" in shown

    # And within one.
    quench(*RUN, *OFTEN, status=75, env=fault(number, 4 * 7, "tasks/"))
    data = load(result)
    (partial,) = data["energy"][data["status"] == PARTIAL]
    assert np.isfinite(partial[0]) and np.isnan(partial[-1])
    assert "3 of 8 tasks done, 1 begun" in quench(*RUN).stderr
    assert_same(result, unbroken)


@pytest.mark.parametrize("tcp", [False, True])
def test_a_signal_to_one_rank_stops_them_all(quench, result, fault, tcp):
    quench(*RUN, *ENDLESS, *OFTEN, ranks=3, tcp=tcp, status=75,
           env={**HASTY, **fault(signal.SIGUSR1, 30, "tasks/", rank=2)})
    assert (load(result)["status"] == PARTIAL).any()


@pytest.mark.parametrize("number", [signal.SIGUSR1, signal.SIGTERM])
def test_a_signal_to_mpirun_saves_every_rank(quench, result, number):
    job = (*RUN, *ENDLESS)
    process = quench.start(*job, "--set", "run.checkpoint_seconds=0.05", ranks=2,
                           env={"OMPI_MCA_odls_base_sigkill_timeout": "2"})
    wait_for(lambda: len(checkpoints(quench.folder)) == 2, process)
    process.send_signal(number)
    log = process.communicate()[1]
    if number == signal.SIGUSR1:
        assert process.returncode == 75 and "stopped with 0 of 8" in log
    assert process.returncode != 0
    quench("gather", *job[1:])
    assert sorted(load(result)["status"].ravel()) == [PENDING] * 6 + [PARTIAL] * 2


@pytest.mark.parametrize("ranks", [None, 2])
def test_walltime_stops_the_run(quench, result, ranks):
    quench(*RUN, *ENDLESS, "--walltime", "0:0:0.5", ranks=ranks, status=75, env=HASTY)
    assert (load(result)["status"] != DONE).all()


def test_the_time_limit_is_learnt_from_slurm(quench, result):
    end = {"SLURM_JOB_END_TIME": str(int(time.time()) + 1)}
    assert "SLURM ends this job" in quench(*RUN, *ENDLESS, env=end, status=75).stderr
    old = {"SLURM_JOB_ID": "42", "PATH": f"{quench.folder}:{os.environ['PATH']}"}
    quench.write("squeue", "#!/bin/sh\nprintf '43 9:00:00\\n42 0:00\\n'\n").chmod(0o755)
    assert "SLURM ends this job" in quench(*RUN, *ENDLESS, env=old, status=75).stderr
    for answer, words in [("UNLIMITED", None), ("NOT_SET", None), ("2-03:00:00", "in 2.12 days")]:
        quench.write("squeue", f"#!/bin/sh\necho 42 {answer}\n")
        log = quench(*RUN, "--fresh", env=old).stderr
        assert words in log if words else "SLURM" not in log


def flip(path, share=0.6):
    content = bytearray(path.read_bytes())
    content[int(share * len(content))] ^= 4
    path.write_bytes(content)


@pytest.mark.parametrize("harm", [pytest.param(flip, marks=pytest.mark.sanitized),
                                  lambda path: os.truncate(path, 1000)])
@pytest.mark.parametrize("both", [False, True])
def test_a_damaged_checkpoint_is_told_and_overcome(quench, result, unbroken, fault, harm, both):
    stop_midway(quench, fault)
    result.unlink()
    victim = next(path for path in checkpoints(quench.folder) if path.with_suffix(".prev").exists())
    for path in [victim, victim.with_suffix(".prev")][:1 + both]:
        harm(path)
    log = quench(*RUN).stderr
    assert log.count("is damaged") == 1 and victim.name in log
    assert ("restarting that task" if both else "falling back to the previous one") in log
    assert_same(result, unbroken)


@pytest.mark.sanitized
def test_the_result_file_and_the_work_folder_stand_in_for_each_other(quench, result, unbroken):
    quench(*RUN)
    seconds = load(result)["seconds"]
    for path in [*checkpoints(quench.folder)[:3], *quench.folder.glob("job.h5.work/manifest*")]:
        flip(path)
    assert "took 3 tasks over" in quench(*RUN).stderr
    os.truncate(result, 4000)
    assert "Move it away" in quench(*RUN, status=2).stderr
    result.unlink()
    quench(*RUN)
    assert_same(result, unbroken)
    np.testing.assert_array_equal(load(result)["seconds"], seconds)


@pytest.mark.sanitized
def test_a_stopped_run_goes_on_from_its_result_file_alone(quench, result, unbroken, fault):
    stop_midway(quench, fault)
    assert (load(result)["status"] == PARTIAL).sum() == 1
    shutil.rmtree(quench.folder / "job.h5.work")
    assert "1 begun" in quench(*RUN).stderr
    assert_same(result, unbroken)


@pytest.mark.parametrize("part, count, ranks", [
    ("manifest", 1, None), ("tasks/", 3, None), ("tasks/", 40, None), ("tasks/", 9, 2),
    ("job.h5.tmp", 1, None), ("job.h5.tmp", 30, None), ("job.h5.tmp", -20, None),
    ("job.h5.tmp", 30, 2), ("job.h5.tmp", -20, 2)])
def test_a_full_disk_is_a_clear_error_and_loses_nothing(quench, result, unbroken, fault, part,
                                                        count, ranks):
    if count < 0:
        quench("run", "job.yaml", "-o", "x.h5", ranks=ranks,
               env=fault(FULL, 10**9, "x.h5.tmp", log="calls", **({"rank": 0} if ranks else {})))
        count += len((quench.folder / "calls").read_text().splitlines())
    quench(*RUN, "--set", "run.replicas=1")
    old = result.read_bytes()
    log = quench(*RUN, *OFTEN, ranks=ranks, status=1, env={**HASTY, **fault(FULL, count, part)})
    assert log.stderr.count("quench: cannot write") == 1 and "No space left" in log.stderr
    assert result.read_bytes() == old and not list(quench.folder.rglob("*.tmp*"))
    assert "damaged" not in quench(*RUN).stderr
    assert_same(result, unbroken)


def test_a_limit_on_file_size_is_a_full_disk_too(quench, result, unbroken):
    def limit_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100000, 100000))
    assert "make room" in quench(*RUN, status=1, preexec_fn=limit_size).stderr
    assert not result.exists() and "resuming" not in quench(*RUN).stderr
    assert_same(result, unbroken)


def test_a_second_writer_is_refused_and_a_dead_one_is_not(quench, result):
    job = (*RUN, *ENDLESS, "--set", "run.checkpoint_seconds=0.05")
    first = quench.start(*job)
    wait_for(lambda: checkpoints(quench.folder), first)
    first.send_signal(signal.SIGSTOP)
    rivals = [quench.start(*job, *more) for more in [(), ("--fresh",), ("--shard", "1/2")]]
    for rival in rivals:
        log = rival.communicate()[1]
        assert rival.returncode == 2 and f"another run (process {first.pid} on" in log
    assert "running" in quench("status", result).stdout
    quench("gather", *job[1:])
    assert (load(result)["status"] == PARTIAL).sum() == 1
    first.kill()
    first.communicate()
    assert "stopped" in quench("status", result).stdout
    assert "resuming" in quench(*job, "--walltime", "0.01s", status=75).stderr
