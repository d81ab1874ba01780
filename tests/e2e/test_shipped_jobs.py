"""Every job in jobs/ can be planned at full size, and runs when made tiny."""
from pathlib import Path

import h5py
import numpy as np
import pytest

FOLDER = Path(__file__).resolve().parents[2] / "jobs"
JOBS = sorted(str(path.relative_to(FOLDER)) for path in FOLDER.rglob("*.yaml"))


@pytest.mark.parametrize("name", JOBS)
def test_it_runs_when_tiny(quench, name):
    is_event_driven = "edmc" in (FOLDER / name).read_text()
    tiny = ["time=0.02" if is_event_driven else "sweeps=2", "samples=1", "replicas=1",
            "equilibrate=", "first_sample=", "spacing=", "frames=", "measure=none"]
    changes = [word for change in tiny for word in ("--set", f"run.{change}")]
    quench("run", FOLDER / name, "-o", "tiny.h5", *changes)
    with h5py.File(quench.folder / "tiny.h5") as file:
        assert np.all(file["status"][...] == 2) and np.isfinite(file["map_energy"][...]).all()


@pytest.mark.parametrize("name", JOBS)
def test_it_can_be_planned(quench, name):
    lines = quench("plan", FOLDER / name, "--seconds", 0.1).stdout.splitlines()
    assert float(next(line for line in lines if line.startswith("core-hours")).split()[1]) > 0
