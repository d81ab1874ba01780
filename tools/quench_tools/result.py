"""A result file as a flat list of points, and the tools' other dealings with files."""
import contextlib
import difflib
import json
import os
import subprocess
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterator, Sequence

import h5py
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
FORMAT_VERSION = 1
SYMBOLS = {"sigma": "σ", "epsilon": "ε", "tau": "τ", "t0": "t₀", "^-3": "⁻³", "^3": "³", "^2": "²"}
NAMES = {"lambda": "range λ", "temperature": "temperature", "crystal_yield": "crystal yield f_c"}


class BadInput(Exception):
    """Ends the command with exit code 2."""


@dataclass
class Coordinate:
    """Something that differs between points: an axis, or a key that `points:` sets."""
    name: str
    values: Array  # of every point

    @property
    def is_numeric(self) -> bool:
        return self.values.dtype != object

    def levels(self, points: Array) -> list[Any]:
        """Its values among some points: ascending numbers, or words in the job's order."""
        found = list(dict.fromkeys(self.values[points].tolist()))
        return sorted(found) if self.is_numeric else found


def text_of(value: Any) -> str:
    return value.decode() if isinstance(value, bytes) else str(value)


def word(value: Any) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def mean_and_error(values: Array, axis: int = 0) -> tuple[Array, Array]:
    """Over replicas, leaving NaN out."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)
        count = np.sum(~np.isnan(values), axis)
        return np.nanmean(values, axis), np.nanstd(values, axis, ddof=1) / np.sqrt(count)


class Result:
    def __init__(self, path: str, program: str) -> None:
        self.path, self.program = path, program
        if not os.path.exists(path):
            raise BadInput(f"cannot read {path}: there is no such file")
        try:
            self.file = h5py.File(path, "r")
            version = int(self.file.attrs["format_version"])
            self.axes = [scale[0].name[1:] for scale in self.file["status"].dims][:-1]
        except (OSError, KeyError):
            raise BadInput(f"{path} is no result of `quench run`, or it is damaged") from None
        if version > FORMAT_VERSION:
            raise BadInput(f"{path} is from a later release of Quench; use that one")
        self.shape = self.file["status"].shape[:-1]
        self.count = int(np.prod(self.shape))
        self.everywhere = np.arange(self.count)
        self.common = json.loads(self.file.attrs["parameters"])
        self.own = self.read("point_parameters")
        self.coordinates = self._find_coordinates()

    def _find_coordinates(self) -> list[Coordinate]:
        found = []
        places = np.indices(self.shape).reshape(len(self.shape), self.count)
        for axis, place in zip(self.axes, places):
            listed = [Coordinate(name, self._load(name)[place]) for name, data in self.file.items()
                      if axis == "point" and data.attrs.get("job_key") and name not in self.axes]
            if any(c.is_numeric and np.isnan(c.values).any() for c in listed):
                listed = [Coordinate("point", self._load("point_label")[place])]
            found += listed or [Coordinate(axis, self._load(axis)[place])]
        return found

    def _load(self, name: str) -> Array:
        data = self.file[name]
        return np.asarray(data.asstr()[()], object) if data.dtype == object else data[...]

    def __contains__(self, name: str) -> bool:
        return name in self.file

    def require(self, name: str, others: Sequence[str] = ()) -> None:
        if name not in self or name.startswith((".", "/")):
            near = difflib.get_close_matches(name, [*self.file, *others], 1)
            raise BadInput(f"{self.path} has no {name}; " + (
                f"did you mean {near[0]}?" if near else "`quench show --list` names its maps"))

    def read(self, name: str) -> Array:
        """A dataset with its axes folded into one."""
        self.require(name)
        values = self._load(name)
        return values.reshape(self.count, *values.shape[len(self.shape):])

    def per_point(self, name: str) -> tuple[Array, Array]:
        """A map and its errors, which may be NaN; or the mean of one number a replica."""
        values = self.read(name).astype(float)
        if self.dimensions(name) == ["replica"]:
            return mean_and_error(values, 1)
        return values, self.read(name + "_error") if name + "_error" in self else values * np.nan

    def at(self, name: str, point: int) -> Array:
        self.require(name)
        index = np.unravel_index(point, self.shape) if self.shape else ()
        return np.asarray(self.file[name][index])

    def dimensions(self, name: str) -> list[str]:
        """Those after the axes."""
        names = [scale[0].name[1:] if len(scale) else "" for scale in self.file[name].dims]
        return names[len(self.shape):] if names[:len(self.shape)] == self.axes else ["?"]

    def flags(self, name: str) -> list[str]:
        return text_of(self.file[name].attrs.get("flag_meanings", "")).split()

    def label(self, name: str) -> str:
        units = text_of(self.file[name].attrs.get("units", ""))
        plain = name.removeprefix("map_")
        units = "ε/k" if plain == "temperature" else units
        for spelled, symbol in SYMBOLS.items():
            units = units.replace(spelled, symbol)
        title = NAMES.get(plain, plain if plain.startswith("n_") else plain.replace("_", " "))
        return title if units in ("", "1") else f"{title} ({units})"

    def parameters(self, point: int) -> dict[str, Any]:
        return {**self.common, **json.loads(self.own[point])}

    def varying(self, points: Array) -> list[Coordinate]:
        return [c for c in self.coordinates if len(c.levels(points)) > 1]

    def describe(self, point: int, coordinates: Sequence[Coordinate]) -> str:
        return ", ".join(word(c.values[point]) if c.name == "point" else
                         f"{c.name} = {word(c.values[point])}" for c in coordinates)

    def groups(self, points: Array, by: Sequence[Coordinate]) -> list[Array]:
        found: dict[tuple[Any, ...], list[int]] = {}
        for point in points:
            found.setdefault(tuple(c.values[point] for c in by), []).append(point)
        return [np.array(group) for group in found.values()]

    def select(self, conditions: str) -> Array:
        points = self.everywhere
        for condition in filter(None, conditions.split(",")):
            name, _, wanted = (part.strip() for part in condition.partition("="))
            if name == "point" and "point" in self.axes:
                place = np.unravel_index(self.everywhere, self.shape)[self.axes.index("point")]
                coordinate = Coordinate(name, place)
            else:
                coordinate = self._coordinate(name)
            if coordinate.is_numeric:
                kept = np.isclose(coordinate.values[points], number(name, wanted), 1e-5, 0)
            else:
                kept = coordinate.values[points] == wanted.lower()
                kept |= coordinate.values[points] == wanted
            if not kept.any():
                raise BadInput(f"no point of {self.path} has {name}={wanted}; there are "
                               + ", ".join(map(word, coordinate.levels(points)[:30])))
            points = points[kept]
        return points

    def _coordinate(self, name: str) -> Coordinate:
        for coordinate in self.coordinates:
            if name in (coordinate.name, self.file[coordinate.name].attrs.get("job_key")):
                return coordinate
        known = [self.parameters(point) for point in self.everywhere]
        for key in sorted({key for own in known for key in own}):
            values = [own.get(key) for own in known]
            if name in (key, key.partition(".")[2]) and list not in map(type, values):
                is_text = any(isinstance(value, str) for value in values)
                return Coordinate(name, np.array(values, object if is_text else float))
        raise BadInput(f"--at: {self.path} has no axis {name}; it has "
                       + (", ".join(c.name for c in self.coordinates) or "none"))

    def usual_map(self) -> str:
        model = self.parameters(0)["model.type"]
        name = {"capsid": "capsid_yield", "lattice-gas": "domain_length", "wca": "pressure",
                "hard-sphere": "pressure", "square-well": "crystal_yield",
                }.get(model, "largest_cluster")
        return name if f"map_{name}" in self else "energy"

    def call(self, *arguments: Any) -> str:
        """Runs the program, and returns what it prints."""
        done = subprocess.run([self.program, *map(str, arguments)], capture_output=True, text=True)
        if done.returncode:
            raise BadInput(done.stderr.strip().removeprefix("quench: "))
        return done.stdout


def number(name: str, text: str) -> float:
    with contextlib.suppress(ValueError):
        if np.isfinite(float(text)):
            return float(text)
    raise BadInput(f"{name} must be a number, such as 0.5, not '{text}'")


@contextlib.contextmanager
def replacing(path: str, source: Result) -> Iterator[Path]:
    """A temporary file, which takes the path's name only when it is complete."""
    target = Path(path)
    if target.is_dir() or (target.exists() and target.samefile(source.path)):
        raise BadInput(f"cannot write over {path}; choose another name with -o")
    temporary = target.with_name(f".{target.name}.{os.getpid()}")
    try:
        temporary.touch()
    except OSError as error:
        raise BadInput(f"cannot write {path}: {error.strerror}; choose another with -o") from None
    try:
        yield temporary
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)
