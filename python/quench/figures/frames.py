"""Frames with each particle's class, as the program itself assigns it."""
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

import numpy as np

from quench.result import Array, BadInput, Result

# Haxton et al., section 1.1: grey, magenta, blue, red and green, in shades that colour-blind
# readers can tell apart.
CLASSES = ["gas", "other", "liquid", "polytetrahedral", "crystal"]
CLASS_COLOURS = ["#BBBBBB", "#CC79A7", "#0072B2", "#D55E00", "#009E73"]
DONE = 2  # of the dataset `status`


@dataclass
class Frame:
    box: Array
    positions: Array
    diameters: Array
    classes: Array
    time: float

    @property
    def is_flat(self) -> bool:
        return bool(self.box[2] == 1 and not self.positions[:, 2].any())


def centred(positions: Array, box: Array) -> Array:
    """Moves the densest place to the middle, so that the box's walls seldom cut a drop."""
    middle = np.angle(np.exp(2j * np.pi * positions / box).sum(0)) / (2 * np.pi) * box
    shift = np.where(np.ptp(positions, axis=0) > 0, box / 2 - middle, 0)
    if np.all(positions == np.round(positions)):
        shift = np.round(shift)
    return np.asarray((positions + shift) % box)


def why_no_frame(result: Result, point: int, replica: int) -> str:
    is_done = result.at("status", point)[replica] == DONE
    return "no last frame: cut from a longer run" if is_done else "not run"


def frame_of(result: Result, point: int, replica: int,
             time: Optional[str] = None) -> Optional[Frame]:
    """The last frame, or the one nearest to a time. None if the trajectory has none."""
    has_last = not np.isnan(result.file["positions"][(*result.place(point), replica, 0, 0)])
    has_kept = "frame_box" in result and not np.isnan(result.at("frame_box", point)[replica]).all()
    if not (has_last or (time and has_kept)):
        return None
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "frame.xyz")
        result.call("export", Path(result.path).resolve(), "-o", path, "--point", point,
                    "--replica", replica, *(["--time", time] if time else ["--frame", "last"]))
        _, header, *lines = path.read_text().splitlines()
    lattice, moment = re.search(r'Lattice="(.*?)"', header), re.search(r"Time=(\S+)", header)
    if not lattice or not moment:
        raise BadInput(f"{result.path} has a frame without a box or a time; it is damaged")
    box = np.array(lattice[1].split(), float)[::4]
    fields = header.split("Properties=")[1].split()[0].split(":")
    starts = np.cumsum([0] + [int(width) for width in fields[2::3]])
    column = dict(zip(fields[::3], starts - 1))
    table = np.array([line.split()[1:] for line in lines], float)
    sizes = 2 * table[:, column["radius"]] if "radius" in column else np.ones(len(table))
    return Frame(box, centred(table[:, column["pos"]:column["pos"] + 3], box), sizes,
                 table[:, column["structure"]].astype(int), float(moment[1]))
