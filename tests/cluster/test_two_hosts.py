"""The scripts of jobs/slurm/ on two hosts that cache the folder, against a serial run's bits."""
import re
import signal
from collections import Counter

import pytest

from campaigns import BOOKKEEPING, OFTEN, assert_same
from campaigns import fault_fixture  # noqa: F401
from private_slurm import NAMES, SCRIPTS

BOTH = ("--nodes=2", "--ntasks-per-node=2")

# In the first round each rank of one node freezes at a checkpoint, so that the loss finds it there.
FREEZING = """\
if [ "$(hostname)" = {node} ] && [ -z "$SLURM_RESTART_COUNT" ]; then
    export LD_PRELOAD='{LD_PRELOAD}' FAULT='{FAULT}'
fi"""


def test_each_node_has_its_own_names_and_locks(user):
    look = ("sh", "-c", "test -e new && echo found || echo missing")
    assert user(*look, node="node2") == "missing"
    user("touch", "new", node="node1")
    assert [user(*look, node=node) for node in ("node1", "node2")] == ["found", "missing"]
    devices = {user("stat", "--format=%d", NAMES[0], node=node) for node in ("node1", "node2")}
    assert len(devices) == 2


@pytest.mark.parametrize("ranks, hosts", [
    ([], [1]),
    (["--ntasks=3"], [1, 2]),
    (["--nodes=2"], [1, 1]),
    (["--nodes=2", "--exclusive"], [2, 2]),
    (["--nodes=2", "--exclusive", "--ntasks-per-node=1"], [1, 1]),
    (["--ntasks=2", "--cpus-per-task=2"], [1, 1]),
], ids=lambda value: " ".join(map(str, value)))
def test_every_way_to_ask_for_ranks(user, ranks, hosts):
    user.submit(SCRIPTS / "run.sbatch", *NAMES, ranks=ranks, QUENCH=user.wrap("exec hostname"))
    log = user.wait()
    assert sorted(Counter(re.findall(r"^node\d$", log, re.M)).values()) == hosts, log


def test_a_campaign_and_its_prompt_extension(user, unbroken):
    first = user.submit(SCRIPTS / "run.sbatch", *NAMES, "--set", "run.replicas=1", ranks=BOTH)
    user.submit(f"--dependency=afterany:{first}", SCRIPTS / "run.sbatch", *NAMES, ranks=BOTH,
                QUENCH_LAUNCHER="mpirun")
    log = user.wait()
    assert user.states() == ["COMPLETED"] * 2 and "retry" not in log, log
    assert "4 tasks on 4 ranks" in log and "resuming on 4 ranks: 4 of 8 tasks done" in log, log
    assert_same(user.folder / "job.h5", unbroken, but=BOOKKEEPING)


def test_shards_whose_locks_do_not_meet(user, unbroken):
    user(SCRIPTS / "array.sh", 4, *NAMES, "--", "--time=30")
    log = user.wait()
    assert user.states() == ["COMPLETED"] * 5 and "retry" not in log, log
    assert "8 of 8 tasks done, in job.h5" in log, log
    assert_same(user.folder / "job.h5", unbroken)


@pytest.mark.parametrize("node", ["node2", "node1"], ids=["workers", "rank 0 and the script"])
def test_a_host_dies_in_mid_run(user, unbroken, fault, node):
    wrapper = user.wrap(FREEZING.format(node=node, **fault(signal.SIGSTOP, 12, "tasks/")))
    user.submit(SCRIPTS / "run.sbatch", *NAMES, *OFTEN, "--fresh", ranks=BOTH, QUENCH=wrapper)
    user.cluster.wait_until(lambda: "(quench) T" in user(
        "sh", "-c", "cat /proc/[0-9]*/stat || true", node=node))
    user.cluster.cut_power(node)
    user.cluster.restore_power(node)
    log = user.wait()
    assert user.states() == ["COMPLETED"], log
    assert re.search(r"resuming on 4 ranks: [0-7] of 8 tasks done, [1-4] begun", log), log
    assert_same(user.folder / "job.h5", unbroken)
