"""What all figures share."""
import textwrap
import warnings
from typing import Any, Sequence

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from quench_tools.result import Array, BadInput

# Okabe and Ito's colours, and viridis, suit colour-blind readers.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000", "#F0E442"]
FLAG_COLOURS = ["#DDDDDD", "#56B4E9", "#D55E00", "#F0E442", "#009E73", "#CC79A7", "#000000"]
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
    if 0 < len(axis.get_legend_handles_labels()[1]) <= 14:
        axis.legend()
