"""The marks that qualify a map's values, for figures and the report alike."""
from typing import Any, NamedTuple

import numpy as np

from quench_tools.result import Array

MOST_COUNTS = 150  # points of a panel that have room for "2/3" beside their marks


class Mark(NamedTuple):
    label: str
    marker: str  # Matplotlib's
    glyph: str  # the report's
    where: Array


def marks_of(cells: Array, has_flags: bool) -> list[Mark]:
    """Those that some point has."""
    is_tied, known = cells["tied"] > 0, ~np.isnan(cells["value"])
    found = [Mark("replicas disagree" if has_flags else "only some replicas have a value", "o", "○",
                  known & (cells["support"] < cells["done"]) & ~is_tied),
             Mark("a tie", "D", "◇", is_tied),
             Mark("no replica has a value", "s", "□", ~known & (cells["done"] > 0)),
             Mark("no event: 95% upper bound", "v", "▽", np.isfinite(cells["bound"])),
             Mark("the average still drifts", ">", "▷", cells["drifting"] > 0)]
    return [mark for mark in found if mark.where.any()]


def draw(axis: Any, x: Array, y: Array, cells: Array, has_flags: bool = False) -> None:
    """Also writes how many of the finished replicas stand behind a value, if there is room."""
    size = float(np.clip(90 / np.sqrt(len(x)), 2, 6))
    for mark in marks_of(cells, has_flags):
        placed = mark.where & np.isfinite(x + y)
        if placed.any():
            axis.plot(x[placed], y[placed], mark.marker, ms=size, mfc="w", mec="k", mew=0.7,
                      label=mark.label, zorder=4)
    is_counted = (cells["support"] < cells["done"]) | (has_flags & (cells["done"] > 1))
    for k in np.flatnonzero(is_counted & np.isfinite(x + y) & (len(x) <= MOST_COUNTS)):
        axis.annotate(f"{cells['support'][k]:.0f}/{cells['done'][k]:.0f}", (x[k], y[k]),
                      (0, -size / 2 - 3), textcoords="offset points", ha="center", va="top",
                      fontsize=7 if len(x) <= 50 else 5,
                      bbox={"fc": "w", "ec": "none", "alpha": 0.7, "pad": 0.6})
