"""quench refine: spends a budget where it narrows a map's uncertainty most.

Neighbouring points are joined by edges. Halving an edge gains its length times the change along it,
and another replica gains the fall in the point's error times its edges' mean length. Both count
more near the contour. The steps with the most gain for their cost are taken first.
"""
import heapq
import json
import os
import re
from dataclasses import dataclass
from typing import Any, Optional

import numpy as np
from matplotlib import tri

from quench.figures import maps
from quench.files import replacing
from quench.job import PathLike
from quench.result import Array, BadInput, Coordinate, Result

CONTOUR_WEIGHT = 10
MOST_NEW_REPLICAS, MOST_HALVINGS = 8, 2  # beyond these, the map has too little to go on
WHOLE_NUMBERS = ("particles", "max_cluster", "alpha", "side", "edge", "copies", "seed_particles")


@dataclass
class Point:
    values: dict[str, Any]  # by job key
    replicas: int
    seconds: float = np.nan  # of one replica
    level: float = np.nan


@dataclass
class Step:
    """A new point between two others, or with `other` None one more replica."""
    gain: float
    one: Point
    other: Any
    depth: int = 0

    @property
    def seconds(self) -> float:
        return float(np.sqrt(self.one.seconds * (self.other or self.one).seconds))

    def __lt__(self, other: "Step") -> bool:
        return self.gain / self.seconds > other.gain / other.seconds


def edges_of(places: Array) -> list[tuple[int, int]]:
    if np.linalg.matrix_rank(np.c_[places, np.ones(len(places))]) == 3:
        return [(a, b) for a, b in tri.Triangulation(*places.T).edges.tolist()]
    order = np.lexsort(places.T).tolist()
    return list(zip(order, order[1:]))


def first_steps(group: Array, plane: list[Coordinate], points: list[Point], errors: Array,
                contour: float) -> list[Step]:
    rulers = [maps.Ruler(coordinate, group) for coordinate in plane]
    places = np.transpose([r.even(r.coordinate.values[group]) for r in rulers])
    places = (places - places.min(0)) / np.maximum(np.ptp(places, axis=0), 1e-300)
    steps, reach, changes = [], np.zeros((len(group), 2)), np.zeros(len(group))
    for a, b in edges_of(places):
        one, other = points[group[a]], points[group[b]]
        length = float(np.linalg.norm(places[a] - places[b]))
        change = abs(one.level - other.level)
        crosses = (one.level < contour) != (other.level < contour)
        steps.append(Step(length * change * (CONTOUR_WEIGHT if crosses else 1), one, other))
        reach[[a, b]] += length, 1
        changes[[a, b]] = np.maximum(changes[[a, b]], change)
    for k, index in enumerate(group):
        # One replica shows no error. Scatter is largest where the map changes, so guess from that.
        point = points[index]
        error = errors[index] if np.isfinite(errors[index]) else changes[k] / 8
        weight = CONTOUR_WEIGHT if abs(point.level - contour) < 2 * error else 1
        fall = error * (1 - np.sqrt(point.replicas / (point.replicas + 1)))
        steps.append(Step(weight * fall * reach[k, 0] / max(reach[k, 1], 1), point, None))
    return steps


def spend(steps: list[Step], points: list[Point], keys: list[str], seconds: float) -> float:
    """Adds points and replicas, and returns what they cost."""
    heapq.heapify(steps)
    taken, spent = {json.dumps(point.values) for point in points}, 0.0
    while steps:
        step = heapq.heappop(steps)
        one, other = step.one, step.other
        if not step.gain > 0 or spent + step.seconds > seconds:
            continue
        if other is None:
            one.replicas += 1
            if step.depth + 1 < MOST_NEW_REPLICAS:
                decay = (one.replicas / (one.replicas + 1))**1.5
                heapq.heappush(steps, Step(step.gain * decay, one, None, step.depth + 1))
        else:
            middle = {key: float(f"{(one.values[key] + other.values[key]) / 2:.10g}")
                      for key in keys}
            new = Point({**one.values, **middle}, 1, step.seconds)
            if json.dumps(new.values) in taken:
                continue
            taken.add(json.dumps(new.values))
            points.append(new)
            for end in (one, other) if step.depth + 1 < MOST_HALVINGS else ():
                heapq.heappush(steps, Step(step.gain / 8, end, new, step.depth + 1))
        spent += step.seconds
    return spent


def given_keys(result: Result) -> set[str]:
    """Only what the user wrote is written again, so that defaults follow the new points."""
    text = re.sub(r"(^|\s)#.*", "", result.file.attrs["job"]) + "\n"
    changes = result.file.attrs["overrides"].splitlines()
    names = set(re.findall(r"(\w+)[\"']?\s*:", text))
    for change in changes:
        name, _, value = change.partition("=")
        name = name.strip().rpartition(".")[2]
        if name in ("density", "packing_fraction") and value:
            names -= {"density", "packing_fraction"}
        names = names | {name} if value else names - {name}
    keys = {key for point in result.everywhere for key in result.parameters(point)}
    return {key for key in keys - {"run.replicas"} if key.partition(".")[2] in names}


def spell(key: str, value: Any, folder: str) -> str:
    if isinstance(value, list):
        return "{schedule: %s}" % json.dumps(value)
    if isinstance(value, str) and key in ("run.measure", "run.signatures", "run.wavenumbers"):
        return json.dumps(value.split())
    if key in ("system.start", "model.file", "run.laves_weights") and os.path.isfile(value):
        value = os.path.relpath(value, folder)
    return json.dumps(value, ensure_ascii=False)


def job_text(result: Result, keys: set[str], points: list[Point], folder: str) -> str:
    lines = ["# Written by `quench refine`. Run it with --reuse and the result that it refines."]
    for section in "model", "system", "method", "run":
        rows = [f"  {key.partition('.')[2]}: {spell(key, value, folder)}"
                for key, value in result.common.items() if key in keys and value is not None
                and key.startswith(section + ".")]
        lines += [section + ":", *rows] if rows else []
    lines.append("points:")
    for point in points:
        own = [f"{key}: {spell(key, value, folder)}" for key, value in point.values.items()]
        lines.append("  - {%s}" % ", ".join([*own, f"replicas: {point.replicas}"]))
    return "\n".join(lines) + "\n"


def old_points(result: Result, name: str, keys: set[str]) -> list[Point]:
    seconds = np.where(result.read("status") == 2,
                       result.read("seconds") + result.read("analysis_seconds"), 0).sum(1)
    seconds = np.maximum(seconds / np.maximum(result.read("replicas_done"), 1), 1e-6)
    return [Point({key: float(value) if isinstance(value, int) else value
                   for key, value in json.loads(own).items() if key in keys and value is not None},
                  int(replicas), cost, level)
            for own, replicas, cost, level in zip(result.own, result.read("replica_count"), seconds,
                                                  result.read(name))]


def write_refined(result: Result, name: str, budget: float, level: Optional[float],
                  output: str) -> str:
    result.require(name)
    if budget <= 0 or name + "_error" not in result:
        raise BadInput("refine needs a --budget above 0, and a --map that has errors")
    keys = given_keys(result)
    points = old_points(result, name, keys)
    known = np.flatnonzero(np.isfinite(result.read(name)))
    varying = result.varying(known)
    plane = sorted((c for c in varying if c.is_numeric and c.name not in WHOLE_NUMBERS),
                   key=lambda c: -len(c.levels(known)))[:2]
    if not plane:
        raise BadInput(f"{name} of {result.path} needs at least two values along a continuous "
                       "axis; run a grid first, choose another --map, or raise run.replicas "
                       "yourself")
    levels = result.read(name)[known]
    contour = 0.7 if name == "map_crystal_yield" else (levels.min() + levels.max()) / 2
    contour = contour if level is None else level
    others = [c for c in varying if c.name not in [p.name for p in plane]]
    steps = [step for group in result.groups(known, others) for step in
             first_steps(group, plane, points, result.cells(name)["error"], contour)]
    useful = [step.seconds for step in steps if step.gain > 0]
    tasks = sum(point.replicas for point in points)
    spent = spend(steps, points, [result.file[c.name].attrs["job_key"] for c in plane], budget)
    if not useful:
        raise BadInput(f"{name} is the same at all neighbouring points and replicas, so nothing "
                       "tells where to refine; choose another --map, or widen the grid")
    if not spent:
        raise BadInput("the budget is too small for any useful trajectory; the cheapest takes "
                       f"{min(useful) / 3600:.2g} core-hours")
    if os.path.isfile(output) and os.path.getsize(output):
        raise BadInput(f"{output} exists, and may be the job of a result; choose another name "
                       "with -o, or remove it")
    with replacing(output, result.path) as path:
        path.write_text(job_text(result, keys, points, os.path.dirname(output) or "."), "utf-8")
    added = len(points) - result.count
    return (f"{added} new points and {sum(p.replicas for p in points) - tasks - added} more "
            f"replicas, for about {spent / 3600:.3g} core-hours. Next: quench run {output} --reuse "
            f"{result.path}")


def refine(path: PathLike, output: PathLike, budget: float, *, map: Optional[str] = None,
           level: Optional[float] = None) -> str:
    """Writes a job that spends `budget` core-hours where a result's map is least certain, above all
    near the contour `level`. Returns a sentence that says what it adds."""
    with Result(path, may_fall_back=False) as result:
        name = "map_" + (map or result.usual_map).removeprefix("map_")
        return write_refined(result, name, 3600 * budget, level, os.fspath(output))
