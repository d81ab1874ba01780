"""A private SLURM cluster with its own munge key, and a user who submits jobs to it."""
import getpass
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest

from campaigns import JOB

PATIENCE = 300  # seconds; it only turns a hang into a failure
ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("QUENCH", ROOT / "build" / "quench")).resolve()
SCRIPTS = ROOT / "jobs" / "slurm"
ENVIRONMENT = {
    "QUENCH": str(PROGRAM), "PYTHON": sys.executable, "OPENBLAS_NUM_THREADS": "1",
    "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader", "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_hwloc_base_binding_policy": "none", "OMPI_MCA_mpi_yield_when_idle": "1",
}
NAMES = ("my job.yaml", "-o", "job.h5")

CONFIGURATION = """\
ClusterName=private
SlurmctldHost={head[0]}({head[1]})
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/munge
AuthInfo=socket={home}/local/socket,cred_expire=5
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/local/spool
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd-%n.pid
TmpFS={home}/local
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerType=sched/builtin
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
ReturnToService=2
KillWait={kill_wait}
NodeName={names} NodeAddr={addresses} CPUs={cpus}
PartitionName=all Nodes={names} Default=YES MaxTime=INFINITE State=UP
"""


def free_ports():
    with socket.socket() as first, socket.socket() as second:
        for each in (first, second):
            each.bind(("127.0.0.1", 0))
        return [each.getsockname()[1] for each in (first, second)]


class Cluster:
    """Its daemons run on this host, unless a subclass's `on` puts them elsewhere."""

    cpus = 4  # per node
    kill_wait = 30  # seconds from TERM to KILL

    def __init__(self):
        self.home = Path(tempfile.mkdtemp(prefix="quench-slurm-"))
        self.home.chmod(0o755)
        (self.home / "local").mkdir(mode=0o755)  # each host has its own
        self.ports, self.daemons, self.is_up = free_ports(), {}, False
        # Nothing of a real cluster's may reach these commands.
        foreign = ("SLURM", "SBATCH", "SQUEUE", "SCANCEL", "SINFO")
        self.environment = {key: value for key, value in os.environ.items()
                            if not key.startswith(foreign)}
        self.environment.update(ENVIRONMENT, SLURM_CONF=str(self.home / "slurm.conf"),
                                PATH=f"{os.environ['PATH']}:/usr/sbin", TMPDIR=f"{self.home}/local")

    def on(self, node, folder):
        """What to put before a command to run it in a folder of a node, or of the head if None."""
        return ["env", f"--chdir={folder}"]

    def new_folder(self):
        return Path(tempfile.mkdtemp(dir=self.home))

    def command(self, *words, env=None, folder=None, node=None):
        done = subprocess.run([*self.on(node, folder or self.home), *map(str, words)],
                              env={**self.environment, **(env or {})}, stdin=subprocess.DEVNULL,
                              capture_output=True, text=True, timeout=PATIENCE)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def wait_until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            alive = all(daemon.poll() is None for daemon in self.daemons.values())
            assert alive and time.monotonic() < deadline, "".join(
                f"== {path}\n{path.read_text()[-1500:]}"
                for path in [*self.home.glob("*.log"), *self.home.rglob("slurm-*.out")])
            time.sleep(0.2)

    def launch(self, *words, node=None):
        with open(self.home / f"{words[0]}-{node or 'head'}.log", "a") as log:
            self.daemons[words[0], node] = subprocess.Popen(
                [*self.on(node, self.home), *words], env=self.environment,
                stdin=subprocess.DEVNULL, stdout=log, stderr=log)

    def start_munge(self, node=None):
        own = self.home / "local"
        self.launch("munged", "--foreground", f"--key-file={self.home}/munge.key",
                    f"--socket={own}/socket", f"--pid-file={own}/pid",
                    f"--seed-file={own}/seed", node=node)
        self.wait_until(lambda: "pid" in self.command("ls", own, node=node).split())

    def start_node(self, node):
        self.command("mkdir", self.home / "local/spool", node=node)
        self.launch("slurmd", "-D", "-c", node=node)

    def start(self, head, nodes):
        """`head` is a name and an address, and `nodes` maps names to addresses."""
        home = self.home
        (home / "slurm.conf").write_text(CONFIGURATION.format(
            head=head, names=",".join(nodes), addresses=",".join(nodes.values()), cpus=self.cpus,
            kill_wait=self.kill_wait, ports=self.ports, user=getpass.getuser(), home=home))
        (home / "munge.key").touch(mode=0o600)
        (home / "munge.key").write_bytes(os.urandom(128))
        (home / "state").mkdir()
        self.start_munge()
        self.launch("slurmctld", "-D", "-c")
        for node in nodes:
            self.start_node(node)
        self.wait_until(lambda: self.command("sinfo", "-h", "-o", "%t") == "idle")
        self.is_up = True

    def cancel_all(self):
        if self.is_up and self.command("squeue", "-h"):
            self.command("scancel", "--partition=all")
            self.wait_until(lambda: not self.command("squeue", "-h"))

    def stop(self):
        try:
            self.cancel_all()
        finally:
            for daemon in reversed(self.daemons.values()):
                daemon.terminate()
                daemon.wait(timeout=PATIENCE)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        try:
            self.stop()
        finally:
            shutil.rmtree(self.home)


class User:
    """Works in a new folder, which holds a job file."""

    def __init__(self, cluster):
        self.cluster, self.folder = cluster, cluster.new_folder()
        (self.folder / NAMES[0]).write_text(JOB)

    def __call__(self, *words, node=None, **env):
        return self.cluster.command(*words, folder=self.folder, node=node, env=env)

    def submit(self, *words, ranks=("--ntasks=2",), **env):
        return self("sbatch", "--parsable", *ranks, "--time=30", *words, **env)

    def wrap(self, lines):
        """A program for QUENCH that runs some lines of bash, and then the real one."""
        path = self.folder / "wrapper"
        path.write_text(f"#!/bin/bash\n{lines}\nexec '{PROGRAM}' \"$@\"\n")
        path.chmod(0o755)
        return "./wrapper"

    def wait(self):
        """Until the queue is empty. Returns all that the jobs printed."""
        self.cluster.wait_until(lambda: not self("squeue", "-h"))
        return "".join(path.read_text() for path in sorted(self.folder.glob("slurm-*.out")))

    def states(self):
        return re.findall(r"JobState=(\w+)", "".join(
            line for line in self("scontrol", "-o", "show", "job").splitlines()
            if f"/{self.folder.name} " in line))


@pytest.fixture(name="user")
def user_fixture(cluster):
    yield User(cluster)
    cluster.cancel_all()


@pytest.fixture(scope="module", name="unbroken")
def unbroken_fixture(cluster):
    user = User(cluster)
    user(PROGRAM, "run", *NAMES)
    return user.folder / "job.h5"
