"""A private one-node SLURM cluster, with its own munge key, that listens on loopback alone."""
import getpass
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parents[1] / "e2e"))
PATIENCE = 300  # seconds; it only turns a hang into a failure

CONFIGURATION = """\
ClusterName=private
SlurmctldHost={host}({address})
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/munge
AuthInfo=socket={home}/munge.socket,cred_expire=5
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd.pid
TmpFS={home}
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerType=sched/builtin
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
ReturnToService=2
NodeName={host} NodeAddr={address} CPUs=16
PartitionName=all Nodes={host} Default=YES MaxTime=INFINITE State=UP
"""


def free_ports():
    with socket.socket() as first, socket.socket() as second:
        for each in (first, second):
            each.bind(("127.0.0.1", 0))
        return [each.getsockname()[1] for each in (first, second)]


class Cluster:
    def __init__(self, home):
        self.home, self.ports, self.daemons = home, free_ports(), []
        # Nothing of a real cluster's may reach these commands.
        foreign = ("SLURM", "SBATCH", "SQUEUE", "SCANCEL", "SINFO")
        self.environment = {key: value for key, value in os.environ.items()
                            if not key.startswith(foreign)}
        self.environment.update(SLURM_CONF=str(home / "slurm.conf"),
                                PATH=f"{os.environ['PATH']}:/usr/sbin")

    def command(self, *words, env=None, **options):
        done = subprocess.run(list(map(str, words)), env={**self.environment, **(env or {})},
                              capture_output=True, text=True, timeout=PATIENCE, **options)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def wait_until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            alive = all(daemon.poll() is None for daemon in self.daemons)
            assert alive and time.monotonic() < deadline, "".join(
                path.read_text()[-3000:] for path in self.home.glob("*.log"))
            time.sleep(0.1)

    def launch(self, *words):
        with open(self.home / f"{words[0]}.log", "w") as log:
            self.daemons.append(subprocess.Popen(words, env=self.environment, cwd=self.home,
                                                 stdin=subprocess.DEVNULL, stdout=log, stderr=log))

    def start(self, address):
        home, host = self.home, socket.gethostname()
        (home / "slurm.conf").write_text(CONFIGURATION.format(
            host=host.split(".")[0], address=address, ports=self.ports, user=getpass.getuser(),
            home=home))
        (home / "munge.key").touch(mode=0o600)
        (home / "munge.key").write_bytes(os.urandom(128))
        for name in ("state", "spool"):
            (home / name).mkdir()
        self.launch("munged", "--foreground", f"--socket={home}/munge.socket",
                    *(f"--{name}-file={home}/munge.{name}" for name in ("key", "pid", "seed")))
        self.wait_until((home / "munge.socket").exists)
        self.launch("slurmctld", "-D", "-c")
        self.launch("slurmd", "-D", "-c")
        self.wait_until(lambda: self.command("sinfo", "-h", "-o", "%t") == "idle")

    def stop(self):
        try:
            if len(self.daemons) == 3 and self.command("squeue", "-h"):
                self.command("scancel", "--partition=all")
                self.wait_until(lambda: not self.command("squeue", "-h"))
        finally:
            for daemon in reversed(self.daemons):
                daemon.terminate()
                daemon.wait(timeout=PATIENCE)


@pytest.fixture(scope="session")
def cluster():
    # SLURM binds its ports to whatever the host's own name resolves to.
    address = socket.gethostbyname(socket.gethostname())
    if not address.startswith("127."):
        pytest.skip("this host's name does not resolve to loopback; see docs/clusters.md")
    home = Path(tempfile.mkdtemp(prefix="quench-slurm-"))
    home.chmod(0o755)
    private = Cluster(home)
    try:
        private.start(address)
        yield private
    finally:
        private.stop()
        shutil.rmtree(home)
