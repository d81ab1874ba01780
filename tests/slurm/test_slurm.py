"""The scripts of jobs/slurm/, submitted with the real sbatch."""
import csv
import os
import re
import signal
from pathlib import Path

import pytest

from campaigns import DONE, OFTEN, PARTIAL, assert_same, load
from campaigns import fault_fixture  # noqa: F401
from private_slurm import NAMES, ROOT, SCRIPTS

# In its first round rank 0 freezes at a checkpoint, so that a signal surely finds it at work.
FREEZING = """\
if [ "${{OMPI_COMM_WORLD_RANK:-$SLURM_PROCID}}" = 0 ] && [ ! -e frozen ]; then
    echo $$ >frozen.tmp && mv frozen.tmp frozen
    export LD_PRELOAD='{LD_PRELOAD}' FAULT='{FAULT}'
fi"""


def rank_state(user, field):
    status = Path(f"/proc/{int((user.folder / 'frozen').read_text())}/status").read_text()
    return re.search(rf"^{field}:\s*(\S+)", status, re.M).group(1)


def submit_and_freeze(user, fault, options, **env):
    wrapper = user.wrap(FREEZING.format(**fault(signal.SIGSTOP, 12, "tasks/")))
    job = user.submit(*options, SCRIPTS / "run.sbatch", *NAMES, *OFTEN, "--fresh", QUENCH=wrapper,
                      **env)
    user.cluster.wait_until(lambda: (user.folder / "frozen").exists()
                            and rank_state(user, "State") == "T")
    return job


def test_the_daemons_listen_on_loopback_alone(cluster):
    rows = [line.split() for name in ("tcp", "tcp6") if Path(f"/proc/net/{name}").exists()
            for line in Path(f"/proc/net/{name}").read_text().splitlines()[1:]]
    listening = [row[1].split(":") for row in rows if row[3] == "0A"]
    addresses = [address for address, port in listening if int(port, 16) in cluster.ports]
    assert len(addresses) == 2 and all(re.fullmatch("......7F", each) for each in addresses)


@pytest.mark.parametrize("launcher", [{}, {"QUENCH_LAUNCHER": "mpirun"}], ids=["srun", "mpirun"])
def test_an_mpi_job_learns_its_limit_and_finishes(user, unbroken, launcher):
    user.submit(SCRIPTS / "run.sbatch", *NAMES, **launcher)
    log = user.wait()
    assert user.states() == ["COMPLETED"], log
    assert "8 tasks on 2 ranks" in log and re.search(r"SLURM ends this job in (2\d|30) min", log)
    assert_same(user.folder / "job.h5", unbroken)


def test_an_array_and_its_gathering(user, unbroken):
    user(SCRIPTS / "array.sh", 3, *NAMES, "--", "--time=30")
    log = user.wait()
    assert user.states() == ["COMPLETED"] * 4, log
    assert log.count("SLURM ends this job") == 3 and "8 of 8 tasks done, in job.h5" in log
    assert_same(user.folder / "job.h5", unbroken)


@pytest.mark.parametrize("options, target, launcher, jobs", [
    ([], [], "srun --mpi=pmix", 1),
    (["--no-requeue"], ["--batch"], "srun --mpi=pmix", 2),
    (["--no-requeue"], ["--batch"], "mpirun", 2),
], ids=["requeued", "copied with srun", "copied with mpirun"])
def test_a_signal_stops_the_job_and_it_comes_back(user, unbroken, fault, options, target, launcher,
                                                  jobs):
    job = submit_and_freeze(user, fault, options, QUENCH_LAUNCHER=launcher)
    user("scancel", "--signal=USR1", *target, job)
    user.cluster.wait_until(lambda: int(rank_state(user, "ShdPnd"), 16) >> signal.SIGUSR1 - 1 & 1)
    os.kill(int((user.folder / "frozen").read_text()), signal.SIGCONT)
    log = user.wait()
    assert user.states() == ["COMPLETED"] * jobs, log
    assert re.search("stopped with . of 8.*back into the queue.*resuming on 2 ranks", log, re.S)
    assert_same(user.folder / "job.h5", unbroken)


def test_a_job_whose_disk_was_full_comes_back(user, unbroken, fault):
    wrapper = user.wrap("""[ -n "$SLURM_RESTART_COUNT" ] ||
        export LD_PRELOAD='{LD_PRELOAD}' FAULT='{FAULT}'""".format(**fault(0, 12, "tasks/")))
    user.submit(SCRIPTS / "run.sbatch", *NAMES, *OFTEN, QUENCH=wrapper)
    log = user.wait()
    assert user.states() == ["COMPLETED"], log
    assert re.search("No space left.*retry 1 of 3.*8 of 8 tasks done", log, re.S)
    assert not list(user.folder.glob("*.faults"))
    assert_same(user.folder / "job.h5", unbroken)


def test_a_cancelled_job_saves_and_stays_away(user):
    job = user.submit(SCRIPTS / "run.sbatch", *NAMES, "--set", "run.sweeps=1e11",
                      "--set", "run.checkpoint_seconds=0.1")
    user.cluster.wait_until(lambda: list(user.folder.glob("job.h5.work/tasks/*/*")))
    user("scancel", job)
    log = user.wait()
    assert user.states() == ["CANCELLED"] and "back into the queue" not in log
    status = load(user.folder / "job.h5")["status"]
    assert (status == PARTIAL).any() and not (status == DONE).any()


def test_the_scaling_job_measures_replays_and_plots(user):
    user.submit(SCRIPTS / "scaling.sbatch", ROOT / "tools" / "scaling.py", "--job", NAMES[0],
                "--replay", 128, 10000, "--replay-tasks", 500)
    log = user.wait()
    assert user.states() == ["COMPLETED"], log
    with open(user.folder / "scaling.csv", newline="") as table:
        rows = [(row["test"], row["kind"], int(row["ranks"]), int(row["tasks"]))
                for row in csv.DictReader(table)]
    assert rows[:4] == [("strong", "measured", 1, 8), ("strong", "measured", 2, 8),
                        ("weak", "measured", 1, 4), ("weak", "measured", 2, 8)]
    assert [row[1:3] for row in rows[4:]] == [("simulated", 128), ("simulated", 10000)] * 2
    assert (user.folder / "scaling.png").read_bytes().startswith(b"\x89PNG")
