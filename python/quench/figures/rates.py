"""The figures of a job with a rate section: the rate, the way up, and the critical nucleus."""
import json
from dataclasses import dataclass
from typing import Any, Optional, Sequence, Union

import h5py
import numpy as np

from quench.figures import frames, maps, style
from quench.result import Array, BadInput, Coordinate, Result, mean_and_error, word

CLASSES = [("other particles, drawn small", "#BBBBBB"), ("nucleus", "#D55E00")]
IMMEDIATE = 1  # of the dataset `rate_outcome`
FLUX, PLAIN = style.COLOURS[:2]


@dataclass
class PlainRate:
    """Of one point of a file of plain runs."""
    parameters: dict[str, Any]
    events: int
    exposure: float

    @property
    def logarithm(self) -> float:
        """Of the rate or, without an event, of its 95% upper bound."""
        return float(np.log10((self.events or 3) / self.exposure))


def waiting(times: Array, sizes: Array, target: float, basin: float) -> tuple[bool, float]:
    """Whether one run nucleated, and how long it waited. As in forward flux, the last climb from
    the metastable state to the target is growth and not waiting."""
    arrived = np.flatnonzero(sizes >= target)
    if not len(arrived):
        return False, float(times[np.isfinite(sizes)].max(initial=0))
    home = np.flatnonzero(sizes[:arrived[0]] <= basin)
    return (True, float(times[home[-1]:home[-1] + 2].mean())) if len(home) else (False, 0)


def plain_rate(file: Any, place: tuple[int, ...], order: str, target: float,
               basin: float) -> PlainRate:
    runs = np.array([waiting(file["time"][place], sizes, target, basin)
                     for sizes in file[order][place]])
    volumes = (np.nanmean(file["volume"][place], 1) if "volume" in file
               else file["box"][place].prod(1))
    return PlainRate({**json.loads(file.attrs["parameters"]),
                      **json.loads(file["point_parameters"][place])},
                     int(runs[:, 0].sum()), float(np.nansum(volumes * runs[:, 1])))


def differences(result: Result, points: Array, other: dict[str, Any]) -> list[str]:
    """The physical parameters that the points share, and that `other` does not."""
    own = [result.parameters(point) for point in points]
    return [f"{key} is {word(other.get(key, 'unset'))} there and {word(value)} here"
            for key, value in own[0].items()
            if not key.startswith(("run.", "rate.")) and other.get(key) != value
            and all(each.get(key) == value for each in own)]


def key_of(result: Result, coordinate: Coordinate) -> str:
    own = result.file[coordinate.name].attrs if coordinate.name in result else {}
    return str(own.get("job_key") or next(
        (key for key in result.parameters(0) if key.endswith(f".{coordinate.name}")), ""))


def plain_rates(result: Result, points: Array, path: str) -> tuple[list[PlainRate], list[str]]:
    """Those of the file's points that fit on a panel of these points, and why others do not. They
    are judged by the order parameter and the target of the panel's first point."""
    own = result.parameters(points[0])
    order, target = own["rate.order"], own["rate.target"]
    basins = result.read("metastable_size")[points]
    basin = np.nanmax(basins) if np.isfinite(basins).any() else target - 1
    try:
        with h5py.File(path, "r") as file:
            if order not in file or "point_parameters" not in file:
                raise BadInput(f"{path} has no series {order}; --plain takes the result of the "
                               "same job without its rate section")
            found = [plain_rate(file, place, order, target, basin)
                     for place in np.ndindex(file["status"].shape[:-1])]
    except OSError as error:
        raise BadInput(f"cannot read {path} as a result file: {error}") from None
    misfits = [differences(result, points, rate.parameters) for rate in found]
    return ([rate for rate, misfit in zip(found, misfits) if not misfit and rate.exposure > 0],
            min(misfits, key=len))


def plain_by_group(result: Result, groups: list[Array], path: Optional[str]) -> list[Any]:
    if path is None:
        return [[] for _ in groups]
    found = [plain_rates(result, group, path) for group in groups]
    if not any(rates for rates, _ in found):
        why = "; ".join(found[0][1][:3]) or "none of its runs has waited in the metastable state"
        raise BadInput(f"no point of {path} belongs on this figure: {why}")
    return [rates for rates, _ in found]


def places_of(result: Result, ruler: Optional[maps.Ruler], rates: list[PlainRate]) -> Array:
    """NaN for a rate that has no place along this axis."""
    if ruler is None:
        return np.zeros(len(rates))
    values = [rate.parameters.get(key_of(result, ruler.coordinate)) for rate in rates]
    if ruler.coordinate.is_numeric:
        return np.array([x if isinstance(x, (int, float)) else np.nan for x in values], float)
    return np.array([ruler.levels.index(x) if x in ruler.levels else np.nan for x in values], float)


def rate_label(result: Result) -> str:
    return r"$\log_{10}$ " + result.label("map_rate")


def log_error(relative: Array) -> Array:
    """Down and up. A bar that would reach zero ends a decade down."""
    return np.array([-np.log10(np.maximum(1 - relative, 0.1)), np.log10(1 + relative)])


def mark(axis: Any, x: Array, y: Array, where: Array, marker: str, label: str, **more: Any) -> None:
    if where.any():
        axis.plot(x[where], y[where], marker, ms=5, label=label, zorder=4,
                  **{"mfc": "w", "mec": "k", "mew": 0.8, **more})


def is_immediate(result: Result, points: Array) -> Array:
    return np.asarray((result.read("rate_outcome")[points] == IMMEDIATE).any(1))


def draw_curve(result: Result, axis: Any, points: Array, ruler: Optional[maps.Ruler],
               plain: list[PlainRate]) -> None:
    x = ruler.places[ruler.index(points)] if ruler else np.zeros(len(points))
    x, points = np.sort(x), points[np.argsort(x)]
    cells = result.cells("map_rate")[points]
    y, edge = np.log10(cells["value"]), axis.get_xaxis_transform()
    axis.errorbar(x, y, log_error(cells["error"] / cells["value"]), color=FLUX, capsize=2,
                  fmt="o-" if ruler and ruler.coordinate.is_numeric else "o", label="forward flux")
    mark(axis, x, np.log10(cells["bound"]), np.isfinite(cells["bound"]), "v", "upper bound",
         mec=FLUX)
    mark(axis, x, y, cells["drifting"] > 0, ">", "the metastable state drifts")
    mark(axis, x, np.full(len(x), 0.96), is_immediate(result, points), "^", "nucleates at once",
         transform=edge)
    mark(axis, x, np.full(len(x), 0.04), cells["done"] < cells["wanted"], "x", "unfinished",
         transform=edge, mec="#888888")
    x, y = places_of(result, ruler, plain), np.array([rate.logarithm for rate in plain])
    events = np.array([rate.events for rate in plain])
    seen = events > 0
    if seen.any():
        axis.errorbar(x[seen], y[seen], log_error(events[seen] ** -0.5), fmt="s", color=PLAIN,
                      mfc="none", capsize=2, ms=5, label="plain runs")
    mark(axis, x, y, ~seen, "v", "plain runs without an event: upper bound", mec=PLAIN)
    if ruler:
        ruler.mark(result, axis, "x")
        if plain and ruler.coordinate.is_numeric:
            axis.xaxis.levels = ()  # ticks for the plain runs' range too
    else:
        axis.set_xticks([])
    axis.set_ylabel(rate_label(result))


def draw_plane(result: Result, axis: Any, points: Array, rulers: list[maps.Ruler],
               plain: list[PlainRate], scale: Any) -> None:
    cells = result.cells("map_rate")[points]
    is_grid = len(points) == len(rulers[0].levels) * len(rulers[1].levels)
    for ruler, side in zip(rulers, "xy"):
        ruler.mark(result, axis, side)
    (maps.draw_cells if is_grid else maps.draw_scattered)(
        axis, rulers, points, np.log10(cells["value"]), cells["done"] / cells["wanted"], scale)
    x, y = (ruler.middles(points, is_grid) for ruler in rulers)
    is_bound = np.isfinite(cells["bound"])
    mark(axis, x, y, is_bound, "v", "upper bound")
    mark(axis, x, y, is_immediate(result, points), "^", "nucleates at once")
    mark(axis, x, y, cells["drifting"] > 0, ">", "the metastable state drifts")
    for k in np.flatnonzero(is_bound & (len(points) <= 64)):
        axis.annotate(f"{np.log10(cells['bound'][k]):.1f}", (x[k], y[k]), (6, 0), va="center",
                      textcoords="offset points", fontsize="x-small", in_layout=False)
    seen = [rate for rate in plain if rate.events]
    if seen:
        axis.scatter(*(places_of(result, ruler, seen) for ruler in rulers), marker="s", s=40,
                     c=[rate.logarithm for rate in seen], cmap=scale.cmap, norm=scale.norm,
                     ec=PLAIN, zorder=3, label="plain runs")


def rate(result: Result, axes_names: Optional[Sequence[str]], plain_path: Optional[str]) -> None:
    """Against one axis with the probabilities beside it, or as a map over two."""
    points, plane, others = maps.arrange(result, axes_names)
    groups = result.groups(points, others)
    plain = plain_by_group(result, groups, plain_path)
    rulers = [maps.Ruler(coordinate, points) for coordinate in plane]
    if len(plane) < 2:
        titles = [result.describe(group[0], others) for group in groups for _ in range(2)]
        _, axes = style.panels(len(titles), titles)
        for group, own, left, right in zip(groups, plain, axes[::2], axes[1::2]):
            draw_curve(result, left, group, rulers[0] if rulers else None, own)
            draw_probability(result, right, group)
    else:
        _, axes = style.panels(len(groups), [result.describe(g[0], others) for g in groups])
        known = np.r_[np.log10(result.cells("map_rate")["value"][points]),
                      [each.logarithm for group in plain for each in group if each.events]]
        known = known[np.isfinite(known)] if np.isfinite(known).any() else np.array([-1, 0])
        scale = style.colour_scale(known.min(), known.max())
        for axis, group, own in zip(axes, groups, plain):
            draw_plane(result, axis, group, rulers, own, scale)
        style.colour_bar(axes, scale, known, rate_label(result))


def climb(result: Result, point: int) -> tuple[Array, Array]:
    """The mean and error over replicas of the chance of reaching each size. Their first interfaces
    differ, so the chances are taken from the highest of them, and weighted by the flux through it.
    They end where the first replica stopped."""
    flux = result.at("flux", point)
    through = (flux[:, None] * result.at("reach_probability", point))[np.isfinite(flux)]
    is_known = np.isfinite(through).all(0) & (len(through) > 0)
    if not is_known.any():
        return np.full((2, len(is_known)), np.nan)  # type: ignore[return-value]
    mean, error = mean_and_error(np.where(is_known, through, np.nan))
    return mean / mean[is_known][0], error / mean[is_known][0]


def draw_probability(result: Result, axis: Any, points: Array) -> None:
    """A dot marks the critical size."""
    sizes, varying = result.file["size"][...], result.varying(points)
    critical = result.read("map_critical_size")
    for point, colour in zip(points, style.colours(len(points))):
        mean, error = climb(result, point)
        known = np.isfinite(mean)
        if not known.any():
            continue
        x, y = sizes[known], np.log10(mean[known])
        down, up = log_error(error[known] / mean[known])
        axis.plot(x, y, color=colour, label=result.describe(point, varying))
        axis.fill_between(x, y - down, y + up, color=colour, alpha=0.25, lw=0)
        axis.plot(critical[point], np.interp(critical[point], x, y), "o", color=colour)
    if not axis.lines:
        return style.explain(axis, "No calculation has crossed its first interface; the map "
                                   "rate_outcome says why.")
    axis.plot([], [], "o", color="#555555", label="critical size")
    orders = dict.fromkeys(result.parameters(point)["rate.order"] for point in points)
    axis.set(xlabel=" or ".join(orders).replace("_", " "),
             ylabel=r"$\log_{10}$ probability of reaching the size")


def probability(result: Result, points: Array) -> None:
    _, (axis,) = style.panels(1)
    draw_probability(result, axis, points)


def why_no_nucleus(result: Result, point: int, replica: int) -> str:
    outcome = result.at("rate_outcome", point)[replica]
    if np.isnan(outcome):
        return "not finished"
    return ("no frames were kept" if outcome == 0 else
            "no path: " + result.flags("rate_outcome")[int(outcome)].replace("_", " "))


def critical_nucleus(result: Result, point: int, replica: int) -> Union[frames.Scene, str]:
    """The frame of the path that is nearest to the critical size, with its nucleus in the middle;
    or why there is none. Its time is that since the first interface."""
    index = result.at("critical_frame", point)[replica] if "critical_frame" in result else np.nan
    if np.isnan(index):
        return why_no_nucleus(result, point, replica)
    stored = frames.scene_at(result, point, replica, int(index))
    if isinstance(stored, str):
        return stored
    inside = result.at("critical_nucleus", point)[replica][:len(stored.frame)] == 1
    scene = frames.scene_of(stored.frame, inside.astype(int), inside, stored.is_lattice)
    scene.frame.diameters *= np.where(inside, 1, 0.3)
    scene.legend, scene.time = CLASSES, stored.time
    scene.patches, scene.shows_species = stored.patches, False
    return scene
