"""quench plot: chooses a figure, draws it and saves it."""
import numbers
import os
import warnings
from pathlib import Path
from typing import Any, Callable, Mapping, Optional, Sequence, Union

import matplotlib

from quench import _view
from quench.analysis import analyze
from quench.figures import curves, frames, maps, rates, snapshots, special
from quench.figures.finish import finish
from quench.figures.look import MOST_PIXELS, Look, make_look, using
from quench.files import replacing
from quench.frame import Frame
from quench.job import PathLike
from quench.result import Array, BadInput, Result
from quench.simulation import real

FORMATS = ("png", "pdf", "svg")
FIGURES = ("pathway", "sizes", "snapshot", "binodal", "stokes", "coexistence", "dynamics", "growth",
           "probability", "nucleus")

# Figures that are some datasets side by side.
COMPOSITES = {"sizes": ["cluster_size_counts"],
              "dynamics": ["diffusion_msd", "scattering_function"],
              "growth": ["largest_cluster", "crystalline_count", "lsc_count"]}

# What a figure cannot be drawn without: any one of some datasets, and where they come from.
NEEDS = {"binodal": (["gibbs_state", "slab_state"], "method gibbs or start: slab"),
         "coexistence": (["slab_state"], "start: slab"),
         "stokes": (["hydrodynamic_radius"], "start: tetrahedron"),
         "dynamics": (["scattering_function"], "run.measure: all"),
         **{name: (["rate"], "a rate section") for name in ("rate", "probability", "nucleus")}}

Size = Union[float, Sequence[float]]
Conditions = Union[Mapping[str, Any], str, Sequence[str]]


def whole_run_figure(result: Result, parameters: dict[str, Any]) -> str:
    """The figure that such a job is run for, if it has one."""
    if "rate" in result:
        return "rate"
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
    if model in ("lennard-jones", "salr") and len(points) <= 12 and all(
            each in result for each in COMPOSITES["growth"]):
        return "growth", True
    is_kinetic = (result.usual_map in ("domain_length", "largest_laves_cluster")
                  or [c.name for c in numeric] == ["max_cluster"])
    return result.usual_map, (is_kinetic or len(points) == 1) and (
        not result.is_whole_run(result.usual_map))


def refuse_unused(name: str, kind: str, **options: Any) -> None:
    for option, value in options.items():
        if value is not None:
            raise BadInput(f"the option {option} is for {kind}, and {name} is not one; remove it")


def draw_datasets(result: Result, name: str, in_time: bool,
                  axes: Optional[Sequence[str]]) -> list[str]:
    if not in_time and f"map_{name}" in result:
        name = f"map_{name}"
    names = COMPOSITES.get(name, [name.removeprefix("map_") if in_time else name])
    for each in names:
        result.require(each, FIGURES)
        result.require_at_moment(each)
    remark, kind = result.remark(names[0]), result.file[names[0]].dtype.kind
    if (result.dimensions(names[0]) == ["replica"] and kind == "f") or (
            result.dimensions(names[0]) == [] and kind != "O"):
        return [remark, _view.caveat(names[0]), *maps.draw_map(result, names[0], axes)]
    refuse_unused(name, "a map", axes=axes)
    curves.overlay(result, {key: drawer for each in names
                            for key, drawer in curves.drawers_for(result, each).items()})
    return [remark]


def draw(result: Result, name: Optional[str], in_time: bool, axes: Optional[Sequence[str]],
         replica: int, colour: Optional[str], plain: Optional[PathLike]) -> list[str]:
    """Returns the remarks that go above the figure."""
    points = result.chosen
    if name is None:
        name, is_kinetic = (result.usual_map, False) if axes else usual_figure(result, points)
        in_time |= is_kinetic
    name = "rate" if name == "map_rate" else name
    if name in NEEDS and not any(each in result for each in NEEDS[name][0]):
        raise BadInput(f"{result.path} has no {name} figure; it needs a job with {NEEDS[name][1]}")
    if name in FIGURES:
        refuse_unused(name, "a map", axes=axes)
    if name != "rate":
        refuse_unused(name, "the figure of a rate", plain=plain)
    if name in ("snapshot", "nucleus"):
        snapshots.draw_result(result, replica, colour, name == "nucleus")
        return []
    refuse_unused(name, "a snapshot", colour=colour)
    if name in NEEDS:
        result.require_at_moment(name)
    if name == "rate":
        rates.rate(result, axes, None if plain is None else os.fspath(plain))
        return []
    if name in ("binodal", "stokes", "coexistence", "probability"):
        getattr(rates if name == "probability" else special, name)(result, points)
        return [result.remark(name)]
    if name == "pathway":
        curves.overlay(result, {"crystal_yield": curves.pathway(result)})
        return [result.remark("n_200")]
    return draw_datasets(result, name, in_time, axes)


def render(look: Look, drawing: Callable[[], list[str]], output: Optional[PathLike],
           source: Optional[PathLike] = None) -> Any:
    kind = Path(output or ".").suffix[1:].lower()
    if output is not None and kind not in FORMATS:
        raise BadInput(f"cannot tell the format of {output}; end it in .png, .pdf or .svg")
    with using(look), warnings.catch_warnings():
        # Older versions of Matplotlib say this of error bars that are all NaN, as with one replica.
        warnings.filterwarnings("ignore", "Warning: converting a masked element")
        before = list(look.axes[0].figure.axes) if look.axes else []
        figure = finish(look, drawing(), before)
        if output is None:
            return figure
        whole, dpi = figure.figure, matplotlib.rcParams["savefig.dpi"]
        if dpi != "figure" and whole.get_size_inches().prod() * dpi**2 > MOST_PIXELS:
            raise BadInput(f"that makes over {MOST_PIXELS / 1e6:.0f} million pixels; lower the "
                           "size or the resolution")
        with replacing(output, source) as temporary:
            whole.savefig(temporary, format=kind)
    return figure


def condition_texts(at: Optional[Conditions]) -> list[str]:
    if isinstance(at, Mapping):
        return [f"{key}={value}" for key, value in at.items()]
    return [at] if isinstance(at, str) else list(at or ())


def plot(path: Any, name: Optional[str] = None, *, output: Optional[PathLike] = None,
         ax: Any = None, at: Optional[Conditions] = None, time: Optional[float] = None,
         series: bool = False, replica: int = 0, axes: Union[str, Sequence[str], None] = None,
         size: Optional[Size] = None, dpi: Optional[float] = None,
         range: Optional[Sequence[Optional[float]]] = None, title: Optional[str] = None,
         style: Any = None, colour: Optional[str] = None, plain: Optional[PathLike] = None) -> Any:
    """Draws a figure of a result file as `quench plot` does, and returns Matplotlib's Figure.

    `path` may also be a whole dataset from quench.open. `name` is a dataset's or a figure's. `ax`
    is your own Axes to draw on, or a list with one for each panel. `at` chooses points, as in
    {"lambda": 0.1}, and `axes` names a map's parameters. `size` is in inches. `range` holds the
    ends of the colours or the values, and `style` is anything that matplotlib.style.use takes.
    """
    look = make_look(ax, size, dpi, range, title, style)
    if time is not None and not real("the time", time) >= 0:
        raise BadInput(f"the time must be a number from 0, not {time!r}")
    is_path = isinstance(path, (str, os.PathLike))
    file = path if is_path else getattr(path, "encoding", {}).get("source")
    if not file:
        raise BadInput("plot takes a result file's path, or a dataset from quench.open")
    names = axes.split(",") if isinstance(axes, str) else axes
    with Result(file, condition_texts(at), None if time is None else float(time)) as result:
        if file is not path and any(path.sizes.get(axis) != length for axis, length in
                                    zip([*result.axes, "replica"], result.file["status"].shape)):
            raise BadInput("plot takes the whole dataset; choose points with `at`, or draw a "
                           "selection with xarray's own plot")
        if not (isinstance(replica, numbers.Integral) and 0 <= int(replica) < result.replicas):
            raise BadInput(f"replica is {replica!r}, but the file has 0 to {result.replicas - 1}")
        if result.when:
            look.notes.append(f"maps and series are {result.when}")
        return render(look, lambda: draw(result, name, series, names, replica, colour, plain),
                      output, file)


def snapshot(frame: Frame, bond: float, *, output: Optional[PathLike] = None, ax: Any = None,
             size: Optional[Size] = None, dpi: Optional[float] = None, title: Optional[str] = None,
             style: Any = None, colour: Optional[str] = None) -> Any:
    """Draws a frame with its largest cluster in the middle, and returns Matplotlib's Figure. Pairs
    at most `bond` diameters apart are bonded. `colour` is "class" or "species"."""
    if not isinstance(frame, Frame) or not frame.box.all() or frame.tilt.any():
        raise BadInput("snapshot takes a quench.Frame with a periodic, rectangular box")
    found = analyze(frame, bond=bond)
    scene = frames.scene_of(frame, found["structure"], found["cluster"] == 0)

    def drawing() -> list[str]:
        snapshots.draw([scene], [""], colour)
        return []
    return render(make_look(ax, size, dpi, None, title, style), drawing, output)
