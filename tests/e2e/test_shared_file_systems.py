"""I/O errors, cached names, local locks and MPI-IO's troubles lose nothing and hide nothing."""
import errno
import os
import re
import shutil
import signal

import h5py
import pytest

from campaigns import ENDLESS, JOB, RUN, assert_same, checkpoints, wait_for
from campaigns import fault_fixture, unbroken_fixture  # noqa: F401
from failing_calls import Campaign

HASTY = {"OMPI_MCA_odls_base_sigkill_timeout": "0"}


def test_each_kind_of_call_may_fail(quench, fault):
    """tests/long/test_every_call_fails.py fails every single call."""
    campaign = Campaign(quench, fault)
    last = {(call, re.sub(r"[0-9a-f]{2,}(-\d+)?", "", os.path.basename(path))): count
            for count, (call, path) in enumerate(campaign.calls, 1)}
    for count in last.values():
        campaign.fail_once(count)
    for count in list(last.values())[::3]:
        campaign.fail_for_good(count)


@pytest.mark.sanitized
@pytest.mark.parametrize("command", ["show", "status"])
def test_a_result_that_cannot_be_read_is_not_called_damaged(quench, unbroken, fault, command):
    for count in [1, 2, 5, 22, 44, 60]:
        log = quench(command, unbroken, status=1,
                     env=fault(-errno.EIO, count, unbroken.name, calls="read fstat", lasting=1))
        assert "Input/output error" in log.stderr and "damaged" not in log.stderr


def test_a_damaged_checkpoint_is_kept(quench):
    quench.run(JOB)
    victim = checkpoints(quench.folder)[0]
    os.truncate(victim, 100)
    quench(*RUN)
    assert victim.with_suffix(".damaged").stat().st_size == 100


def test_ranks_that_remember_missing_names(quench, unbroken, fault):
    quench.write("job.yaml", JOB)
    cached = fault(0, 10**9, cache=1)
    quench(*RUN, "--set", "run.replicas=1", ranks=3, env=cached)
    shutil.rmtree(quench.folder / "job.h5.work")
    assert "4 of 8 tasks done" in quench(*RUN, ranks=3, env=cached).stderr
    assert_same(quench.folder / "job.h5", unbroken)


def test_shards_need_no_locks(quench, unbroken, fault):
    quench.write("job.yaml", JOB)
    unlocked = fault(0, 10**9, no_locks=1)
    for _ in range(3):
        shutil.rmtree(quench.folder / "job.h5.work", ignore_errors=True)
        for shard in [quench.start(*RUN, "--shard", f"{k}/8", env=unlocked) for k in range(8)]:
            assert shard.wait() == 0, shard.communicate()
    quench("gather", *RUN[1:])
    assert_same(quench.folder / "job.h5", unbroken)


def test_a_second_writer_is_refused_without_locks(quench, fault):
    quench.write("job.yaml", JOB)
    job, unlocked = (*RUN, *ENDLESS), fault(0, 10**9, no_locks=1)
    first = quench.start(*job, "--set", "run.checkpoint_seconds=0.05", env=unlocked,
                         preexec_fn=lambda: os.nice(5))
    wait_for(lambda: checkpoints(quench.folder), first)
    assert "running" in quench("status", "job.h5", env=unlocked).stdout
    log = quench(*job, "--fresh", status=2, env=unlocked).stderr
    assert f"another run (process {first.pid} on" in log
    first.kill()
    first.communicate()
    assert "resuming" in quench(*job, "--walltime", "0.01s", status=75, env=unlocked).stderr
    assert not list(quench.folder.glob("job.h5.work/running*"))


@pytest.mark.parametrize("more, words", [({}, "MPI_File_write"),
                                         ({"silent": 1}, "does not hold what the ranks wrote")])
def test_a_parallel_write_that_fails_is_done_by_one_rank(quench, unbroken, fault, more, words):
    quench.write("job.yaml", JOB)
    log = quench(*RUN, ranks=2, env={"OMPI_MCA_io": "romio321",
                                     **fault(-errno.EIO, 2, "job.h5.tmp", rank=1, **more)}).stderr
    assert "one rank writes it alone" in log and words in log
    assert_same(quench.folder / "job.h5", unbroken)
    assert not list(quench.folder.glob("job.h5.t*"))


@pytest.mark.parametrize("io, folder",
                         [("romio321", "a:b"), ("ompio", "x" * 140 + "/" + "y" * 140)])
def test_paths_that_mpi_io_cannot_take(quench, unbroken, io, folder):
    quench.write("job.yaml", JOB)
    (quench.folder / folder).mkdir(parents=True)
    log = quench("run", "job.yaml", "-o", f"{folder}/job.h5", ranks=2, env={"OMPI_MCA_io": io})
    assert "MPI-IO takes no path" in log.stderr
    assert_same(quench.folder / folder / "job.h5", unbroken)


def test_a_parallel_write_that_hangs_ends_and_is_not_tried_again(quench, unbroken, fault):
    quench.write("job.yaml", JOB)
    frozen = fault(signal.SIGSTOP, 2, "job.h5.tmp", rank=1, calls="open", impatient=1)
    assert "hangs" in quench(*RUN, ranks=2, status=1, env={**HASTY, **frozen}).stderr
    log = quench(*RUN, ranks=2).stderr
    assert "the previous parallel write never finished" in log and "resuming" not in log
    assert_same(quench.folder / "job.h5", unbroken)


def test_an_output_that_cannot_be_written_is_found_before_the_work(quench, fault):
    quench.write("job.yaml", JOB)
    log = quench(*RUN, *ENDLESS, status=1, env=fault(0, 1, "job.h5.t")).stderr
    assert "No space left" in log and "before any task ran" in log
    long_name = "x" * 245 + ".h5"  # it fits, and its temporary file's does not
    assert "too long" in quench("run", "job.yaml", *ENDLESS, "-o", long_name, status=1).stderr
    assert not checkpoints(quench.folder)


def test_a_stop_reaches_a_start_that_is_being_built(quench):
    quench.write("job.yaml", JOB)
    log = quench(*RUN, "--set", "system.particles=2e5", "--set", "system.packing_fraction=0.55",
                 "--set", "run.frames=0", "--set", "run.replicas=1", "--set", "model.lambda=0.1",
                 "--set", "system.temperature=1", "--walltime", "0.5s", status=75)
    assert "failed" not in log.stderr
    with h5py.File(quench.folder / "job.h5") as file:
        assert file["status"][()].tolist() == [0]
