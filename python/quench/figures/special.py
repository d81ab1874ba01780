"""The figures of the thermodynamic jobs."""
import numpy as np

from quench._view import fit_binodal
from quench.figures import marks, style
from quench.figures.absence import why_empty
from quench.figures.look import CURRENT
from quench.labels import quantity
from quench.result import Array, BadInput, Result

ISING_BETA = 0.326


def value(result: Result, name: str, points: Array) -> tuple[Array, Array]:
    cells = result.cells(f"map_{name}")[points]
    return cells["value"], cells["error"]


def parameter(result: Result, key: str, points: Array) -> Array:
    return np.array([result.parameters(point).get(key) for point in points])


def binodal(result: Result, points: Array) -> None:
    """Coexisting densities: of gas and liquid with the fitted curve, or of fluid and crystal."""
    is_gibbs = "coexisting_gas" in result
    names = [f"coexisting_{phase}" for phase in (("gas", "liquid") if is_gibbs
                                                 else ("fluid", "crystal"))]
    along = ("temperature", "density", "packing_fraction")
    others = [c for c in result.varying(points) if c.name not in along]
    groups = result.groups(points, others)
    _, (axis,) = style.panels(1)
    if np.isnan(value(result, names[0], points)[0]).all():
        return style.explain(axis, why_empty(result, f"map_{names[0]}", points))
    for group, colour in zip(groups, style.colours(len(groups))):
        temperature = parameter(result, "system.temperature", group)
        for name, label in zip(names, [result.describe(group[0], others), ""]):
            density, error = value(result, name, group)
            axis.errorbar(density, temperature, xerr=error, fmt="o", color=colour, label=label)
            marks.draw(axis, density, temperature, result.cells(f"map_{name}")[group])
        rows = np.column_stack([temperature, *(np.c_[value(result, n, group)] for n in names)])
        critical, middle, amplitude, slope = fit_binodal(rows) if is_gibbs else np.full(4, np.nan)
        if np.isfinite(critical):
            depth = (critical - temperature.min()) * np.linspace(0, 1, 100)**3
            for sign in -0.5, 0.5:
                axis.plot(middle + slope * depth + sign * amplitude * depth**ISING_BETA,
                          critical - depth, color=colour, lw=0.9)
            axis.plot(middle, critical, "*", color=colour, ms=7)
            axis.plot([], [], "*", color="#555555", ms=7, label="fitted critical point")
    axis.set(xlabel=quantity("density", result.file[names[0]].attrs["units"]),
             ylabel=result.label("temperature"))


def stokes(result: Result, points: Array) -> None:
    """Haxton et al., Fig. 3."""
    others = [c for c in result.varying(points) if c.name != "edge"]
    groups = result.groups(points, others)
    _, axes = style.panels(2)
    radius = result.read("map_hydrodynamic_radius")
    for axis, motion in zip(axes, ["translation", "rotation"]):
        if np.isnan(value(result, f"{motion}al_diffusion", points)[0]).all():
            style.explain(axis, why_empty(result, f"map_{motion}al_diffusion", points))
            continue
        for group, colour in zip(groups, style.colours(len(groups))):
            axis.errorbar(radius[group], *value(result, f"{motion}al_diffusion", group), fmt="o",
                          color=colour, label=result.describe(group[0], others))
        order = groups[0][np.argsort(radius[groups[0]])]
        for law, label, line in ("stokes", "Stokes", "-"), ("free_draining", "free draining", ":"):
            if f"map_{law}_{motion}" in result:
                axis.plot(radius[order], result.read(f"map_{law}_{motion}")[order], line, lw=0.9,
                          color="#555555", label=label)
        axis.set(xscale="log", yscale="log", xlabel=result.label("hydrodynamic_radius"),
                 ylabel=result.label(f"{motion}al_diffusion"))


def coexistence(result: Result, points: Array) -> None:
    """The slabs' pressure crosses the bulk crystal's at coexistence."""
    by = [c for c in result.varying(points) if c.name == "temperature"]
    groups = result.groups(points, by)
    CURRENT.get().shares_scales = False  # each crossing needs its own close view
    _, axes = style.panels(len(groups), [result.describe(group[0], by) for group in groups])
    for axis, group in zip(axes, groups):
        is_slab = parameter(result, "system.start", group) == "slab"
        if not is_slab.any():
            raise BadInput(f"{result.path} has no slabs there, and so no coexistence to draw")
        if np.isnan(value(result, "mean_pressure", group)[0]).all():
            style.explain(axis, why_empty(result, "map_mean_pressure", group))
            continue
        for chosen, key, name, label, colour in (
                (group[is_slab], "crystal_density", "pressure_zz", "slab, along $z$", 0),
                (group[~is_slab], "density", "pressure", "bulk crystal", 1)):
            density = parameter(result, f"system.{key}", chosen).astype(float)
            density, chosen = np.sort(density), chosen[np.argsort(density)]
            pressure, error = value(result, f"mean_{name}", chosen)
            axis.errorbar(density, pressure, error, fmt="o-", label=label,
                          color=style.colours(2)[colour])
            marks.draw(axis, density, pressure, result.cells(f"map_mean_{name}")[chosen])
        axis.set(xlabel=quantity("crystal_density", "sigma^-3"), ylabel=result.label("pressure"))
