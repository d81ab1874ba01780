"""quench report: one HTML file with the maps, series and frames inside it."""
import html
import json
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np

from quench import _view
from quench.figures import films, maps, marks, style
from quench.figures.absence import why_empty
from quench.figures.films import MISSING, encode
from quench.files import replacing
from quench.job import PathLike
from quench.result import Array, BadInput, Result

# As base64, these and the frames make at most 27 MB.
SERIES_BYTES, MAP_BYTES = 9_000_000, 2_500_000
FEWEST_SAMPLES, MOST_POINTS = 12, 20_000
SCRIPTS = ("draw.js", "particles.js", "report.js")


def pack(values: Array) -> dict[str, str]:
    """16 bits per number, on a scale of its own for each point."""
    flat = values.reshape(len(values), -1).astype(float)
    known = np.isfinite(flat)
    low = np.where(known.any(1), np.where(known, flat, np.inf).min(1), 0)
    span = np.where(known.any(1), np.where(known, flat, -np.inf).max(1) - low, 0)
    steps = (flat - low[:, None]) / np.where(span > 0, span, 1)[:, None] * (MISSING - 1)
    return {"low": encode(low, "<f4"), "span": encode(span, "<f4"),
            "steps": encode(np.where(known, np.round(steps), MISSING), "<u2")}


def about(result: Result, name: str) -> dict[str, Any]:
    return {"label": result.label(name, False), "flags": result.flags(name),
            "help": result.description(name)}


def by_importance(result: Result, names: list[str]) -> list[str]:
    first = [result.usual_map, "regime", "energy", "n_200", "largest_cluster", "nucleation_time"]
    return sorted(names, key=lambda name: first.index(name) if name in first else len(first))


def series_of(result: Result) -> tuple[dict[str, Any], Array]:
    """As many as fit, and the samples that are kept of them."""
    names = by_importance(result, [name for name in result.file
                                   if result.dimensions(name) == ["replica", "sample"]])
    tasks, samples = result.file["status"].size, int(result.sample.max()) + 1
    fitting = SERIES_BYTES // (2 * tasks * (len(names) + 1))
    kept = np.unique(np.linspace(0, samples - 1, min(samples, 1000, max(fitting, FEWEST_SAMPLES)))
                     .round().astype(int))
    names = names[:max(1, (SERIES_BYTES - 4 * result.count * len(kept)) // (2 * tasks * len(kept)))]
    return {name: {**about(result, name), **pack(result.read(name)[..., kept])}
            for name in names}, kept


def curves_of(result: Result) -> dict[str, Any]:
    """The series against time; or, of a rate, the chance of reaching each size."""
    if "rate" in result:
        sizes = result.file["size"][...]
        most = max(2, SERIES_BYTES // (6 * result.file["status"].size))
        kept = np.unique(np.linspace(0, len(sizes) - 1, min(most, 1000)).round().astype(int))
        with np.errstate(all="ignore"):
            chances = np.log10(result.read("reach_probability")[..., kept])
        series = {"reach_probability": {"label": "log₁₀ probability of reaching the size",
                                        **pack(chances)}}
        clock, times = "size", np.tile(sizes[kept], (result.count, 1))
    else:
        series, kept = series_of(result)
        clock = "time" if np.nanmax(result.read("time")) > 0 else "sweeps"
        times = result.read(clock)[:, kept]
    return {"samples": len(kept), "clock": result.label(clock, False), "series": series,
            "timed": clock != "size", "times": encode(times, "<f4"),
            "logTime": result.common.get("run.spacing") == "log"}


def map_of(result: Result, name: str) -> dict[str, Any]:
    dataset = f"map_{name}"
    cells, flags = result.cells(dataset), result.flags(dataset)
    is_log = name in ("rate", "flux")  # which span more decades than 32 bits hold

    def numbers(values: Array) -> str:
        with np.errstate(all="ignore"):
            return encode(np.log10(values) if is_log else values, "<f4")

    errors = cells["error"] / cells["value"] / np.log(10) if is_log else cells["error"]
    found = {**about(result, dataset), "colours": style.flag_colours(flags),
             "isShare": maps.is_share(name), "remark": result.remark(dataset),
             "caveat": _view.caveat(dataset).replace("f_c", "the crystal yield"),
             "values": numbers(maps.coloured_values(cells)),
             "bounds": numbers(cells["bound"]),
             "errors": encode(errors, "<f4"), "done": encode(cells["done"], "<f4"),
             "support": encode(cells["support"], "<f4"),
             "marks": [{"label": mark.label, "glyph": mark.glyph, "where": encode(mark.where, "u1")}
                       for mark in marks.marks_of(cells, bool(flags))]}
    if not np.isfinite(np.fmax(cells["value"], cells["bound"])).any():
        found["empty"] = why_empty(result, dataset, result.everywhere)
    if name in result:
        own = result.read(name)
        found["replicas"] = numbers(own[result.everywhere, :, result.sample] if own.ndim == 3
                                    else own)
    found["label"] = "log₁₀ " * is_log + result.label(dataset, False)
    return found


def maps_of(result: Result) -> dict[str, Any]:
    names = by_importance(result, result.map_names())
    each = 4 * (6 * result.count + result.file["status"].size)
    return {name: map_of(result, name) for name in names[:max(1, MAP_BYTES // each)]}


def layout_of(result: Result) -> dict[str, Any]:
    """Where each point lies: its slice, and its cell as shares of the map's sides."""
    plane, others = maps.plane_of(result, result.everywhere)
    rulers = [maps.Ruler(coordinate, result.everywhere) for coordinate in plane]
    cells = np.tile([0.0, 1.0, 0.0, 1.0], (result.count, 1))
    sides = []
    for k, ruler in enumerate(rulers):
        edges = ruler.even(ruler.edges())
        index = ruler.index(result.everywhere)
        shares = (edges - edges[0]) / np.ptp(edges)
        cells[:, 2 * k:2 * k + 2] = np.c_[shares[index], shares[index + 1]]
        sides.append({"label": result.label(ruler.coordinate.name, False),
                      "levels": ruler.levels,
                      "places": ((ruler.even(ruler.places) - edges[0]) / np.ptp(edges)).tolist()})
    return {"sides": sides, "cells": encode(cells, "<f4"),
            "slices": [{"name": result.describe(group[0], others, False), "points": group.tolist()}
                       for group in result.groups(result.everywhere, others)],
            "names": [result.describe(point, result.coordinates, False)
                      for point in result.everywhere]}


def cost_of(result: Result) -> str:
    attributes = result.file.attrs
    return (f"{attributes['tasks_done']:.0f} of {attributes['tasks']:.0f} tasks done, "
            f"{attributes['tasks_failed']:.0f} failed; "
            f"{np.nansum(result.read('moves')):.3g} moves in "
            f"{attributes['core_hours']:.3g} core-hours. Quench {attributes['version']} "
            f"({attributes['commit']}), {attributes['vector_path']}.")


def write_report(result: Result, output: PathLike) -> None:
    if result.count > MOST_POINTS or result.file["status"].size > 10 * MOST_POINTS:
        raise BadInput(f"a report holds up to {MOST_POINTS} points and {10 * MOST_POINTS} "
                       "trajectories; use `quench plot`")
    with replacing(output, result.path) as path:
        data = {"replicas": result.replicas, **curves_of(result),
                "maps": maps_of(result), "layout": layout_of(result),
                "frames": films.films_of(result),
                "status": encode(np.nan_to_num(result.read("status")), "u1"),
                "wanted": result.read("replica_count").tolist(),
                "colours": style.COLOURS,
                "ramp": [matplotlib.colors.to_hex(colour) for colour in
                         matplotlib.colormaps["viridis"](np.linspace(0, 1, 64))]}
        page = Path(__file__).with_name("page")
        changes = result.file.attrs["overrides"].splitlines()
        overrides = "".join(f"\n--set {change}" for change in changes)
        path.write_text((page / "report.html").read_text("utf-8").format(
            title=html.escape(Path(result.path).name), cost=html.escape(cost_of(result)),
            job=html.escape(result.file.attrs["job"] + overrides),
            style=(page / "report.css").read_text("utf-8"),
            data=json.dumps(data).replace("<", "\\u003c"),
            script="".join((page / name).read_text("utf-8") for name in SCRIPTS)),
            "utf-8", errors="replace")


def report(path: PathLike, output: PathLike) -> None:
    """Writes a result file as one interactive page that works offline, as `quench report` does."""
    with Result(path) as result:
        write_report(result, output)
