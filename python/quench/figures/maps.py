"""One number per point, drawn over the job's axes."""
from typing import Any, Optional, Sequence

import numpy as np
from matplotlib import cm, colors, patches, patheffects, tri

from quench.figures import marks, style, ticks
from quench.figures.absence import why_empty
from quench.figures.look import CURRENT
from quench.result import Array, BadInput, Coordinate, Result, word

BOUNDARIES = {"boundary_gas_liquid": ("gas–liquid", "#BBBBBB", "--"),
              "boundary_liquid_order": ("onset of liquid order", "#BBBBBB", "-"),
              "boundary_gas_crystal": ("gas–crystal", "#E69F00", "--"),
              "boundary_finite_crystal": ("finite crystal", "#E69F00", "-")}
ORDERS = ("ordered_fraction", "diamond_fraction", "clathrate_fraction", "open_lattice_fraction")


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
        along = getattr(axis, f"{side}axis")
        if not self.coordinate.is_numeric:
            ticks.name_places(along, self.places.tolist(), self.levels)
        elif len(self.levels) <= 8 and all(float(f"{x:.4g}") == x for x in self.levels):
            along.levels = self.levels


def separating(result: Result, points: Array, plane: list[Coordinate],
               candidates: list[Coordinate]) -> list[Coordinate]:
    """Those of the candidates without which two points would lie in one place."""
    needed = sorted(candidates, key=lambda c: len(c.levels(points)))
    for each in needed[::-1]:
        rest = [c for c in needed if c is not each]
        if len(result.groups(points, plane + rest)) == len(result.groups(points, plane + needed)):
            needed = rest
    return [c for c in candidates if c in needed]


def plane_of(result: Result, points: Array) -> tuple[list[Coordinate], list[Coordinate]]:
    """Up to two coordinates for a panel, and those that tell the panels apart. Temperature runs
    upwards."""
    ranked = sorted(result.varying(points),
                    key=lambda c: (not c.is_numeric, -len(c.levels(points))))
    plane = sorted(ranked[:2], key=lambda c: (c.name == "temperature", c.name != "lambda"))
    words = [c for c in ranked[2:] if not c.is_numeric]
    needed = separating(result, points, plane + words, [c for c in ranked[2:] if c.is_numeric])
    return plane, needed + words


def named_plane(result: Result, names: Sequence[str]) -> tuple[Array, list[Coordinate]]:
    """The caller's choice, and the chosen points that have a place in it."""
    plane = [result.coordinate(name.strip()) for name in names]
    if len(plane) not in (1, 2) or len({c.name for c in plane}) < len(plane):
        raise BadInput("the axes must be one parameter or two different ones, as in "
                       "lambda,temperature")
    points = result.chosen
    for each in plane:
        points = points[np.isfinite(each.values[points])] if each.is_numeric else points
    for each in plane:
        if len(each.levels(points)) < 2:
            varying = ", ".join(c.name for c in result.varying(result.chosen)) or "nothing"
            raise BadInput(f"{each.name} needs at least two values here to be an axis; the points "
                           f"differ in {varying}")
    return points, plane


def arrange(result: Result,
            axes: Optional[Sequence[str]]) -> tuple[Array, list[Coordinate], list[Coordinate]]:
    """The points that are drawn, the coordinates of a panel, and those that tell panels apart."""
    if axes is None:
        return (result.chosen, *plane_of(result, result.chosen))
    points, plane = named_plane(result, axes)
    rest = [c for c in result.varying(points) if c not in plane]
    return points, plane, separating(result, points, plane, rest)


def is_share(name: str) -> bool:
    """Such a map is drawn from 0 to 1, so that the noise of a fluid does not look like order."""
    return name.endswith("_yield") or name.endswith(ORDERS)


def coloured_values(cells: Array) -> Array:
    """An upper bound gets no colour, which would be read as a rate."""
    return np.where(np.isfinite(cells["bound"]), np.nan, cells["value"])


def colour_scale(result: Result, name: str, values: Array) -> Any:
    flags, known = result.flags(name), values[np.isfinite(values)]
    if flags:
        return cm.ScalarMappable(colors.BoundaryNorm(np.arange(len(flags) + 1) - 0.5, len(flags)),
                                 colors.ListedColormap(style.flag_colours(flags)))
    if is_share(name) or not len(known):
        return style.colour_scale(0, 1)
    return style.colour_scale(known.min(), known.max(), style.wants_log(known))


def draw_cells(axis: Any, rulers: list[Ruler], points: Array, values: Array, done: Array,
               scale: Any) -> None:
    (columns, rows), (x, y) = (r.index(points) for r in rulers), (r.edges() for r in rulers)
    grid = np.full((len(y) - 1, len(x) - 1), np.nan)
    grid[rows, columns] = values
    axis.pcolormesh(x, y, grid, cmap=scale.cmap, norm=scale.norm, rasterized=grid.size > 2000,
                    ec="face", lw=0.1)  # the edges close the seams that viewers of PDF show
    axis.grid(False)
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
                 lw=0.4, s=np.clip(600 / len(x), 6, 40))
    axis.plot(x[done < 1], y[done < 1], "x", color="#888888")


def draw_boundaries(result: Result, axis: Any) -> None:
    axis.set(xlim=axis.get_xlim(), ylim=axis.get_ylim())
    if not any(name in result for name in BOUNDARIES):
        return
    order = np.argsort(result.file["lambda"][...])
    for name, (label, colour, line) in BOUNDARIES.items():
        curve = result.file[name][...][order] if name in result else np.array([np.nan])
        known = np.isfinite(curve)
        if known.any():
            axis.plot(result.file["lambda"][...][order][known], curve[known], line, color=colour,
                      label=label, marker="o", ms=3,
                      path_effects=[patheffects.withStroke(linewidth=2.6, foreground="k")])


def draw_lines(result: Result, name: str, groups: list[Array], ruler: Optional[Ruler],
               others: list[Coordinate]) -> None:
    """Against one coordinate, or none."""
    _, (axis,) = style.panels(1)
    flags = result.flags(name)
    if ruler:
        ruler.mark(result, axis, "x")
    else:
        value = float(result.cells(name)["value"][groups[0][0]])
        axis.set_xticks([0], ["" if flags or not value else word(value)])
    for group, colour in zip(groups, style.colours(len(groups))):
        x = ruler.places[ruler.index(group)] if ruler else np.zeros(len(group))
        x, cells = np.sort(x), result.cells(name)[group[np.argsort(x)]]
        values, is_open = coloured_values(cells), cells["done"] < cells["wanted"]
        joined = ruler and ruler.coordinate.is_numeric and not flags
        axis.errorbar(x, values, cells["error"], fmt="o-" if joined else "o", color=colour,
                      capsize=2, label=result.describe(group[0], others))
        if is_open.any():
            axis.plot(x[is_open], np.full(is_open.sum(), 0.03), "x", color="#888888",
                      transform=axis.get_xaxis_transform(), label="unfinished")
        marks.draw(axis, x, np.fmax(values, cells["bound"]), cells, bool(flags))
    cells = result.cells(name)[np.concatenate(groups)]
    if flags:
        axis.set_yticks(range(len(flags)), flags)
    elif is_share(name):
        axis.set_ylim(-0.03, 1.03)
    elif style.wants_log(np.fmax(cells["value"], cells["bound"]), 300):
        axis.set_yscale("log")
    axis.set_ylabel(result.label(name))


def draw_planes(result: Result, name: str, groups: list[Array], rulers: list[Ruler],
                others: list[Coordinate]) -> None:
    points = np.concatenate(groups)
    _, axes = style.panels(len(groups), [result.describe(g[0], others) for g in groups])
    cells, flags = result.cells(name), result.flags(name)
    values, done = coloured_values(cells), cells["done"] / cells["wanted"]
    scale = colour_scale(result, name, values[points])
    for axis, group in zip(axes, groups):
        for ruler, side in zip(rulers, "xy"):
            ruler.mark(result, axis, side)
        is_grid = len(group) == len(rulers[0].levels) * len(rulers[1].levels)
        (draw_cells if is_grid else draw_scattered)(axis, rulers, group, values[group],
                                                    done[group], scale)
        if [r.coordinate.name for r in rulers] == ["lambda", "temperature"]:
            draw_boundaries(result, axis)
        x, y = (ruler.middles(group, is_grid) for ruler in rulers)
        marks.draw(axis, x, y, cells[group], bool(flags))
    if flags:  # a colour bar's worth of long words would crowd the map out of a column
        style.add_to_legend([patches.Patch(color=scale.cmap(k), label=flag.replace("_", " "))
                             for k, flag in enumerate(flags) if k in values[points]])
    elif np.isfinite(values[points]).any():
        style.colour_bar(axes, scale, values[points], result.label(name))
    for label, hatch, shown in (("not run", "xxxx", done[points] == 0),
                                ("some replicas", "////", (done[points] > 0) & (done[points] < 1))):
        if shown.any():
            style.add_to_legend([patches.Patch(fill=False, ec="#888888", hatch=hatch, label=label)])


def draw_map(result: Result, name: str, axes: Optional[Sequence[str]]) -> list[str]:
    """Returns remarks on what the figure does not show."""
    points, plane, others = arrange(result, axes)
    cells = result.cells(name)[points]
    if result.flags(name) and (CURRENT.get().low, CURRENT.get().high) != (None, None):
        raise BadInput(f"{name} has a colour for each word, and so no range; leave that out")
    if not np.isfinite(np.fmax(cells["value"], cells["bound"])).any():
        style.explain(style.panels(len(CURRENT.get().axes or [0]))[1][0],
                      why_empty(result, name, points))
        return []
    groups, rulers = result.groups(points, others), [Ruler(each, points) for each in plane]
    if len(plane) < 2:
        draw_lines(result, name, groups, rulers[0] if rulers else None, others)
    else:
        draw_planes(result, name, groups, rulers, others)
    hidden = [c.name.replace("_", " ") for c in result.varying(points)
              if c not in plane + others and c.name != "point"
              and any(len(c.levels(group)) > 1 for group in groups)]
    left_out = len(result.chosen) - len(points)
    return [f"the points also differ in {', '.join(hidden)}" * bool(hidden),
            f"{left_out} points without these parameters are left out" * bool(left_out)]
