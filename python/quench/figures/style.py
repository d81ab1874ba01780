"""What all figures share."""
import textwrap
import warnings
from typing import Any, Sequence

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from quench.result import Array, BadInput

# Okabe and Ito's colours, and viridis, suit colour-blind readers.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000", "#F0E442"]
# Among the regimes, greys are dilute or unknown, blues fluid, reds and purples amorphous, and
# greens and yellow crystalline. Other flags take the spare colours in order.
FLAG_COLOURS = {"gas": "#DDDDDD", "fluid": "#BBDDF5", "liquid": "#56B4E9", "aggregates": "#EEBBCC",
                "amorphous-drop": "#AA4499", "gel": "#D55E00", "partly-crystalline": "#AACC88",
                "crystal": "#005533", "one-step": "#F0E442", "two-step": "#009E73",
                "unclassified": "#777777"}
SPARE_COLOURS = ["#DDDDDD", "#56B4E9", "#D55E00", "#F0E442", "#009E73", "#CC79A7", "#0072B2"]
MOST_PANELS = 36

matplotlib.rcParams.update({"font.size": 9, "axes.titlesize": 9, "legend.fontsize": 8,
                            "legend.frameon": False, "pdf.fonttype": 42, "svg.fonttype": "none",
                            "hatch.linewidth": 0.5, "svg.hashsalt": "quench"})
# Older versions of Matplotlib say this of error bars that are all NaN, as with one replica.
warnings.filterwarnings("ignore", "Warning: converting a masked element")


def plain(text: str) -> str:
    """Users' words must not be taken for mathematics."""
    return text.replace("$", r"\$")


def panels(count: int, titles: Sequence[str] = ()) -> tuple[Any, list[Any]]:
    if count > MOST_PANELS:
        raise BadInput(f"that makes {count} panels, and {MOST_PANELS} is the most; choose some "
                       "points with --at KEY=VALUE")
    across = count if count < 4 else int(np.ceil(np.sqrt(count)))
    down = -(-count // across)
    scale = 1 if count == 1 else 0.8
    figure = Figure(figsize=(1 + 4.2 * scale * across, 0.3 + 3.5 * scale * down),
                    layout="constrained")
    axes = [figure.add_subplot(down, across, k + 1) for k in range(count)]
    for axis, title in zip(axes, titles):
        # Matplotlib's own wrapping comes after the layout, which then cuts the first line off.
        lines = textwrap.fill(title.replace(" = ", "\0"), int(50 * scale))
        axis.set_title(plain(lines.replace("\0", " = ")))
    return figure, axes


def colours(count: int) -> list[Any]:
    if count <= len(COLOURS) - 1:
        return COLOURS[:count]
    return list(matplotlib.colormaps["viridis"](np.linspace(0, 0.9, count)))


def flag_colours(flags: Sequence[str]) -> list[str]:
    return [FLAG_COLOURS.get(flag, SPARE_COLOURS[k % len(SPARE_COLOURS)])
            for k, flag in enumerate(flags)]


def caption(figure: Any, *remarks: str) -> None:
    """Above the figure, what a reader needs so as not to misread it."""
    width = int(15 * figure.get_figwidth())
    lines = [textwrap.fill(plain(remark), width) for remark in remarks if remark]
    if lines:
        figure.suptitle("\n".join(lines), fontsize=8)


def wants_log(values: Any, ratio: float = 30) -> bool:
    """For positive values that crowd at the low end of a wide range."""
    known = np.unique(np.asarray(values, float))
    known = known[np.isfinite(known)]
    return bool(len(known) > 2 and known[0] > 0 and known[-1] > ratio * known[0]
                and np.median(known) < 0.25 * known[-1])


def band(axis: Any, x: Array, mean: Array, error: Array, colour: Any, label: str = "") -> None:
    known = np.isfinite(x) & np.isfinite(mean)
    axis.plot(x[known], mean[known], color=colour, label=plain(label), lw=1.2,
              marker="o" if known.sum() < 3 else "")
    axis.fill_between(x[known], (mean - error)[known], (mean + error)[known], color=colour,
                      alpha=0.25, lw=0)


def legend(axis: Any) -> None:
    handles, labels = axis.get_legend_handles_labels()
    entries = dict(zip(labels, handles))
    if 0 < len(entries) <= 14:
        axis.legend(entries.values(), entries.keys())


def legend_below(figure: Any, more: Sequence[Any] = ()) -> None:
    """One legend for all the panels, where it hides no point."""
    found = [handle for axis in figure.axes for handle in axis.get_legend_handles_labels()[0]]
    handles = list({handle.get_label(): handle for handle in [*found, *more]}.values())
    if handles:
        figure.legend(handles=handles, loc="lower center", ncol=2)
        figure.supxlabel("\n".join(" " * -(-len(handles) // 2)), fontsize=12)  # makes room
