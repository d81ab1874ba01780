"""A private one-node SLURM cluster that listens on loopback alone."""
import socket
import sys
from pathlib import Path

import pytest

sys.path.append(str(Path(__file__).parents[1] / "e2e"))

from private_slurm import Cluster, unbroken_fixture, user_fixture  # noqa: E402, F401


@pytest.fixture(scope="session")
def cluster():
    # SLURM binds its ports to whatever the host's own name resolves to.
    address = socket.gethostbyname(socket.gethostname())
    if not address.startswith("127."):
        pytest.skip("this host's name does not resolve to loopback; see "
                    "docs/development.md")
    name = socket.gethostname().split(".")[0]
    with Cluster() as private:
        private.start((name, address), {name: address})
        yield private
