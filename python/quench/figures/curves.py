"""Quantities against time, or against a dimension of their own, with errors over replicas."""
from typing import Any, Callable

import numpy as np

from quench.figures import style
from quench.result import Array, BadInput, Result, mean_and_error

Drawer = Callable[[Any, int, Any, str], None]

# Dimensions that only number their elements, and the datasets that hold their values.
ABSCISSAE = {"octave": "diffusion_lag", "lag": "scattering_lag", "shell": "scattering_q"}


def overlay(result: Result, points: Array, drawers: list[Drawer]) -> Any:
    """A curve for each point. Many points get a panel for each value of all but one coordinate."""
    varying = sorted(result.varying(points), key=lambda c: c.name != "temperature")
    split = varying[1:] if len(points) > 7 and "point" not in result.axes else []
    inner = varying[:len(varying) - len(split)]
    groups, done = result.groups(points, split), result.done / result.read("replica_count")
    titles = [result.describe(group[0], split) for group in groups for _ in drawers]
    figure, axes = style.panels(len(titles), titles)
    for k, group in enumerate(groups):
        for axis, draw in zip(axes[k * len(drawers):], drawers):
            for point, colour in zip(group, style.colours(len(group))):
                note = "" if done[point] == 1 else " (unfinished)"
                draw(axis, point, colour, (result.describe(point, inner) + note).strip())
    style.legend(axes[0])
    return figure


def series(result: Result, name: str) -> Drawer:
    def draw(axis: Any, point: int, colour: Any, label: str) -> None:
        clock = "time" if np.nanmax(result.at("time", point)) > 0 else "sweeps"
        time = result.history(clock, point)
        is_log = result.common.get("run.spacing") == "log"
        time = np.where((time > 0) | (not is_log), time, np.nan)
        style.band(axis, time, *mean_and_error(result.history(name, point)), colour, label)
        axis.set(xlabel=result.label(clock), ylabel=result.label(name),
                 xscale="log" if is_log else "linear")
        if is_log and name in ("msd", "largest_cluster", "domain_length"):
            axis.set_yscale("log")
    return draw


def profile(result: Result, name: str) -> Drawer:
    """A dataset with a dimension of its own: at the moment's sample, and the first wavenumber."""
    dimensions = result.dimensions(name)[1:]
    along = next(d for d in dimensions if d != "sample")
    source = ABSCISSAE.get(along, along)

    def draw(axis: Any, point: int, colour: Any, label: str) -> None:
        places = {"replica": slice(None), along: slice(None), "sample": result.sample[point]}
        index: Any = tuple(places.get(d, 0) for d in ["replica", *dimensions])
        mean, error = mean_and_error(result.at(name, point)[index])
        x = result.file[along][...] if source == along else result.at(source, point)[0]
        order = np.argsort(x)
        axis.set(xlabel=result.label(source), ylabel=result.label(name))
        if along in ("size", "size_bin"):
            # A size that one replica alone saw has an error equal to its mean. Their rounded
            # difference would stretch the logarithmic axis down to 1e-17.
            error = np.where(np.isclose(error, mean, atol=0), mean, error)
            axis.errorbar(x[mean > 0], mean[mean > 0], error[mean > 0], fmt="o", ms=3, lw=0.6,
                          color=colour, label=style.plain(label))
        else:
            style.band(axis, x[order], mean[order], error[order], colour, label)
        if along in ("size", "size_bin", "octave", "lag") and (mean > 0).any():
            axis.set(xscale="log", yscale="linear" if along == "lag" else "log")
    return draw


def pathway(result: Result) -> Drawer:
    """Haxton et al., Fig. 9a. Replicas nucleate at different times, so each has its own line."""
    def draw(axis: Any, point: int, colour: Any, label: str) -> None:
        for liquid, crystal in zip(result.history("n_200", point),
                                   result.history("crystal_yield", point)):
            axis.plot(liquid, crystal, color=colour, lw=0.8, label=style.plain(label),
                      marker="o", ms=3, markevery=[-1])
            label = ""
        axis.set(xlabel="liquid order n_200", ylabel=result.label("crystal_yield"), ylim=(-0.02, 1))
    return draw


def drawer_for(result: Result, name: str) -> Drawer:
    dimensions = result.dimensions(name)
    if dimensions == ["replica", "sample"]:
        return series(result, name)
    if dimensions[:1] == ["replica"] and len(dimensions) > 1 and "particle" not in dimensions:
        return profile(result, name)
    raise BadInput(f"{name} is no series, map or distribution; see `quench help plot`")
