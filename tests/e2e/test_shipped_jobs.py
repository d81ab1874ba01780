"""Every job in jobs/ can be planned at full size. Made tiny, it runs, and the commands in its
heading draw the result."""
import re
from pathlib import Path

import h5py
import numpy as np
import pytest

FOLDER = Path(__file__).resolve().parents[2] / "jobs"
JOBS = sorted(str(path.relative_to(FOLDER)) for path in FOLDER.rglob("*.yaml"))


@pytest.mark.parametrize("name", JOBS)
def test_it_runs_when_tiny_and_its_commands_draw(quench, name):
    text = (FOLDER / name).read_text()
    tiny = ["time=0.02" if "edmc" in text else "sweeps=2", "samples=1", "equilibrate=",
            "first_sample=", "spacing=", "frames="]
    if not re.search(r"- {.*replicas", text):
        tiny.append("replicas=1")
    changes = [word for change in tiny for word in ("--set", f"run.{change}")]
    if "speed" in name:
        changes += ["--set", "system.particles=[200, 300]"]
    quench("run", FOLDER / name, *changes)
    with h5py.File(quench.folder / f"{Path(name).stem}.h5") as file:
        np.testing.assert_array_equal((file["status"][...] == 2).sum(-1), file["replica_count"])
        assert np.isfinite(file["map_energy"][...]).all()
    commands = [line.split() for line in re.findall(r"^#     quench (.*)", text, re.M)]
    assert commands or name == "demo.yaml"
    for words in commands:
        quench(*words)
        assert "-o" not in words or (quench.folder / words[-1]).stat().st_size > 100


@pytest.mark.parametrize("name", JOBS)
def test_it_can_be_planned(quench, name):
    lines = quench("plan", FOLDER / name, "--seconds", 0.1).stdout.splitlines()
    assert float(next(line for line in lines if line.startswith("core-hours")).split()[1]) > 0
