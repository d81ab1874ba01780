"""What the caller asks of a figure's appearance."""
import contextlib
import contextvars
import difflib
import math
import os
from dataclasses import dataclass, field
from typing import Any, Iterator, Optional, Sequence

import matplotlib
import matplotlib.style
import numpy as np
from matplotlib.axes import Axes

from quench.errors import BadInput

# Okabe and Ito's colours, and viridis, suit colour-blind readers.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000", "#F0E442"]
PALETTE = {"axes.prop_cycle": matplotlib.cycler(color=COLOURS[:-1])}
PAPER = {"font.size": 8, "axes.titlesize": "medium", "figure.titlesize": "large",
         "legend.frameon": False, "lines.linewidth": 1.1, "lines.markersize": 3.5,
         "axes.linewidth": 0.6, "xtick.major.width": 0.6, "ytick.major.width": 0.6,
         "xtick.major.size": 2.5, "ytick.major.size": 2.5, "xtick.minor.size": 1.5,
         "ytick.minor.size": 1.5, "axes.formatter.use_mathtext": True,
         "axes.formatter.limits": [-3, 5], "axes.formatter.useoffset": False,
         "hatch.linewidth": 0.5, "savefig.dpi": 300, "pdf.fonttype": 42, "svg.fonttype": "none",
         "svg.hashsalt": "quench"}
SIDES, DPI, MOST_PIXELS = (1, 100), (10, 2400), 2e8


@dataclass
class Look:
    """Lengths are in inches, and None leaves the choice to the figure."""
    axes: Optional[list[Any]] = None  # the caller's own
    width: Optional[float] = None
    height: Optional[float] = None
    dpi: Optional[float] = None
    low: Optional[float] = None
    high: Optional[float] = None
    title: Optional[str] = None
    styles: Sequence[Any] = ()

    # What the drawing leaves for the last steps.
    panels: list[Any] = field(default_factory=list)
    handles: list[Any] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    shares_scales: bool = True
    has_colour_scale: bool = False


CURRENT: contextvars.ContextVar[Look] = contextvars.ContextVar("look")


def pair(name: str, given: Any, lengths: tuple[int, ...], form: str) -> list[Any]:
    try:
        values = [None if each is None else float(each) for each in np.ravel(given)]
    except (TypeError, ValueError):
        values = []
    if len(values) not in lengths or not all(x is None or math.isfinite(x) for x in values):
        raise BadInput(f"the {name} must be {form}, not {given!r}")
    return [*values, None][:2]


def make_look(ax: Any, size: Any, dpi: Optional[float], limits: Any, title: Optional[str],
              style: Any) -> Look:
    axes = None if ax is None else list(np.ravel(ax))
    if axes is not None and not (axes and all(isinstance(each, Axes) for each in axes)):
        raise BadInput("ax must be Matplotlib's Axes, or a list of them")
    if axes and size is not None:
        raise BadInput("your own axes have a size already; leave the size out")
    width, height = pair("size", size, (1, 2), "a width, or a width and a height")
    if not all(side is None or SIDES[0] <= side <= SIDES[1] for side in (width, height)):
        raise BadInput(f"a side of the figure must be from {SIDES[0]} to {SIDES[1]} inches; on the "
                       "command line, cm or mm may follow it")
    dpi, _ = pair("resolution", dpi, (1,), "a number")
    if dpi is not None and not DPI[0] <= dpi <= DPI[1]:
        raise BadInput(f"the resolution must be from {DPI[0]} to {DPI[1]} dots per inch")
    low, high = pair("range", (None, None) if limits is None else limits, (2,),
                     "a low and a high end")
    if low is not None and high is not None and low >= high:
        raise BadInput(f"the range must rise, but runs from {low:g} to {high:g}")
    styles = style if isinstance(style, (list, tuple)) else [] if style is None else [style]
    return Look(axes, width, height, dpi, low, high, title, styles)


def use_style(style: Any) -> None:
    try:
        matplotlib.style.use(os.fspath(style) if isinstance(style, os.PathLike) else style)
    except (OSError, ValueError, KeyError):
        near = difflib.get_close_matches(str(style), matplotlib.style.available, 1)
        raise BadInput(f"'{style}' is neither a Matplotlib style nor a readable style file; " + (
            f"did you mean {near[0]}?" if near else "try ggplot, grayscale or classic")) from None


def is_customised(key: str) -> bool:
    return bool(matplotlib.rcParams[key] != matplotlib.rcParamsDefault[key])


@contextlib.contextmanager
def using(look: Look) -> Iterator[None]:
    """Our defaults yield to whatever a style or a matplotlibrc has changed, and leave the caller's
    own axes their fonts and lines. Matplotlib's settings are put back afterwards."""
    token = CURRENT.set(look)
    try:
        with matplotlib.rc_context():
            for style in look.styles:
                use_style(style)
            ours = PALETTE if look.axes else {**PALETTE, **PAPER}
            matplotlib.rcParams.update({key: value for key, value in ours.items()
                                        if not is_customised(key)})
            if look.dpi:
                matplotlib.rcParams["savefig.dpi"] = look.dpi
            yield
    finally:
        CURRENT.reset(token)
