"""quench plot: chooses a figure and saves it."""
from pathlib import Path
from typing import Any

from quench.figures import curves, maps, special, style
from quench.result import Array, BadInput, Result, replacing

FORMATS = ("png", "pdf", "svg")
FIGURES = ("pathway", "sizes", "snapshot", "binodal", "stokes", "coexistence", "dynamics", "growth")

# Figures that are some datasets side by side.
COMPOSITES = {"sizes": ["cluster_size_counts"],
              "dynamics": ["diffusion_msd", "scattering_function"],
              "growth": ["largest_cluster", "crystalline_count", "lsc_count"]}

# What a figure cannot be drawn without: any one of some datasets, and where they come from.
NEEDS = {"binodal": (["gibbs_state", "slab_state"], "method gibbs or start: slab"),
         "coexistence": (["slab_state"], "start: slab"),
         "stokes": (["hydrodynamic_radius"], "start: tetrahedron"),
         "dynamics": (["scattering_function"], "run.measure: all")}


def whole_run_figure(result: Result, parameters: dict[str, Any]) -> str:
    """The figure that such a job is run for, if it has one."""
    if "hydrodynamic_radius" in result:
        return "stokes"
    if "slab_state" in result and parameters["method.type"] == "edmc":
        return "coexistence"
    if "gibbs_state" in result or "slab_state" in result:
        return "binodal"
    is_repulsive = parameters["model.type"] in ("wca", "hard-sphere")
    return "dynamics" if is_repulsive and "scattering_function" in result else ""


def usual_figure(result: Result, points: Array) -> tuple[str, bool]:
    """Its name, and whether it is drawn against time."""
    first = result.parameters(points[0])
    model, special_name = first["model.type"], whole_run_figure(result, first)
    numeric = [c for c in result.varying(points) if c.is_numeric]
    if result.moment == "time":
        return result.usual_map, False
    if special_name and result.moment == "end":
        return special_name, False
    if model in ("lennard-jones", "salr") and len(points) <= 12:
        return "growth", True
    is_kinetic = (result.usual_map in ("domain_length", "largest_laves_cluster")
                  or [c.name for c in numeric] == ["max_cluster"])
    return result.usual_map, (is_kinetic or len(points) == 1) and (
        not result.is_whole_run(result.usual_map))


def draw(result: Result, options: dict[str, str]) -> tuple[Any, list[str]]:
    """The figure, and its caption."""
    points = result.chosen
    name, in_time = (options["name"], False) if "name" in options else usual_figure(result, points)
    in_time |= "series" in options
    if name in NEEDS and not any(each in result for each in NEEDS[name][0]):
        raise BadInput(f"{result.path} has no {name} figure; it takes a job with {NEEDS[name][1]}")
    if name == "snapshot":
        return special.snapshot(result, points, options.get("time")), []
    if name in NEEDS:
        result.require_at_moment(name)
    if name in ("binodal", "stokes", "coexistence"):
        return getattr(special, name)(result, points), [result.remark(name)]
    if name == "pathway":
        return curves.overlay(result, points, [curves.pathway(result)]), [result.remark("n_200")]
    if not in_time and f"map_{name}" in result:
        name = f"map_{name}"
    names = COMPOSITES.get(name, [name.removeprefix("map_") if in_time else name])
    for each in names:
        result.require(each, FIGURES)
        result.require_at_moment(each)
    remarks = [result.remark(names[0])]
    is_amount = result.file[names[0]].dtype.kind == "f"
    if (result.dimensions(names[0]) == ["replica"] and is_amount) or (
            result.dimensions(names[0]) == [] and result.file[names[0]].dtype != object):
        return maps.draw_map(result, names[0], points), [*remarks, result.texts.get(names[0], "")]
    drawers = [curves.drawer_for(result, each) for each in names]
    return curves.overlay(result, points, drawers), remarks


def run(result: Result, options: dict[str, str]) -> None:
    kind = Path(options["output"]).suffix[1:].lower()
    if kind not in FORMATS:
        raise BadInput(f"cannot tell the format of {options['output']}; "
                       "end it in .png, .pdf or .svg")
    with replacing(options["output"], result) as path:
        figure, remarks = draw(result, options)
        style.caption(figure, *remarks)
        figure.savefig(path, format=kind, dpi=160)
