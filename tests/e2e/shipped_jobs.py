"""The jobs in jobs/, and a way to run each tiny."""
import re
from pathlib import Path

import h5py
import numpy as np

FOLDER = Path(__file__).resolve().parents[2] / "jobs"
JOBS = sorted(str(path.relative_to(FOLDER)) for path in FOLDER.rglob("*.yaml"))


def run_tiny(quench, name):
    """Returns the job's text."""
    text = (FOLDER / name).read_text()
    tiny = ["time=0.02" if "edmc" in text else "sweeps=2", "samples=1", "equilibrate=",
            "first_sample=", "spacing=", "frames="]
    is_rate = re.search(r"^rate:", text, re.M)
    if is_rate:
        tiny = ["sweeps=200"]
    if not re.search(r"- {.*replicas", text):
        tiny.append("replicas=1")
    changes = [word for change in tiny for word in ("--set", f"run.{change}")]
    if "speed" in name:
        changes += ["--set", "system.particles=[200, 300]"]
    quench("run", FOLDER / name, *changes)
    with h5py.File(quench.folder / f"{Path(name).stem}.h5") as file:
        np.testing.assert_array_equal((file["status"][...] == 2).sum(-1), file["replica_count"])
        assert np.isfinite(file["map_rate_bound" if is_rate else "map_energy"][...]).all()
    return text
