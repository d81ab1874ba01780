"""The marks that qualify a map's values, for figures and the report alike."""
from typing import Any, NamedTuple

import numpy as np

from quench.result import Array

# The points of a panel that leave room for "2/3", or for an upper bound, beside their marks.
MOST_COUNTS, MOST_BOUNDS = 150, 25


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
    """Where there is room, also writes how many replicas stand behind a value, or its bound."""
    size, is_marked = float(np.clip(90 / np.sqrt(len(x)), 2, 6)), np.zeros(len(x), bool)
    is_placed = np.isfinite(x + y)
    for mark in marks_of(cells, has_flags):
        where = mark.where & is_placed
        is_marked |= where
        if where.any():
            axis.plot(x[where], y[where], mark.marker, ms=size, mfc="w", mec="k", mew=0.7,
                      label=mark.label, zorder=4)
    for k in np.flatnonzero(is_placed & (len(x) <= MOST_COUNTS)):
        cell, text = cells[k], ""
        if np.isfinite(cell["bound"]):
            text = f"{cell['bound']:.1e}" if len(x) <= MOST_BOUNDS else ""
        elif cell["support"] < cell["done"] or (has_flags and cell["done"] > 1):
            text = f"{cell['support']:.0f}/{cell['done']:.0f}"
        axis.annotate(text, (x[k], y[k]), (is_marked[k] * (size / 2 + 3), 0), va="center",
                      textcoords="offset points", ha="left" if is_marked[k] else "center",
                      fontsize=7 if len(x) <= MOST_BOUNDS else 5, visible=bool(text),
                      bbox={"fc": "w", "ec": "none", "alpha": 0.7, "pad": 0.6})
