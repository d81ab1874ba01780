"""What the tests of frame files share."""
import csv
import io
from pathlib import Path

import gsd.hoomd

FRAMES = Path(__file__).resolve().parents[1] / "frames"
OUTSIDE = FRAMES / "outside"


def analyze(quench, path, *options, bond=1.05, **keywords):
    out = quench("analyze", path, *(["--bond", bond] if bond else []), *options, **keywords).stdout
    return [{name: float(value) for name, value in row.items()}
            for row in csv.DictReader(io.StringIO(out))]


def snapshot(position, box, **particles):
    frame = getattr(gsd.hoomd, "Frame", None) or gsd.hoomd.Snapshot
    frame = frame()
    frame.configuration.box = box
    frame.particles.N = len(position)
    frame.particles.position = position
    for name, values in particles.items():
        setattr(frame.particles, name, values)
    return frame


def open_gsd(path, mode):
    return gsd.hoomd.open(str(path), mode + ("" if hasattr(gsd.hoomd, "Frame") else "b"))


def write_gsd(path, *frames):
    with open_gsd(path, "w") as file:
        file.extend(frames)
    return path
