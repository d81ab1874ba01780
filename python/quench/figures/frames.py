"""Frames made ready to be drawn: centred, with each particle's class as the program assigns it."""
import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Optional, Union

import numpy as np
from matplotlib import colors

from quench.analysis import CLASSES
from quench.frame import Frame
from quench.result import Array, Result

# Haxton et al., section 1.1: grey, magenta, blue, red and green, in shades that colour-blind
# readers can tell apart.
CLASS_COLOURS = ["#BBBBBB", "#CC79A7", "#0072B2", "#D55E00", "#009E73"]
SPECIES_COLOURS = ["#56B4E9", "#E69F00", "#009E73", "#CC79A7", "#F0E442", "#0072B2", "#D55E00",
                   "#BBBBBB"]
PATCH_COLOURS = ["#B2182B", "#222222", "#FFFFFF", "#762A83", "#1B7837", "#8C510A"]
DONE = 2  # of the dataset `status`


def default_species_name(index: int) -> str:
    """A, B and so on, as in exported files."""
    return chr(64 + index // 26) * (index > 25) + chr(65 + index % 26)


class Patch(NamedTuple):
    species: int
    direction: list[float]  # in the particle's own frame
    half_angle: float
    name: str
    colour: str


@dataclass
class Scene:
    frame: Frame
    classes: Array  # indices into `legend`
    time: float = math.nan
    patches: list[Patch] = field(default_factory=list)
    is_lattice: bool = False
    shows_species: bool = True
    legend: list[tuple[str, str]] = field(default_factory=lambda: [*zip(CLASSES, CLASS_COLOURS)])

    def species_legend(self) -> list[tuple[str, str]]:
        names = self.frame.species_names
        count = max(len(names), int(self.frame.species.max(initial=0)) + 1)
        return [(names[k] if k < len(names) else default_species_name(k),
                 SPECIES_COLOURS[k % len(SPECIES_COLOURS)]) for k in range(count)]

    @property
    def is_mixture(self) -> bool:
        return self.shows_species and len(self.species_legend()) > 1


def middle_of(places: Array, side: float, reach: float) -> float:
    """Of a cluster along one axis. The widest gap between its particles is where the walls cut no
    bond. Without one it wraps round, and its densest place is taken, if it has any."""
    ordered = np.sort(places)
    gaps = np.diff(ordered, append=ordered[0] + side)
    if gaps.max() > reach:
        return float(ordered[gaps.argmax()] + gaps.max() / 2 + side / 2)
    mean = np.exp(2j * np.pi * places / side).mean()
    return float(np.angle(mean) / (2 * np.pi) * side) if abs(mean) > 0.2 else side / 2


def scene_of(frame: Frame, classes: Array, is_central: Array, is_lattice: bool = False) -> Scene:
    """With some particles, usually the largest cluster, moved to the middle of the box."""
    box, shift = frame.box, np.zeros(3)
    for k in range(3 - frame.is_two_dimensional) if is_central.any() else ():
        shift[k] = box[k] / 2 - middle_of(frame.positions[is_central, k] % box[k], box[k],
                                          frame.diameters.max())
    moved = Frame(frame.positions, box, diameters=frame.diameters, species=frame.species,
                  orientations=frame.orientations, species_names=frame.species_names)
    moved.is_two_dimensional = frame.is_two_dimensional
    moved.positions = (frame.positions + (np.round(shift) if is_lattice else shift)) % box
    return Scene(moved, classes, is_lattice=is_lattice)


def patches_of(result: Result, point: int, parameters: dict[str, Any]) -> list[Patch]:
    if "patch_direction" not in result:
        return []
    names = sorted({"plain", *(value for key, value in parameters.items()
                               if key.endswith(".colour") and value)})
    columns = [result.at(f"patch_{name}", point)
               for name in ("species", "direction", "half_angle", "colour")]
    replica = np.isfinite(columns[2]).any(1).argmax()
    spare = [name for name in names if name not in colors.CSS4_COLORS and name != "plain"]
    shades = {"plain": PATCH_COLOURS[0], **colors.CSS4_COLORS,
              **{name: PATCH_COLOURS[k % len(PATCH_COLOURS)] for k, name in enumerate(spare)}}
    return [Patch(int(species), direction.tolist(), float(angle), names[int(k)],
                  shades[names[int(k)]])
            for species, direction, angle, k in zip(*(each[replica] for each in columns))
            if np.isfinite(angle)]


def kept_count(result: Result) -> int:
    return len(result.file["frame"]) if "frame" in result else 0


def scene_at(result: Result, point: int, replica: int, index: Optional[int] = None,
             time: Optional[float] = None) -> Union[Scene, str]:
    """A kept frame, the one nearest to a time, or the last; or else why there is none."""
    if replica >= result.at("replica_count", point):
        return "no such replica here"
    found = result.view.frame(point, replica, kept_count(result) if index is None else index,
                              math.nan if time is None else time)
    if found is None or not len(found.frame):
        is_done = result.at("status", point)[replica] == DONE
        return "no last frame: cut from a longer run" if is_done else "not run"
    parameters = result.parameters(point)
    scene = scene_of(found.frame, found.classes, found.clusters == 0,
                     parameters["model.type"] == "lattice-gas")
    scene.time, scene.patches = found.time, patches_of(result, point, parameters)
    if scene.patches or (scene.frame.is_two_dimensional and not scene.is_lattice):
        # The other classes come from signatures, which speak of spheres in three dimensions.
        scene.legend = [("other", "#DDDDDD"), scene.legend[-1]]
        scene.classes = (scene.classes == len(CLASSES) - 1).astype(int)
    elif parameters["model.type"] == "capsid":  # which has no structural classes at all
        scene.legend = [("other", "#DDDDDD"), ("largest cluster", SPECIES_COLOURS[0])]
        scene.classes = (found.clusters == 0).astype(int)
    return scene
