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
SYMBOLS = {"sigma": "σ", "epsilon": "ε", "tau": "τ", "t0": "t₀", "^-3": "⁻³", "^3": "³", "^2": "²"}
NAMES = {"lambda": "range λ", "temperature": "temperature",
         "crystal_yield": "crystal yield f_c, high in dense fluids too"}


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


def read_records(descriptor: int) -> dict[str, bytes]:
    """What the program has worked out: see src/cli/python_input.h."""
    records = {}
    with open(descriptor, "rb") as file:
        file.seek(0)
        while line := file.readline():
            name, _, size = line.decode().rpartition(" ")
            records[name] = file.read(int(size))
    return records


class Result:
    """The program has checked the file, and chosen the points and the moment."""

    def __init__(self, path: str, program: str, descriptor: int) -> None:
        self.path, self.program = path, program
        self.file = h5py.File(path, "r")
        self.axes = [scale[0].name[1:] for scale in self.file["status"].dims][:-1]
        records = read_records(descriptor)
        self.texts = {name.removeprefix("text:"): content.decode(errors="replace")
                      for name, content in records.items() if name.startswith("text:")}
        self.cell_type = np.dtype([(field, float) for field in self.texts["fields"].split()])
        self.maps = {name.removeprefix("cells:"): np.frombuffer(content, self.cell_type)
                     for name, content in records.items() if name.startswith("cells:")}
        self.usual_map = self.texts["usual_map"]
        self.moment = self.texts["moment"]  # "end", "time" or "finished length"
        self.chosen = np.flatnonzero(np.frombuffer(records["chosen"], bool))
        self.replica = int(np.frombuffer(records["replica"], np.uintp)[0])
        self.sample = np.frombuffer(records["sample"], np.uintp).astype(int)  # of each point
        self.done = np.frombuffer(records["done"])  # replicas that have reached it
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

    def cells(self, name: str) -> Array:
        """A map, with the fields of the program's struct quench_map_cell. Another dataset with one
        number per point or per replica is made into one."""
        if name in self.maps:
            return self.maps[name]
        self.require_at_moment(name)
        cells = np.full(self.count, np.nan, self.cell_type)
        values = self.read(name).astype(float).reshape(self.count, -1)
        cells["value"], cells["error"] = mean_and_error(values, 1)
        cells["done"], cells["wanted"] = self.read("replicas_done"), self.read("replica_count")
        return cells

    def is_whole_run(self, name: str) -> bool:
        """Whether a dataset, a map or a figure exists only at the end of a run."""
        sources = name, name.removeprefix("map_"), name.removeprefix("map_").removesuffix("_error")
        return not any(each in self and "sample" in self.dimensions(each) for each in sources)

    def remark(self, name: str) -> str:
        """Which time it is shown at, unless that is simply the end."""
        if self.moment != "end" and self.is_whole_run(name):
            return f"{name.removeprefix('map_')} {self.texts['whole_run']}"
        return self.texts["when"]

    def require_at_moment(self, name: str) -> None:
        if self.moment == "time" and self.is_whole_run(name):
            raise BadInput(self.remark(name))

    def place(self, point: int) -> tuple[Any, ...]:
        """Its index along each axis."""
        return tuple(np.unravel_index(point, self.shape)) if self.shape else ()

    def at(self, name: str, point: int) -> Array:
        self.require(name)
        return np.asarray(self.file[name][self.place(point)])

    def history(self, name: str, point: int) -> Array:
        """A series of one number, up to the moment."""
        return self.at(name, point)[..., :self.sample[point] + 1]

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
