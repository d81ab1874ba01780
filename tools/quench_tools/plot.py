"""quench plot: chooses a figure and saves it."""
from pathlib import Path
from typing import Any

from quench_tools import curves, maps, special
from quench_tools.result import Array, BadInput, Result, replacing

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


def usual_figure(result: Result, points: Array) -> tuple[str, bool]:
    """Its name, and whether it is drawn against time."""
    first = result.parameters(points[0])
    model, is_event_driven = first["model.type"], first["method.type"] == "edmc"
    numeric = [c for c in result.varying(points) if c.is_numeric]
    if "hydrodynamic_radius" in result:
        return "stokes", False
    if "slab_state" in result and is_event_driven:
        return "coexistence", False
    if "gibbs_state" in result or "slab_state" in result:
        return "binodal", False
    if "scattering_function" in result and model in ("wca", "hard-sphere"):
        return "dynamics", False
    if "largest_laves_cluster" in result:
        return "largest_laves_cluster", True
    if model in ("lennard-jones", "salr") and len(points) <= 12:
        return "growth", True
    is_kinetic = model == "lattice-gas" or [c.name for c in numeric] == ["max_cluster"]
    return result.usual_map(), is_kinetic or len(points) == 1


def draw(result: Result, options: dict[str, str]) -> Any:
    points = result.select(options.get("at", ""))
    name, in_time = (options["name"], False) if "name" in options else usual_figure(result, points)
    in_time |= "series" in options
    if name in NEEDS and not any(each in result for each in NEEDS[name][0]):
        raise BadInput(f"{result.path} has no {name} figure; it takes a job with {NEEDS[name][1]}")
    if name == "snapshot":
        replica, count = options.get("replica", "0"), result.file["status"].shape[-1]
        if not replica.isdecimal() or int(replica) >= count:
            raise BadInput(f"--replica must be from 0 to {count - 1}, not '{replica}'")
        return special.snapshot(result, points, int(replica))
    if name in ("binodal", "stokes", "coexistence"):
        return getattr(special, name)(result, points)
    if name == "pathway":
        return curves.overlay(result, points, [curves.pathway(result)])
    if not in_time and f"map_{name}" in result:
        name = f"map_{name}"
    names = COMPOSITES.get(name, [name.removeprefix("map_") if in_time else name])
    for each in names:
        result.require(each, FIGURES)
    is_amount = result.file[names[0]].dtype.kind == "f"
    if (result.dimensions(names[0]) == ["replica"] and is_amount) or (
            result.dimensions(names[0]) == [] and result.file[names[0]].dtype != object):
        return maps.draw_map(result, names[0], points)
    return curves.overlay(result, points, [curves.drawer_for(result, each) for each in names])


def run(result: Result, options: dict[str, str]) -> None:
    kind = Path(options["output"]).suffix[1:].lower()
    if kind not in FORMATS:
        raise BadInput(f"cannot tell the format of {options['output']}; "
                       "end it in .png, .pdf or .svg")
    with replacing(options["output"], result) as path:
        draw(result, options).savefig(path, format=kind, dpi=160)
