#!/usr/bin/python3
"""Draw Figs. 4, 9b and 12 of Haxton et al., and the README's picture, from a yield map.

    PYTHONPATH=python tools/validation/yield_map.py yield-map.h5 docs/validation

The map must have one replica per point. The folder receives the figures, and must already hold
crystals.csv, from which the melting points of a compact crystal are taken.
"""
import argparse
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import quench
from matplotlib import patheffects
from matplotlib.figure import Figure
from quench.figures.maps import BOUNDARIES
from quench.result import Array

HIGH_YIELD = 0.7
PICTURED = ("gas", "one-step", "two-step", "partly-crystalline", "liquid", "amorphous-drop", "gel")
# The paper's own examples, in its Figs. 10 and 11.
EXAMPLES = {"liquid": {"lambda": 0.2, "temperature": 0.54},
            "gel": {"lambda": 0.27, "temperature": 0.3}}
OUTLINED = [patheffects.withStroke(linewidth=2.2, foreground="k")]


def melting_points(table: Path) -> Array:
    """Rows of lambda and the temperature at which n_423 + n_424 of an fcc cluster falls to 1."""
    rows: Any = np.genfromtxt(table, delimiter=",", names=True, dtype=None, encoding="utf-8")
    rows = rows[rows["start"] == "fcc-cluster"]
    points = []
    for width in np.unique(rows["lambda"]):
        column = np.sort(rows[rows["lambda"] == width], order="temperature")
        order = column["map_n_423"] + column["map_n_424"]
        for k in np.flatnonzero((order[:-1] >= 1) & (order[1:] < 1))[-1:]:
            pair = [k + 1, k]
            points.append([width, np.interp(1, order[pair], column["temperature"][pair])])
    return np.array(points)


def draw_map(data: Any, name: str, axis: Any, title: str, **options: Any) -> None:
    """Without a legend, which would be the same under every panel."""
    quench.plot(data, name, ax=axis, title=title, **options)
    if axis.get_legend():
        axis.get_legend().remove()


def add_legend(figure: Figure, axis: Any) -> None:
    figure.legend(*axis.get_legend_handles_labels(), loc="lower center", ncol=2, frameon=False)
    figure.get_layout_engine().set(rect=(0, 0.25 / figure.get_figheight(), 1,
                                         1 - 0.25 / figure.get_figheight()))


def figure_4(data: Any, melting: Array) -> Figure:
    figure = Figure((9.5, 3), layout="constrained")
    axes = figure.subplots(1, 3)
    for axis, power in zip(axes, (5, 4, 3)):
        draw_map(data, "crystal_yield", axis, f"after $10^{power}\\,t_0$", time=10.0**power)
    _, colour, _ = BOUNDARIES["boundary_finite_crystal"]
    axes[0].plot(*melting.T, "s-", ms=3, color=colour, path_effects=OUTLINED,
                 label="a compact fcc crystal melts")
    add_legend(figure, axes[0])
    return figure


def figure_9b(data: Any) -> Figure:
    figure = Figure((4.2, 3.2), layout="constrained")
    axis = figure.subplots()
    draw_map(data, "n_200_max", axis, f"points with $f_c > {HIGH_YIELD}$")
    cells = axis.collections[0]
    is_low = data.map_crystal_yield.transpose("temperature", "lambda").values <= HIGH_YIELD
    cells.set_array(np.ma.masked_where(is_low.ravel(), cells.get_array().ravel()))
    add_legend(figure, axis)
    return figure


def figure_12(data: Any) -> Figure:
    figure = Figure((9.5, 7.8), layout="constrained")
    axes = figure.subplots(3, 3).ravel()
    names = ("crystal_yield", "n_323_max", "n_434_max", "n_545_max", "n_555_max",
             "nucleation_time", "n_200_max", "ordered_fraction")
    for axis, name, title in zip(axes, names, [*(f"({x})" for x in "abcdefg"), "not in the paper"]):
        draw_map(data, name, axis, title)
    axes[-1].set_axis_off()
    axes[-1].legend(*axes[0].get_legend_handles_labels(), loc="center", frameon=False)
    return figure


def typical_point(is_regime: Array) -> tuple[int, ...]:
    """The cell of a regime that is nearest to the mean of its cells."""
    cells = np.argwhere(is_regime)
    return tuple(cells[np.argmin(((cells - cells.mean(0))**2).sum(1))])


def overview(data: Any) -> Figure:
    """The yield and the regimes, over the last frame of a typical point of each regime."""
    regimes = data.map_regime.transpose("lambda", "temperature")
    numbers = dict(zip(regimes.flag_meanings.replace("_", "-").split(), regimes.flag_values))
    shown = [name for name in PICTURED if (regimes == numbers[name]).any()]
    figure = Figure((9.5, 6), layout="constrained")
    top, bottom, key = figure.subfigures(3, 1, height_ratios=(12, 6, 1))
    left, right = top.subplots(1, 2)
    draw_map(data, "crystal_yield", left, "How much crystallises")
    quench.plot(data, "regime", ax=right, title="How the run ends")
    handles = right.get_legend().legendHandles
    right.legend(handles, [handle.get_label() for handle in handles], loc="upper left",
                 bbox_to_anchor=(1.02, 1), frameon=False)
    for axis, name, letter in zip(bottom.subplots(1, len(shown)), shown, "ABCDEFG"):
        point = regimes[typical_point((regimes == numbers[name]).values)]
        at = {key: float(point[key]) for key in ("lambda", "temperature")}
        if name in EXAMPLES and regimes.sel(EXAMPLES[name]) == numbers[name]:
            at = EXAMPLES[name]
        quench.plot(data, "snapshot", ax=axis, at=at)
        axis.set_title(f"{letter}: {name}", fontsize="medium")
        handles = axis.get_legend().legendHandles
        axis.get_legend().remove()
        for panel in left, right:
            panel.text(*at.values(), letter, ha="center", va="center_baseline", color="w",
                       weight="bold", path_effects=OUTLINED)
    key.legend(handles, [handle.get_label() for handle in handles], loc="center",
               ncol=len(handles), frameon=False)
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("result", type=Path)
    parser.add_argument("folder", type=Path)
    given = parser.parse_args()
    matplotlib.rcParams["font.size"] = 9
    with quench.open(given.result) as data:
        figures = {"": overview(data), "-fig9b": figure_9b(data), "-fig12": figure_12(data),
                   "-fig4": figure_4(data, melting_points(given.folder / "crystals.csv"))}
        for suffix, figure in figures.items():
            figure.savefig(given.folder / f"yield-map{suffix}.png", dpi=150)


if __name__ == "__main__":
    main()
