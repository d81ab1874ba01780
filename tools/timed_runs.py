"""Timing whole runs of the program."""
import os
import shlex
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence

import h5py

# Two processors may be one core to Open MPI, and a container may offer only root.
PERMISSIONS = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
}


@dataclass
class Timing:
    ranks: int
    tasks: int
    wall: float  # seconds, from launch to exit
    busy: float  # CPU seconds in methods and analysis, of all ranks
    spread: float  # the costliest task over the cheapest
    peak_bytes: int  # of the largest process on this node


@dataclass
class Launcher:
    program: str
    command: str = "mpirun"  # empty: no MPI

    def run(self, job: Path, output: Path, ranks: int, changes: Sequence[str] = ()) -> Timing:
        """Runs a job into an output that does not exist yet."""
        words = [*shlex.split(self.command), "-n", str(ranks)] if self.command else []
        words += [self.program, "run", str(job), "-o", str(output)]
        words += [word for change in changes for word in ("--set", change)]
        began = time.perf_counter()
        try:
            process = subprocess.Popen(words, env={**PERMISSIONS, **os.environ}, text=True,
                                       stdin=subprocess.DEVNULL, stderr=subprocess.PIPE)
        except OSError as error:
            sys.exit(f"cannot start {words[0]}: {error.strerror}")
        log = process.stderr.read() if process.stderr else ""
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - began
        if status != 0:
            sys.exit(f"{shlex.join(words)} failed:\n{log}")
        with h5py.File(output, "r") as file:
            costs = (file["seconds"][()] + file["analysis_seconds"][()])[file["status"][()] == 2]
        return Timing(ranks, costs.size, wall, costs.sum(), costs.max() / costs.min(),
                      1024 * usage.ru_maxrss)
