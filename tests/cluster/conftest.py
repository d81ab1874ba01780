"""A head and two nodes, each with its own network, host name, processes and mounts.

The hosts are joined to each other and to nothing else. Each node sees the shared folder through its
own bindfs, which remembers names as an NFS client does and keeps its locks to itself.
"""
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

sys.path += [str(Path(__file__).parents[1] / name) for name in ("e2e", "slurm")]

from private_slurm import PATIENCE, Cluster  # noqa: E402
from private_slurm import unbroken_fixture, user_fixture  # noqa: E402, F401

HEAD = ("head", "10.213.0.10")
NODES = {"node1": "10.213.0.1", "node2": "10.213.0.2"}
KINDS = ("--net", "--uts", "--mount", "--ipc", "--pid")
UNSHARE = ("unshare", *KINDS, "--fork", "--kill-child", "--mount-proc")

# A host's first process. It ends when its input does, so even a killed test leaves nothing behind.
BOOT = """\
set -e
hostname "$1"
mount --bind hosts /etc/hosts
[ ! -e /etc/nsswitch.conf ] || mount --bind nsswitch.conf /etc/nsswitch.conf
mount -t tmpfs tmpfs /dev/shm
mount -t tmpfs -o mode=755 tmpfs local
ip link set lo up
if [ "$1" = head ]; then
    mount --bind disk shared
else
    bindfs -o entry_timeout=30,negative_timeout=30 disk shared
fi
echo up
read -r _
"""


class Host:
    def __init__(self, name, home, environment):
        self.holder = subprocess.Popen([*UNSHARE, "sh", "-c", BOOT, "boot", name], cwd=home,
                                       env=environment, stdin=subprocess.PIPE,
                                       stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
        assert self.holder.stdout.readline() == "up\n", self.holder.communicate()
        self.first = next(int(path.parent.name) for path in Path("/proc").glob("[0-9]*/stat")
                          if parent_of(path) == self.holder.pid)

    def kill(self):
        """The kernel kills all the processes of a host with its first."""
        os.kill(self.first, signal.SIGKILL)
        self.holder.communicate(timeout=PATIENCE)


def parent_of(stat):
    try:
        return int(stat.read_text(errors="replace").rsplit(")", 1)[1].split()[1])
    except OSError:
        return None


class TwoNodes(Cluster):
    cpus = 2
    kill_wait = 2

    def __init__(self):
        super().__init__()
        self.hosts, self.links = {}, 0
        self.environment.update(OMPI_MCA_btl="self,tcp", OMPI_MCA_btl_tcp_if_include="eth0",
                                OMPI_MCA_oob_tcp_if_include="eth0")

    def on(self, node, folder):
        """The test itself reads `disk`, which the hosts see as `shared`."""
        if folder.parent == self.home / "disk":
            folder = self.home / "shared" / folder.name
        return ["nsenter", f"--target={self.hosts[node or HEAD[0]].first}", *KINDS,
                *super().on(node, folder)]

    def new_folder(self):
        return Path(tempfile.mkdtemp(dir=self.home / "disk"))

    def ip(self, node, *lines):
        for line in lines:
            self.command("ip", *line.split(), node=node)

    def boot(self, node):
        self.hosts[node] = Host(node, self.home, self.environment)
        self.links += 1
        link, mac = f"link{self.links}", f"02:00:00:00:00:0{node[-1]}"
        subprocess.run(["ip", "link", "add", "name", link, "netns", str(self.hosts["head"].first),
                        "type", "veth", "peer", "name", "eth0", "address", mac,
                        "netns", str(self.hosts[node].first)], env=self.environment, check=True)
        self.ip(None, f"link set {link} master eth0 up")
        self.ip(node, f"address add {NODES[node]}/24 dev eth0", "link set eth0 up")

    def build(self):
        for name in "disk", "shared":
            (self.home / name).mkdir()
        (self.home / "hosts").write_text("".join(
            f"{address} {name}\n"
            for name, address in [("localhost", "127.0.0.1"), HEAD, *NODES.items()]))
        (self.home / "nsswitch.conf").write_text("passwd: files\ngroup: files\nhosts: files\n")
        self.hosts["head"] = Host("head", self.home, self.environment)
        self.ip(None, "link add name eth0 address 02:00:00:00:00:10 type bridge",
                f"address add {HEAD[1]}/24 dev eth0", "link set eth0 up")
        for node in NODES:
            self.boot(node)
        self.start(HEAD, NODES)

    def start_node(self, node):
        self.start_munge(node)
        super().start_node(node)

    def cut_power(self, node):
        """The cable goes first, so that no peer hears a connection close."""
        self.ip(node, "link set eth0 down")
        self.hosts.pop(node).kill()
        for name in "slurmd", "munged":
            self.daemons.pop((name, node)).wait(timeout=PATIENCE)

    def restore_power(self, node):
        """SLURM is told of the loss, which it would notice by itself after five minutes."""
        self.command("scontrol", "update", f"NodeName={node}", "State=DOWN", "Reason=power")
        self.boot(node)
        self.start_node(node)

    def stop(self):
        for host in reversed(self.hosts.values()):
            host.kill()
        for daemon in self.daemons.values():
            daemon.wait(timeout=PATIENCE)


def skip_unless(cluster, ability, script):
    done = subprocess.run([*UNSHARE, "sh", "-c", script], cwd=cluster.home, env=cluster.environment,
                          capture_output=True, text=True, timeout=PATIENCE)
    assert done.returncode != 127, done.stderr
    if done.returncode != 0:
        pytest.skip(f"this machine or user cannot {ability}: {done.stderr.strip()}")


@pytest.fixture(scope="session")
def cluster():
    with TwoNodes() as private:
        skip_unless(private, "make network namespaces, which needs root",
                    "ip link add type veth && ip link add type bridge")
        skip_unless(private, "mount FUSE file systems", "mkdir from to && bindfs from to")
        private.build()
        yield private
