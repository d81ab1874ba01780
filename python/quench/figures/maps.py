"""One number a point, drawn over the job's axes."""
from typing import Any

import numpy as np
from matplotlib import cm, colors, patches, patheffects, tri

from quench.figures import marks, style
from quench.result import Array, Coordinate, Result, word

BOUNDARIES = {"boundary_gas_liquid": ("gas–liquid", "#BBBBBB", "--"),
              "boundary_liquid_order": ("onset of liquid order", "#BBBBBB", "-"),
              "boundary_gas_crystal": ("gas–crystal", "#E69F00", "--"),
              "boundary_finite_crystal": ("finite crystal", "#E69F00", "-")}


class Ruler:
    """Places a coordinate's values along an axis of a panel."""

    def __init__(self, coordinate: Coordinate, points: Array) -> None:
        self.coordinate, self.levels = coordinate, coordinate.levels(points)
        self.is_log = coordinate.is_numeric and style.wants_log(self.levels)
        self.places = np.array(self.levels if coordinate.is_numeric else range(len(self.levels)))

    def index(self, points: Array) -> Array:
        return np.array([self.levels.index(value) for value in self.coordinate.values[points]])

    def even(self, places: Array) -> Array:
        """On the panel's own scale."""
        return np.log(places) if self.is_log else places.astype(float)

    def edges(self) -> Array:
        even = self.even(self.places)
        middles = (even[1:] + even[:-1]) / 2
        edges = np.r_[2 * even[0] - middles[0], middles, 2 * even[-1] - middles[-1]]
        return np.exp(edges) if self.is_log else edges

    def middles(self, points: Array, of_cells: bool) -> Array:
        """Where the points' marks go."""
        if not of_cells:
            return np.asarray(self.places[self.index(points)])
        even = self.even(self.edges())
        middles = ((even[1:] + even[:-1]) / 2)[self.index(points)]
        return np.asarray(np.exp(middles) if self.is_log else middles)

    def mark(self, result: Result, axis: Any, side: str) -> None:
        axis.set(**{side + "label": result.label(self.coordinate.name),
                    side + "scale": "log" if self.is_log else "linear"})
        if self.coordinate.is_numeric and len(self.levels) <= 8 and not self.is_log and (
                np.diff(self.places).min() > 0.09 * np.ptp(self.places)):
            getattr(axis, f"set_{side}ticks")(self.places, map(word, self.levels))
        if not self.coordinate.is_numeric:
            getattr(axis, f"set_{side}ticks")(self.places, map(style.plain, self.levels),
                                              rotation=20 * (max(map(len, self.levels)) > 12))


def plane_of(result: Result, points: Array) -> tuple[list[Coordinate], list[Coordinate]]:
    """Up to two coordinates for a panel, and the others. Temperature runs upwards."""
    ranked = sorted(result.varying(points),
                    key=lambda c: (not c.is_numeric, -len(c.levels(points))))
    plane = sorted(ranked[:2], key=lambda c: (c.name == "temperature", c.name != "lambda"))
    return plane, ranked[2:]


def is_share(name: str) -> bool:
    """Such a map is drawn from 0 to 1, so that the noise of a fluid does not look like order."""
    return name.endswith("_yield") or name.removeprefix("map_") == "ordered_fraction"


def coloured_values(cells: Array) -> Array:
    """An upper bound gets no colour, which would be read as a rate."""
    return np.where(np.isfinite(cells["bound"]), np.nan, cells["value"])


def colour_scale(result: Result, name: str, values: Array) -> Any:
    flags, known = result.flags(name), values[np.isfinite(values)]
    if flags:
        return cm.ScalarMappable(colors.BoundaryNorm(np.arange(len(flags) + 1) - 0.5, len(flags)),
                                 colors.ListedColormap(style.flag_colours(flags)))
    if is_share(name) or not len(known):
        return cm.ScalarMappable(colors.Normalize(0, 1), "viridis")
    norm = colors.LogNorm if style.wants_log(known) else colors.Normalize
    return cm.ScalarMappable(norm(known.min(), known.max()), "viridis")


def draw_cells(axis: Any, rulers: list[Ruler], points: Array, values: Array, done: Array,
               scale: Any) -> None:
    (columns, rows), (x, y) = (r.index(points) for r in rulers), (r.edges() for r in rulers)
    grid = np.full((len(y) - 1, len(x) - 1), np.nan)
    grid[rows, columns] = values
    axis.pcolormesh(x, y, grid, cmap=scale.cmap, norm=scale.norm, rasterized=grid.size > 2000)
    for column, row, share in zip(columns[done < 1], rows[done < 1], done[done < 1]):
        axis.add_patch(patches.Rectangle((x[column], y[row]), x[column + 1] - x[column],
                                         y[row + 1] - y[row], fill=False, lw=0, ec="#888888",
                                         hatch="////" if share else "xxxx"))


def draw_scattered(axis: Any, rulers: list[Ruler], points: Array, values: Array, done: Array,
                   scale: Any) -> None:
    x, y = (ruler.places[ruler.index(points)] for ruler in rulers)
    known = np.isfinite(values)
    corners = np.c_[x, y, np.ones(len(x))][known]
    if (known.sum() > 8 and np.linalg.matrix_rank(corners) == 3 and scale.cmap.N > 20
            and all(ruler.coordinate.is_numeric for ruler in rulers)):
        even = [ruler.even(places[known]) for ruler, places in zip(rulers, (x, y))]
        triangles = tri.Triangulation(*(e / np.ptp(e) for e in even)).triangles
        axis.tripcolor(x[known], y[known], triangles, values[known], shading="gouraud",
                       cmap=scale.cmap, norm=scale.norm, rasterized=True)
    axis.scatter(x[known], y[known], c=values[known], cmap=scale.cmap, norm=scale.norm, ec="k",
                 lw=0.4, s=np.clip(1500 / len(x), 8, 90))
    axis.plot(x[done < 1], y[done < 1], "x", color="#888888")


def draw_boundaries(result: Result, axis: Any) -> None:
    axis.set(xlim=axis.get_xlim(), ylim=axis.get_ylim())
    order = np.argsort(result.file["lambda"][...])
    for name, (label, colour, line) in BOUNDARIES.items():
        curve = result.file[name][...][order] if name in result else np.array([np.nan])
        known = np.isfinite(curve)
        if known.any():
            axis.plot(result.file["lambda"][...][order][known], curve[known], line, color=colour,
                      label=label, marker="o", ms=3,
                      path_effects=[patheffects.withStroke(linewidth=2.6, foreground="k")])


def draw_lines(result: Result, name: str, points: Array, plane: list[Coordinate]) -> Any:
    """With one coordinate, or none."""
    figure, (axis,) = style.panels(1)
    cells = result.cells(name)[points]
    values, errors, done = coloured_values(cells), cells["error"], cells["done"] / cells["wanted"]
    x = np.zeros(len(points))
    if plane:
        ruler = Ruler(plane[0], points)
        x = ruler.places[ruler.index(points)]
        ruler.mark(result, axis, "x")
    else:
        axis.set_xticks([0], ["" if result.flags(name) else word(float(cells["value"][0]))])
    order, flags = np.argsort(x), result.flags(name)
    joined = plane and plane[0].is_numeric and not flags
    axis.errorbar(x[order], values[order], errors[order], fmt="o-" if joined else "o",
                  color=style.COLOURS[0], capsize=2, ms=4)
    if (done < 1).any():
        axis.plot(x[done < 1], np.full((done < 1).sum(), 0.03), "x", color="#888888",
                  transform=axis.get_xaxis_transform(), label="unfinished")
    if flags:
        axis.set_yticks(range(len(flags)), flags)
    elif is_share(name):
        axis.set_ylim(-0.03, 1.03)
    axis.set_ylabel(result.label(name))
    marks.draw(axis, x, np.fmax(values, cells["bound"]), cells, bool(flags))
    style.legend_below(figure)
    return figure


def draw_map(result: Result, name: str, points: Array) -> Any:
    plane, others = plane_of(result, points)
    if len(plane) < 2:
        return draw_lines(result, name, points, plane)
    groups = result.groups(points, others)
    figure, axes = style.panels(len(groups), [result.describe(g[0], others) for g in groups])
    cells, flags = result.cells(name), result.flags(name)
    values, done = coloured_values(cells), cells["done"] / cells["wanted"]
    scale = colour_scale(result, name, values[points])
    rulers = [Ruler(coordinate, points) for coordinate in plane]
    for axis, group in zip(axes, groups):
        for ruler, side in zip(rulers, "xy"):
            ruler.mark(result, axis, side)
        is_grid = len(group) == len(rulers[0].levels) * len(rulers[1].levels)
        (draw_cells if is_grid else draw_scattered)(axis, rulers, group, values[group],
                                                    done[group], scale)
        if [c.name for c in plane] == ["lambda", "temperature"]:
            draw_boundaries(result, axis)
        x, y = (ruler.middles(group, is_grid) for ruler in rulers)
        marks.draw(axis, x, y, cells[group], bool(flags))
    bar = figure.colorbar(scale, ax=axes, label="" if flags else result.label(name))
    if flags:
        bar.set_ticks(range(len(flags)), labels=flags)
    handles = []
    for label, hatch, shown in (("not run", "xxxx", done[points] == 0),
                                ("some replicas", "////", (done[points] > 0) & (done[points] < 1))):
        if shown.any():
            handles.append(patches.Patch(fill=False, ec="#888888", hatch=hatch, label=label))
    style.legend_below(figure, handles)
    return figure
