"""When run.sbatch goes back into the queue. SLURM and the program are stand-ins here."""
import os
import subprocess

import pytest

STAND_INS = {
    "srun": 'echo "$*" >>launched; set -- $(sed -n "$(wc -l <launched)p" statuses);'
            'echo "$@" >&2; exit "$1"',
    "squeue": 'echo "${STATE:-RUNNING}|30:00"',
    "scontrol": '[ -z "$FORBIDDEN" ] && '
                'echo "SLURM_RESTART_COUNT=$((SLURM_RESTART_COUNT + 1))" >next',
    "sbatch": 'echo "$*" >>copied; env | grep ^QUENCH_ >next;'
              'echo "SLURM_JOB_ID=$((SLURM_JOB_ID + 1))" >>next',
}


def submit(quench, statuses, **variables):
    """Runs rounds that end with these exit codes. Gives their number, and the last exit code."""
    for name, body in STAND_INS.items():
        quench.write(f"bin/{name}", f"#!/bin/sh\n{body}\n").chmod(0o755)
    quench.write("statuses", "".join(f"{status}\n" for status in statuses))
    environment = {"PATH": f"{quench.folder}/bin:{os.environ['PATH']}", "SLURM_JOB_ID": "7",
                   "SLURM_JOB_NAME": "quench", "SLURM_TASKS_PER_NODE": "32(x3),16", **variables}
    script, following = quench.root / "jobs/slurm/run.sbatch", quench.folder / "next"
    for rounds in range(1, len(statuses) + 1):
        with open(quench.folder / "log", "a") as log:
            status = subprocess.call(["bash", script, "a.yaml", "--fresh"], cwd=quench.folder,
                                     env=environment, stderr=log)
        if not following.exists():
            return rounds, status
        environment.update(line.split("=", 1) for line in following.read_text().splitlines())
        following.unlink()
    pytest.fail("the job keeps coming back")


@pytest.mark.parametrize("forbidden", ["", "yes"], ids=["requeued", "copied"])
@pytest.mark.parametrize("statuses, variables, rounds", [
    ([75, 1, 137, 1, 0], {}, 5),
    (["0 StepId=7.0 aborted before step completely launched.", 0], {}, 2),
    ([1] * 9, {}, 4),
    ([1, 1, 1, 75, 1, 1, 1, 0], {}, 8),
    ([1, 1], {"QUENCH_RETRIES": "0"}, 1),
    ([1] * 9, {"QUENCH_FAULT_FILE": "absent/faults"}, 4),
    ([75, 1] * 9, {"QUENCH_ROUNDS": "5"}, 5),
    ([75, 2, 0], {}, 2),
    ([127, 0], {}, 1),
    ([1, 0], {"STATE": "CANCELLED"}, 1),
], ids=["passing", "no launch", "lasting", "a good round resets", "no retries", "cannot count",
        "rounds", "bad input", "no program", "cancelled"])
def test_it_comes_back_a_bounded_number_of_times(quench, statuses, variables, rounds, forbidden):
    taken, last = submit(quench, statuses, FORBIDDEN=forbidden, **variables)
    assert (taken, last) == (rounds, statuses[rounds - 1]), (quench.folder / "log").read_text()
    assert (quench.folder / "launched").read_text().count("--fresh") == 1
    assert not list(quench.folder.glob("*.faults"))


def test_a_copy_keeps_its_ranks_and_waits_after_a_fault(quench):
    submit(quench, [75, 1, 0], FORBIDDEN="yes", SLURM_NTASKS_PER_NODE="32")
    stopped, failed = (quench.folder / "copied").read_text().splitlines()
    assert "--ntasks=112 " in stopped and "--ntasks-per-node=32 " in stopped
    assert "--begin" in failed and "--begin" not in stopped


def test_a_limit_that_is_no_number_is_refused_before_the_work(quench):
    _, last = submit(quench, [0], QUENCH_RETRIES="many")
    assert last == 2 and not (quench.folder / "launched").exists()
