"""What the tests of `quench run` share."""
import json
import os
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import pytest

JOB = """\
model: {type: square-well, lambda: [0.1, 0.3]}
system: {particles: 40, packing_fraction: 0.15, temperature: [0.25, 0.6]}
method: {type: vmmc}
run: {sweeps: 240, samples: 6, replicas: 2, seed: 7, frames: 2}
"""
OFTEN = ("--set", "run.checkpoint_seconds=1e-9")  # a checkpoint after every step
ENDLESS = ("--set", "run.sweeps=1e11")
RUN = ("run", "job.yaml", "-o", "job.h5")
PENDING, PARTIAL, DONE, FAILED = range(4)
TIMINGS = {"seconds", "analysis_seconds"}
# These describe the campaign, and so differ between two ways to the same trajectories.
BOOKKEEPING = {"point_key", "point_parameters", "state", "state_byte", "state_offset", "state_size"}


def load(path):
    with h5py.File(path) as file:
        return {name: file[name][()] for name in file if name != "state_byte"}


def parameters(path, index=()):
    with h5py.File(path) as file:
        return {**json.loads(file.attrs["parameters"]),
                **json.loads(file["point_parameters"][index])}


def assert_same(first, second, but=()):
    """Bit for bit, in every dataset but the timings."""
    first, second = (each if isinstance(each, dict) else load(each) for each in (first, second))
    assert first.keys() == second.keys()
    for name in first.keys() - TIMINGS - set(but):
        np.testing.assert_array_equal(first[name], second[name], err_msg=name)


def checkpoints(folder, name="job"):
    return sorted(path for path in (folder / f"{name}.h5.work" / "tasks").glob("*/*")
                  if not path.suffix)


def wait_for(condition, process):
    while not condition():
        assert process.poll() is None, process.communicate()
        time.sleep(0.01)


@pytest.fixture(scope="module", name="unbroken")
def unbroken_fixture(module_quench):
    return module_quench.run(JOB, name="unbroken")


@pytest.fixture(scope="session", name="fault")
def fault_fixture(tmp_path_factory):
    """Gives the environment that brings a fault about; see faults.c."""
    library = tmp_path_factory.mktemp("faults") / "faults.so"
    subprocess.run(["cc", "-D_GNU_SOURCE", "-shared", "-fPIC", "-o", library,
                    Path(__file__).with_name("faults.c")], check=True)

    def environment(action, count, part="job.h5", **more):
        preload = f"{os.environ.get('LD_PRELOAD', '')} {library}".strip()
        return {"LD_PRELOAD": preload, "FAULT": f"{int(action)} {count} {part}",
                "ASAN_OPTIONS": "verify_asan_link_order=0:detect_leaks=0",
                **{f"FAULT_{key.upper()}": str(value) for key, value in more.items()}}
    return environment
