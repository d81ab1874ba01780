"""Quantities against time, or against a dimension of their own, with errors over replicas."""
from typing import Any, Callable, Optional

import numpy as np
from matplotlib import lines

from quench.figures import paths, style, ticks
from quench.figures.absence import why_empty
from quench.figures.frames import default_species_name
from quench.labels import Markup
from quench.result import BadInput, Result, mean_and_error

Drawer = Callable[[Any, int, Any, str], None]

# Dimensions that only number their elements, and the datasets that hold their values.
ABSCISSAE = {"octave": "diffusion_lag", "lag": "scattering_lag", "shell": "scattering_q"}


def has_values(axis: Any, since: int) -> bool:
    return any(np.isfinite(line.get_xydata()[:, 1]).any() for line in axis.lines[since:])


def overlay(result: Result, drawers: dict[str, Drawer]) -> None:
    """A curve for each point. Many points get a panel for each value of all but one coordinate."""
    points = result.chosen
    varying = sorted(result.varying(points), key=lambda c: c.name != "temperature")
    split = varying[1:] if len(points) > 7 and "point" not in result.axes else []
    inner = varying[:len(varying) - len(split)]
    groups, done = result.groups(points, split), result.done / result.read("replica_count")
    names = list(dict.fromkeys(result.describe(point, inner) for point in points))
    shades = dict(zip(names, style.colours(len(names))))
    titles = [result.describe(group[0], split) for group in groups for _ in drawers]
    panels = iter(style.panels(len(titles), titles)[1])
    for group in groups:
        for (dataset, draw), axis in zip(drawers.items(), panels):
            before = len(axis.lines)
            for point in group:
                name = result.describe(point, inner)
                draw(axis, point, shades[name],
                     Markup((name + " (unfinished)" * bool(done[point] < 1)).strip()))
            if not has_values(axis, before):
                axis.set(xscale="linear", yscale="linear")
                style.explain(axis, why_empty(result, dataset.split()[0], group))


def series(result: Result, name: str, member: Optional[int] = None) -> Drawer:
    def draw(axis: Any, point: int, colour: Any, label: str) -> None:
        clock = "time" if np.nanmax(result.at("time", point)) > 0 else "sweeps"
        time = result.history(clock, point)
        is_log = result.common.get("run.spacing") == "log"
        time = np.where((time > 0) | (not is_log), time, np.nan)
        values = (result.history(name, point) if member is None
                  else result.at(name, point)[:, :len(time), member])
        style.band(axis, time, *mean_and_error(values), colour, label)
        axis.set(xlabel=result.label(clock), ylabel=result.label(name),
                 xscale="log" if is_log else "linear")
        if is_log and name in ("msd", "msd_centred", "largest_cluster", "domain_length"):
            axis.set_yscale("log")
    return draw


def profile(result: Result, name: str, fixed: dict[str, int]) -> Drawer:
    """A dataset with a dimension of its own: at the moment's sample, and the first wavenumber."""
    dimensions = result.dimensions(name)[1:]
    along = next(d for d in dimensions if d != "sample" and d not in fixed)
    source = ABSCISSAE.get(along, along)

    def draw(axis: Any, point: int, colour: Any, label: str) -> None:
        places = {"replica": slice(None), along: slice(None), "sample": result.sample[point]}
        index: Any = tuple(places.get(d, fixed.get(d, 0)) for d in ["replica", *dimensions])
        mean, error = mean_and_error(result.at(name, point)[index])
        x = result.file[along][...] if source == along else result.at(source, point)[0]
        order = np.argsort(x)
        axis.set(xlabel=result.label(source), ylabel=result.label(name))
        if x.dtype == object:
            raise BadInput(f"{name} is not a series, map or distribution; see `quench help plot`")
        if along in ("species_index", "species_pair"):
            axis.errorbar(x, mean, error, fmt="o", color=colour, label=style.plain(label))
            ticks.name_places(axis.xaxis, x.tolist(), member_names(result, along, point))
        elif along in ("size", "size_bin"):
            # A size that one replica alone saw has an error equal to its mean. Their rounded
            # difference would stretch the logarithmic axis down to 1e-17.
            error = np.where(np.isclose(error, mean, atol=0), mean, error)
            axis.errorbar(x[mean > 0], mean[mean > 0], error[mean > 0], fmt="o", lw=0.6,
                          color=colour, label=style.plain(label))
        else:
            style.band(axis, x[order], mean[order], error[order], colour, label)
        if along in ("size", "size_bin", "octave", "lag") and (mean > 0).any():
            axis.set(xscale="log", yscale="linear" if along == "lag" else "log")
    return draw


def pathway(result: Result) -> Drawer:
    """Haxton et al., Fig. 9a. Replicas nucleate at different times, so each has its own line."""
    widest = max(np.nanmax(result.history("n_200", point), initial=0.05) for point in result.chosen)
    style.add_to_legend([lines.Line2D([], [], ls="", marker="o", color="#555555", mfc=face,
                                      label=name)
                         for name, face in (("start", "w"), ("end", None))])

    def draw(axis: Any, point: int, colour: Any, label: str) -> None:
        for path in np.dstack([result.history(each, point) for each in ("n_200", "crystal_yield")]):
            paths.draw(axis, path, np.array([widest, 1]), colour, label)
        axis.set(xlabel="liquid order $n_{200}$", ylabel=result.label("crystal_yield"),
                 ylim=(-0.04, 1.04))
    return draw


def member_names(result: Result, dimension: str, point: int) -> list[str]:
    """Of the species, or of their pairs in the order A-A, A-B, B-B, A-C."""
    names = str(result.parameters(point).get("system.species_names") or "").split()
    names += [default_species_name(k) for k in range(len(names), len(result.file[dimension]))]
    pairs = [f"{names[a]}–{names[b]}" for b in range(len(names)) for a in range(b + 1)]
    return (pairs if dimension == "species_pair" else names)[:len(result.file[dimension])]


def by_species(result: Result, name: str, dimension: str) -> dict[str, Drawer]:
    """A panel for each species or pair, against time or the dataset's other dimension."""
    others = [d for d in result.dimensions(name) if d not in ("replica", "sample", dimension)]
    members = member_names(result, dimension, result.chosen[0])

    def drawer(index: int) -> Drawer:
        inner = (profile(result, name, {dimension: index}) if others
                 else series(result, name, index))

        def draw(axis: Any, point: int, colour: Any, label: str) -> None:
            inner(axis, point, colour, label)
            axis.set_title(style.plain(members[index]), loc="right")
        return draw
    return {f"{name} {k}": drawer(k) for k in range(len(members))}


def drawers_for(result: Result, name: str) -> dict[str, Drawer]:
    """One for each panel, by the dataset's name and, after a space, what tells them apart."""
    dimensions = result.dimensions(name)
    for dimension in ("species_index", "species_pair"):
        if dimension in dimensions[1:] and len(dimensions) > 2:
            return by_species(result, name, dimension)
    return {name: drawer_for(result, name)}


def drawer_for(result: Result, name: str) -> Drawer:
    dimensions = result.dimensions(name)
    if dimensions == ["replica", "sample"]:
        return series(result, name)
    if dimensions[:1] == ["replica"] and len(dimensions) > 1 and "particle" not in dimensions:
        return profile(result, name, {})
    raise BadInput(f"{name} is not a series, map or distribution; see `quench help plot`")
