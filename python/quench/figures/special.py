"""Figures with a form of their own: a snapshot, and those of the thermodynamic jobs."""
import csv
from typing import Any, Optional

import numpy as np
from matplotlib import collections, patches

from quench.figures import frames, marks, style
from quench.result import Array, BadInput, Result, text_of

ISING_BETA = 0.326


def value(result: Result, name: str, points: Array) -> tuple[Array, Array]:
    cells = result.cells(f"map_{name}")[points]
    return cells["value"], cells["error"]


def parameter(result: Result, key: str, points: Array) -> Array:
    return np.array([result.parameters(point).get(key) for point in points])


def fits(result: Result) -> list[dict[str, str]]:
    return list(csv.DictReader(result.call("fit", result.path).splitlines()))


def snapshot(result: Result, points: Array, time: Optional[str]) -> Any:
    varying = result.varying(points)
    figure, axes = style.panels(len(points), [result.describe(p, varying) for p in points])
    turn, tilt = np.radians([25, 20])
    view = np.array([[np.cos(turn), np.sin(turn), 0],
                     [-np.sin(turn) * np.sin(tilt), np.cos(turn) * np.sin(tilt), np.cos(tilt)],
                     [np.sin(turn) * np.cos(tilt), -np.cos(turn) * np.cos(tilt), np.sin(tilt)]])
    for axis, point in zip(axes, points):
        axis.set_aspect("equal")
        axis.set_axis_off()
        frame = frames.frame_of(result, point, result.replica, time)
        if frame is None:
            axis.text(0.5, 0.5, frames.why_no_frame(result, point, result.replica), ha="center",
                      transform=axis.transAxes)
            continue
        if time or not np.isclose(frame.time, result.at("end_time", point), 1e-9, 0):
            when = f"at time {frame.time:.6g} {text_of(result.at('time_unit', point).item())}"
            axis.set_title(f"{axis.get_title()}\n{when}".strip())
        matrix = np.eye(3) if frame.is_flat else view
        corners = np.indices((2, 2, 2)).reshape(3, 8).T
        for a, b in zip(*np.nonzero(np.triu(abs(corners[:, None] - corners).sum(2) == 1))):
            axis.plot(*(corners[[a, b]] * frame.box @ matrix.T)[:, :2].T, color="#888888", lw=0.5,
                      zorder=0)
        seen = (frame.positions + 0.5 * frame.is_flat) @ matrix.T
        order = np.argsort(seen[:, 2])
        if frame.is_flat:
            squares = seen[:, None, :2] + np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) / 2
            shapes = collections.PolyCollection(squares, lw=0, fc="k")
        else:
            sizes = frame.diameters[order]
            shapes = collections.EllipseCollection(
                sizes, sizes, 0, units="xy", offsets=seen[order, :2], lw=0.3, ec="k",
                fc=[frames.CLASS_COLOURS[c] for c in frame.classes[order]])
            shapes.set_offset_transform(axis.transData)
        shapes.set_rasterized(len(order) > 5000)
        axis.add_collection(shapes, autolim=False)
    if "crystal_yield" in result:
        figure.legend(handles=[patches.Patch(color=colour, label=name) for name, colour in
                               zip(frames.CLASSES, frames.CLASS_COLOURS)],
                      loc="lower center", ncol=len(frames.CLASSES), columnspacing=1, handlelength=1)
        figure.supxlabel(" ")  # makes room for the legend
    return figure


def binodal(result: Result, points: Array) -> Any:
    """Coexisting densities: of gas and liquid with the fitted curve, or of fluid and crystal."""
    is_gibbs = "coexisting_gas" in result
    phases = ("gas", "liquid") if is_gibbs else ("fluid", "crystal")
    others = [c for c in result.varying(points) if c.name != "temperature"]
    groups = result.groups(points, others)
    figure, (axis,) = style.panels(1)
    fitted = fits(result) if is_gibbs else []
    for group, colour in zip(groups, style.colours(len(groups))):
        temperature = parameter(result, "system.temperature", group)
        for phase, label in zip(phases, [result.describe(group[0], others), ""]):
            density, error = value(result, f"coexisting_{phase}", group)
            axis.errorbar(density, temperature, xerr=error, fmt="o", ms=4, color=colour,
                          label=style.plain(label))
            marks.draw(axis, density, temperature, result.cells(f"map_coexisting_{phase}")[group])
        own = result.parameters(group[0])
        for fit in fitted:
            critical, middle = float(fit["critical_temperature"]), float(fit["critical_density"])
            if (np.isclose(float(fit["lambda"]), own["model.lambda"]) and np.isfinite(critical)
                    and int(fit["particles"]) == own["system.particles"]):
                depth = (critical - temperature.min()) * np.linspace(0, 1, 100)**3
                for sign in -0.5, 0.5:
                    axis.plot(middle + float(fit["diameter_slope"]) * depth
                              + sign * float(fit["amplitude"]) * depth**ISING_BETA,
                              critical - depth, color=colour, lw=1)
                axis.plot(middle, critical, "*", color=colour, ms=9)
    if np.isnan(value(result, f"coexisting_{phases[0]}", points)[0]).all():
        state = "gibbs_state" if is_gibbs else "slab_state"
        axis.text(0.5, 0.5, f"no point has coexisting phases; see the map {state}", ha="center",
                  transform=axis.transAxes)
    axis.set(xlabel="density (σ⁻³)", ylabel="temperature (ε/k)")
    style.legend(axis)
    return figure


def stokes(result: Result, points: Array) -> Any:
    """Haxton et al., Fig. 3."""
    others = [c for c in result.varying(points) if c.name != "edge"]
    groups = result.groups(points, others)
    figure, axes = style.panels(2)
    radius = result.read("map_hydrodynamic_radius")
    for axis, motion in zip(axes, ["translation", "rotation"]):
        for group, colour in zip(groups, style.colours(len(groups))):
            axis.errorbar(radius[group], *value(result, f"{motion}al_diffusion", group), fmt="o",
                          ms=4, color=colour, label=style.plain(result.describe(group[0], others)))
        order = groups[0][np.argsort(radius[groups[0]])]
        for law, label, line in ("stokes", "Stokes", "k-"), ("free_draining", "draining", "k:"):
            if f"map_{law}_{motion}" in result:
                axis.plot(radius[order], result.read(f"map_{law}_{motion}")[order], line, lw=1,
                          label=label)
        axis.set(xscale="log", yscale="log", xlabel=result.label("hydrodynamic_radius"),
                 ylabel=result.label(f"{motion}al_diffusion"))
    style.legend(axes[0])
    return figure


def coexistence(result: Result, points: Array) -> Any:
    """The slabs' pressure crosses the bulk crystal's at coexistence."""
    by = [c for c in result.varying(points) if c.name == "temperature"]
    groups = result.groups(points, by)
    figure, axes = style.panels(len(groups), [result.describe(group[0], by) for group in groups])
    for axis, group in zip(axes, groups):
        is_slab = parameter(result, "system.start", group) == "slab"
        if not is_slab.any():
            raise BadInput(f"{result.path} has no slabs there, and so no coexistence to draw")
        for chosen, key, name, label, colour in (
                (group[is_slab], "crystal_density", "pressure_zz", "slab, along z", 0),
                (group[~is_slab], "density", "pressure", "bulk crystal", 1)):
            density = parameter(result, f"system.{key}", chosen).astype(float)
            pressure, error = value(result, f"mean_{name}", chosen)
            axis.errorbar(density, pressure, error, fmt="o-", ms=4, label=label,
                          color=style.COLOURS[colour])
            marks.draw(axis, density, pressure, result.cells(f"map_mean_{name}")[chosen])
        axis.set(xlabel="crystal density (σ⁻³)", ylabel=result.label("pressure"))
        axis.locator_params(axis="x", nbins=5)
    style.legend_below(figure)
    return figure
