"""A result file as a flat list of points."""
import difflib
import json
import math
import os
import warnings
from dataclasses import dataclass
from typing import Any, Optional, Sequence

import numpy as np

from quench import _view, labels
from quench._library import Array, copied
from quench.errors import BadInput
from quench.job import PathLike
from quench.labels import word

__all__ = ["Array", "BadInput", "Coordinate", "Result", "mean_and_error", "text_of", "word"]


@dataclass(eq=False)
class Coordinate:
    """Something that differs between points: an axis, or any other parameter."""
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


def mean_and_error(values: Array, axis: int = 0) -> tuple[Array, Array]:
    """Over replicas, leaving NaN out."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)
        count = np.sum(~np.isnan(values), axis)
        return np.nanmean(values, axis), np.nanstd(values, axis, ddof=1) / np.sqrt(count)


class Result:
    """With the points that the conditions `at` choose, at a time or at the end. While an extension
    is unfinished, the end may fall back to the last finished length."""

    def __init__(self, path: PathLike, at: Sequence[str] = (), time: Optional[float] = None,
                 may_fall_back: bool = True) -> None:
        self.path, self.time = os.fspath(path), time
        self.view = _view.View(self.path)
        self.file = self.view.file
        self._cells: dict[str, Array] = {}
        try:
            self._choose(at, may_fall_back)
        except BaseException:
            self.view.close()
            raise

    def _choose(self, at: Sequence[str], may_fall_back: bool) -> None:
        choice = self.view.choose(at, math.nan if self.time is None else self.time, may_fall_back)
        self.axes = _view.dimension_names(self.file["status"])[:-1]
        *self.shape, self.replicas = self.file["status"].shape
        self.count = self.view.points
        self.everywhere = np.arange(self.count)
        self.usual_map = text_of(choice.usual_map)
        self.moment = text_of(choice.moment)  # "end", "time" or "finished length"
        self.when, self._whole_run = text_of(choice.when), text_of(choice.whole_run)
        self.chosen = np.flatnonzero(copied(choice.is_chosen, (self.count,), bool))
        self.sample = copied(choice.sample, (self.count,), np.uintp).astype(int)  # of each point
        self.done = copied(choice.done, (self.count,))  # replicas that have reached it
        self.common = json.loads(self.file.attrs["parameters"])
        self.own = self.read("point_parameters")
        self.coordinates = self._find_coordinates()

    def __enter__(self) -> "Result":
        return self

    def __exit__(self, *_: object) -> None:
        self.view.close()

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

    def coordinate(self, name: str) -> Coordinate:
        """An axis or any resolved parameter, by its name or job key; NaN where it is not set."""
        for each in self.coordinates:
            if name in (each.name, self.file[each.name].attrs.get("job_key")):
                return each
        own = [self.parameters(point) for point in self.everywhere]
        keys = list(dict.fromkeys(key for values in own for key in values))
        found = [key for key in keys if name in (key, key.partition(".")[2], key.replace(".", "_"))]
        if len(found) != 1:
            near = found or difflib.get_close_matches(name, [k.partition(".")[2] for k in keys], 1)
            raise BadInput(f"{self.path} has no single parameter {name}; " + (
                f"did you mean {' or '.join(near)}?" if near else
                f"its points differ in {', '.join(c.name for c in self.coordinates) or 'none'}"))
        values = [each.get(found[0]) for each in own]
        short = found[0].partition(".")[2].replace("type", found[0].replace(".", "_"))
        if all(value is None or isinstance(value, (int, float)) for value in values):
            return Coordinate(short, np.array(values, float))
        words = ["unset" if value is None else word(value) for value in values]
        return Coordinate(short, np.array(words, object))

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

    def map_names(self) -> list[str]:
        """Without map_, and without the errors and other parts that go with them."""
        names = [name[4:] for name in self.file if name.startswith("map_")]
        parts = {f"{name}_{part}" for name in names
                 for part in ("error", "agreement", "tied", "bound")}
        return [name for name in names if name not in parts]

    def cells(self, name: str) -> Array:
        """A map, with the fields of the program's struct quench_map_cell. Another dataset with one
        number per point or per replica is made into one."""
        self.require(name)
        self.require_at_moment(name)
        if name.startswith("map_"):
            if name not in self._cells:
                self._cells[name] = self.view.cells(name)
            return self._cells[name]
        cells = np.full(self.count, np.nan, _view.CELL)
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
            return f"{name.removeprefix('map_')} {self._whole_run}"
        return self.when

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

    def description(self, name: str) -> str:
        attributes = self.file[name].attrs
        return text_of(attributes.get("description", attributes.get("long_name", "")))

    def label(self, name: str, is_typeset: bool = True) -> str:
        units = text_of(self.file[name].attrs.get("units", "")) if name in self else ""
        return labels.quantity(name, "epsilon/k" if name == "temperature" else units, is_typeset)

    def parameters(self, point: int) -> dict[str, Any]:
        return {**self.common, **json.loads(self.own[point])}

    def varying(self, points: Array) -> list[Coordinate]:
        return [c for c in self.coordinates if len(c.levels(points)) > 1]

    def describe(self, point: int, coordinates: Sequence[Coordinate],
                 is_typeset: bool = True) -> str:
        text = ", ".join(labels.condition(c.name, c.values[point], is_typeset) for c in coordinates)
        return labels.Markup(text) if is_typeset else text

    def groups(self, points: Array, by: Sequence[Coordinate]) -> list[Array]:
        found: dict[tuple[Any, ...], list[int]] = {}
        for point in points:
            found.setdefault(tuple(c.values[point] for c in by), []).append(point)
        return [np.array(group) for group in found.values()]
