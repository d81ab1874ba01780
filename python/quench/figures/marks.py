"""The marks that qualify a map's values, for figures and the report alike."""
from typing import Any, NamedTuple

import numpy as np

from quench.figures import style
from quench.figures.ticks import decimal
from quench.result import Array

MOST_COUNTS = 150  # points of a panel, up to which "2/3" or an upper bound may stand at a mark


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
             Mark("no replica has a value", "s", "□",
                  ~known & (cells["done"] > 0) & ~np.isfinite(cells["bound"])),
             Mark("no event: 95% upper bound", "v", "▽", np.isfinite(cells["bound"])),
             Mark("the average still drifts", ">", "▷", cells["drifting"] > 0)]
    return [mark for mark in found if mark.where.any()]


def draw(axis: Any, x: Array, y: Array, cells: Array, has_flags: bool = False) -> None:
    """Where there is room, also writes how many replicas stand behind a value, or its bound."""
    room = style.room_in(axis) / max(len(np.unique(x[np.isfinite(x)])), np.sqrt(len(x)), 1)
    size, is_marked = float(np.clip(1.2 * room, 2, 5)), np.zeros(len(x), bool)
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
            text = decimal(float(f"{cell['bound']:.0e}")) if room >= 5 else ""
        elif room >= 2.5 and 0 < cell["support"] and (
                cell["support"] < cell["done"] or (has_flags and cell["done"] > 1)):
            text = f"{cell['support']:.0f}/{cell['done']:.0f}"
        if text:
            axis.annotate(text, (x[k], y[k]), (0, -float(is_marked[k]) * (size / 2 + 1.5)),
                          va="top" if is_marked[k] else "center", ha="center", in_layout=False,
                          textcoords="offset points", fontsize="x-small",
                          bbox={"fc": "w", "ec": "none", "alpha": 0.7, "pad": 0.5})
