"""quench report: one HTML file with the maps, series and last frames inside it."""
import base64
import html
import json
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np

from quench.figures import frames, maps, marks, style
from quench.result import Array, BadInput, Result, replacing, text_of

# As base64, these make at most 27 MB.
SERIES_BYTES, FRAME_BYTES = 9_000_000, 8_400_000
MAP_BYTES = 2_500_000
PARTICLE_BYTES, MOST_SHOWN, FEWEST_SAMPLES, MOST_POINTS = 7, 20_000, 12, 20_000
MISSING = 65535


def encode(values: Array, kind: str) -> str:
    return base64.b64encode(np.ascontiguousarray(values, kind).tobytes()).decode()


def pack(values: Array) -> dict[str, str]:
    """16 bits a number, on a scale of its own for each point."""
    flat = values.reshape(len(values), -1).astype(float)
    known = np.isfinite(flat)
    low = np.where(known.any(1), np.where(known, flat, np.inf).min(1), 0)
    span = np.where(known.any(1), np.where(known, flat, -np.inf).max(1) - low, 0)
    steps = (flat - low[:, None]) / np.where(span > 0, span, 1)[:, None] * (MISSING - 1)
    return {"low": encode(low, "<f4"), "span": encode(span, "<f4"),
            "steps": encode(np.where(known, np.round(steps), MISSING), "<u2")}


def about(result: Result, name: str) -> dict[str, Any]:
    attributes = result.file[name].attrs
    return {"label": result.label(name), "flags": result.flags(name),
            "help": text_of(attributes.get("description", attributes["long_name"]))}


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


def map_of(result: Result, name: str) -> dict[str, Any]:
    dataset = f"map_{name}"
    cells, flags = result.cells(dataset), result.flags(dataset)
    found = {**about(result, dataset), "colours": style.flag_colours(flags),
             "isShare": maps.is_share(name), "remark": result.remark(dataset),
             "caveat": result.texts.get(dataset, ""),
             "values": encode(maps.coloured_values(cells), "<f4"),
             "bounds": encode(cells["bound"], "<f4"),
             "errors": encode(cells["error"], "<f4"), "done": encode(cells["done"], "<f4"),
             "support": encode(cells["support"], "<f4"),
             "marks": [{"label": mark.label, "glyph": mark.glyph, "where": encode(mark.where, "u1")}
                       for mark in marks.marks_of(cells, bool(flags))]}
    if name in result:
        own = result.read(name)
        found["replicas"] = encode(own[result.everywhere, :, result.sample] if own.ndim == 3
                                   else own, "<f4")
    return found


def maps_of(result: Result) -> dict[str, Any]:
    names = by_importance(result, [name.removeprefix("map_") for name in result.maps])
    each = 4 * (6 * result.count + result.file["status"].size)
    return {name: map_of(result, name) for name in names[:max(1, MAP_BYTES // each)]}


def packed_frame(result: Result, point: int, replica: int, most: int) -> dict[str, Any]:
    """Of a frame with more than `most` particles, a block from its middle."""
    frame = frames.frame_of(result, point, replica)
    if frame is None:
        return {"missing": frames.why_no_frame(result, point, replica)}
    shares = frame.positions / frame.box
    outward = abs(shares - 0.5)[:, :2 if frame.is_flat else 3].max(1)
    shown = np.sort(np.argsort(outward)[:most])
    kinds = frame.classes + 8 * np.round(31 * frame.diameters / frame.diameters.max(initial=1))
    return {"box": frame.box.tolist(), "flat": frame.is_flat, "count": len(shares),
            "time": frame.time,
            "places": encode(np.round(shares[shown] * MISSING), "<u2"),
            "kinds": encode(kinds[shown], "u1")}


def frames_of(result: Result) -> list[list[Any]]:
    """Of all replicas if they fit, else of the first."""
    replicas = result.file["status"].shape[-1]
    each = PARTICLE_BYTES * min(int(result.read("particle_count").max()), MOST_SHOWN) + 100
    replicas = replicas if result.count * replicas * each <= FRAME_BYTES else 1
    most = min(MOST_SHOWN, (FRAME_BYTES // (result.count * replicas) - 100) // PARTICLE_BYTES)
    with ThreadPoolExecutor(min(8, os.cpu_count() or 1)) as pool:
        return list(pool.map(lambda point: [packed_frame(result, point, replica, most)
                                            for replica in range(replicas)], range(result.count)))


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
        sides.append({"label": result.label(ruler.coordinate.name), "levels": ruler.levels,
                      "places": ((ruler.even(ruler.places) - edges[0]) / np.ptp(edges)).tolist()})
    return {"sides": sides, "cells": encode(cells, "<f4"),
            "slices": [{"name": result.describe(group[0], others), "points": group.tolist()}
                       for group in result.groups(result.everywhere, others)],
            "names": [result.describe(point, result.coordinates) for point in result.everywhere]}


def cost_of(result: Result) -> str:
    attributes = result.file.attrs
    return (f"{attributes['tasks_done']:.0f} of {attributes['tasks']:.0f} tasks done, "
            f"{attributes['tasks_failed']:.0f} failed; "
            f"{np.nansum(result.read('moves')):.3g} moves in "
            f"{attributes['core_hours']:.3g} core-hours. Quench {attributes['version']} "
            f"({attributes['commit']}), {attributes['vector_path']}.")


def run(result: Result, options: dict[str, str]) -> None:
    if result.count > MOST_POINTS or result.file["status"].size > 10 * MOST_POINTS:
        raise BadInput(f"a report holds up to {MOST_POINTS} points and {10 * MOST_POINTS} "
                       "trajectories; use `quench plot`")
    with replacing(options["output"], result) as path:
        series, kept = series_of(result)
        clock = "time" if np.nanmax(result.read("time")) > 0 else "sweeps"
        data = {"replicas": result.file["status"].shape[-1], "samples": len(kept),
                "clock": result.label(clock), "logTime": result.common.get("run.spacing") == "log",
                "times": encode(result.read(clock)[:, kept], "<f4"), "series": series,
                "maps": maps_of(result), "layout": layout_of(result), "frames": frames_of(result),
                "status": encode(np.nan_to_num(result.read("status")), "u1"),
                "wanted": result.read("replica_count").tolist(),
                "classes": list(zip(frames.CLASSES, frames.CLASS_COLOURS)),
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
            script="".join((page / name).read_text("utf-8") for name in ("draw.js", "report.js"))),
            "utf-8", errors="replace")
