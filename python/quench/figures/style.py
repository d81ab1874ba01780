"""What the drawing of all figures shares: panels, colours and bands."""
import io
import re
import textwrap
from typing import Any, Sequence

import matplotlib
import numpy as np
from matplotlib import cm, colors, figure

from quench.figures.look import COLOURS, CURRENT, is_customised
from quench.labels import escaped as plain, sentence
from quench.result import Array, BadInput

__all__ = ["COLOURS", "plain"]

# Among the regimes, greys are dilute or unknown, blues fluid, reds and purples amorphous, and
# greens and yellow crystalline. Other flags take the spare colours in order.
FLAG_COLOURS = {"gas": "#DDDDDD", "fluid": "#BBDDF5", "liquid": "#56B4E9", "aggregates": "#EEBBCC",
                "amorphous-drop": "#AA4499", "gel": "#D55E00", "partly-crystalline": "#AACC88",
                "crystal": "#005533", "one-step": "#F0E442", "two-step": "#009E73",
                "unclassified": "#777777"}
SPARE_COLOURS = ["#DDDDDD", "#56B4E9", "#D55E00", "#F0E442", "#009E73", "#CC79A7", "#0072B2"]
MOST_PANELS = 36
COLUMN, PAGE = 3.4, 7.0  # a journal's widths, in inches


class PaperFigure(figure.Figure):
    """It keeps the settings that it was made with, since Matplotlib reads many only on drawing."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.settings = {key: matplotlib.rcParams[key] for key in matplotlib.rcParams
                         if not key.startswith(("backend", "interactive"))}
        self.notes: list[str] = []

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with matplotlib.rc_context(self.settings):
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=150)
        return picture.getvalue()


def font_size() -> float:
    return float(matplotlib.rcParams["font.size"])


def new_panels(count: int, aspect: float) -> list[Any]:
    look = CURRENT.get()
    width, height = look.width, look.height
    if width is None and is_customised("figure.figsize"):
        width, height = matplotlib.rcParams["figure.figsize"]
    across = count if count < 4 else int(np.ceil(np.sqrt(count)))
    if width and height:
        across = 1 + int(np.argmax([min(width / n, height / -(-count // n) / aspect)
                                    for n in range(1, count + 1)]))
    elif width:
        across = min(across, max(1, int(width / 1.5), across * (count > 6)))
    down = -(-count // across)
    width = width or (COLUMN if count == 1 else PAGE)
    look.height = height
    made = PaperFigure(figsize=(width, height or 0.2 + down * (aspect * (width - 0.4) / across
                                                               + 0.1 * (count > 1))),
                       layout="constrained")
    return [made.add_subplot(down, across, k + 1) for k in range(count)]


def room_in(axis: Any) -> int:
    """About how many characters fit across a panel."""
    return int(axis.get_position().width * axis.figure.bbox.width / axis.figure.dpi * 125
               / font_size())


def wrapped(text: str, width: int) -> str:
    """Breaks a list of conditions at its commas. Matplotlib's own wrapping comes after the layout,
    which then cuts the first line off."""
    lines: list[str] = []
    for part in text.split(", "):
        if lines and len(re.sub(r"\$.*?\$", "x", f"{lines[-1]}, {part}")) <= width:
            lines[-1] += f", {part}"
        else:
            lines.append(part)
    return ",\n".join(lines)


def panels(count: int, titles: Sequence[str] = (), aspect: float = 0.8) -> tuple[Any, list[Any]]:
    """The caller's own axes, or those of a new figure."""
    look = CURRENT.get()
    if count > MOST_PANELS:
        raise BadInput(f"that makes {count} panels, but the limit is {MOST_PANELS}; choose some "
                       "points with --at KEY=VALUE")
    if look.axes and len(look.axes) != count:
        raise BadInput(f"this figure has {count} panel{'s' * (count > 1)}, but ax holds "
                       f"{len(look.axes)} axes; give as many, or choose other points with `at`")
    look.panels = look.axes or new_panels(count, aspect)
    for axis, title in zip(look.panels, titles):
        if title:
            axis.set_title(wrapped(plain(title), room_in(axis)))
    return look.panels[0].figure, look.panels


def explain(axis: Any, why: str) -> None:
    """In place of a panel that has nothing to show."""
    axis.set_axis_off()
    axis.text(0.5, 0.5, sentence(textwrap.fill(why, max(room_in(axis), 12))), ha="center",
              va="center", transform=axis.transAxes, in_layout=False)
    CURRENT.get().notes.append(why)


def cycle() -> list[Any]:
    return list(matplotlib.rcParams["axes.prop_cycle"].by_key().get("color", COLOURS))


def ramp() -> Any:
    name = matplotlib.rcParams["image.cmap"]
    return matplotlib.colormaps[name] if isinstance(name, str) else name


def colours(count: int) -> list[Any]:
    return cycle()[:count] if count <= len(cycle()) else list(ramp()(np.linspace(0, 0.9, count)))


def flag_colours(flags: Sequence[str]) -> list[str]:
    return [FLAG_COLOURS.get(flag, SPARE_COLOURS[k % len(SPARE_COLOURS)])
            for k, flag in enumerate(flags)]


def colour_scale(low: float, high: float, is_log: bool = False) -> Any:
    """From low to high, but for the ends that the caller has given."""
    look = CURRENT.get()
    look.has_colour_scale = True
    low, high = (low if look.low is None else look.low), (high if look.high is None else look.high)
    if low >= high:
        gap = 0.1 * abs(low if look.high is None else high) or 1
        low, high = (low, low + gap) if look.high is None else (high - gap, high)
    norm = colors.LogNorm if is_log and low > 0 else colors.Normalize
    return cm.ScalarMappable(norm(low, high), ramp())


def colour_bar(axes: Sequence[Any], scale: Any, values: Array, label: str) -> Any:
    """Its ends are pointed where values lie beyond them."""
    beyond = (values < scale.norm.vmin).any() + 2 * (values > scale.norm.vmax).any()
    rows = len({axis.get_position().y0 for axis in axes})
    return axes[0].figure.colorbar(scale, ax=axes, label=label, aspect=20 * rows, pad=0.02,
                                   extend=["neither", "min", "max", "both"][beyond])


def wants_log(values: Any, ratio: float = 30) -> bool:
    """For positive values that crowd at the low end of a wide range."""
    known = np.unique(np.asarray(values, float))
    known = known[np.isfinite(known)]
    return bool(len(known) > 2 and known[0] > 0 and known[-1] > ratio * known[0]
                and np.median(known) < 0.25 * known[-1])


def band(axis: Any, x: Array, mean: Array, error: Array, colour: Any, label: str = "") -> None:
    known = np.isfinite(x) & np.isfinite(mean)
    axis.plot(x[known], mean[known], color=colour, label=plain(label),
              marker="o" if known.sum() < 3 else "")
    axis.fill_between(x[known], (mean - error)[known], (mean + error)[known], color=colour,
                      alpha=0.25, lw=0)


def add_to_legend(handles: Sequence[Any]) -> None:
    """Whatever is drawn with a label is there already."""
    CURRENT.get().handles += handles
