"""The last steps of every figure: shared scales, ticks, the legend and the heading."""
import re
import textwrap
from typing import Any, Sequence

import numpy as np
from matplotlib import cbook, font_manager, rcParams, transforms
from matplotlib.backends.backend_agg import FigureCanvasAgg

from quench.figures import style, ticks
from quench.figures.look import Look
from quench.labels import escaped, sentence

MOST_ENTRIES = 24


def share_scales(panels: list[Any], side: str, hides_repeats: bool) -> None:
    """Panels with one quantity along a side get one range."""
    def along(panel: Any) -> Any:
        return getattr(panel, f"{side}axis")

    kinds = [(along(panel).get_label_text(), along(panel).get_scale()) for panel in panels]
    for kind in set(kinds):
        alike = [panel for panel, own in zip(panels, kinds) if own == kind]
        ends = np.array([getattr(panel, f"get_{side}lim")() for panel in alike])
        for panel in alike if len(alike) > 1 else ():
            panel.set(**{f"{side}lim": (ends.min(), ends.max())})
    if not hides_repeats:
        return
    places = {(spec.rowspan.start, spec.colspan.start): kind
              for spec, kind in zip((panel.get_subplotspec() for panel in panels), kinds)}
    if side == "y" and len(set(kinds)) == 1 and len({row for row, _ in places}) > 1:
        panels[0].figure.supylabel(kinds[0][0], fontsize=rcParams["axes.labelsize"])
        for panel in panels:
            panel.yaxis.label.set_visible(False)
    for panel, ((row, column), kind) in zip(panels, places.items()):
        if places.get((row + 1, column) if side == "x" else (row, column - 1)) == kind:
            along(panel).label.set_visible(False)
            along(panel).offsetText.set_visible(False)
            panel.tick_params(**{"labelbottom" if side == "x" else "labelleft": False})


def set_range(look: Look, panel: Any) -> None:
    if look.has_colour_scale or (look.low, look.high) == (None, None):
        return
    if panel.get_yscale() == "log" and any(end is not None and end <= 0
                                           for end in (look.low, look.high)):
        panel.set_yscale("linear")
    panel.set_ylim(look.low, look.high)


def entries_of(look: Look) -> dict[str, Any]:
    """Of too many curves, whose colours run in order, an even choice."""
    entries: dict[str, Any] = {}
    for panel in look.panels:
        for handle, label in zip(*panel.get_legend_handles_labels()):
            entries.setdefault(label, handle)
    names = list(entries)
    names = names[::-(-len(names) // MOST_ENTRIES) or 1]
    return {**{name: entries[name] for name in names},
            **{handle.get_label(): handle for handle in look.handles}}


def columns_for(names: list[str], width: float) -> int:
    """The most that fit into a width in points, and no more than that many rows need."""
    font = font_manager.FontProperties(size=rcParams["legend.fontsize"])
    widths = np.array([ticks.text_width(name, font) for name in names])
    widths += 2.9 * font.get_size_in_points()
    fitting = max(count for count in range(1, len(names) + 1) if count == 1 or
                  sum(column.max() for column in np.array_split(widths, count)) <= width)
    return -(-len(names) // -(-len(names) // fitting))


def add_legend(look: Look, figure: Any) -> float:
    """Below the panels, where it hides nothing. Returns the inches that it needs of the figure."""
    entries = entries_of(look)
    if not entries:
        return 0
    holder = look.panels[-1] if look.axes else figure
    options = {"ncol": columns_for(list(entries), holder.bbox.width * 72 / figure.dpi),
               "handlelength": 1.4, "handletextpad": 0.5, "columnspacing": 1, "borderaxespad": 0.2,
               "labelspacing": 0.3}
    if look.axes:
        drop = (holder.bbox.y0 - holder.xaxis.get_tightbbox(None).y0) if holder.axison else 0
        below = transforms.offset_copy(holder.transAxes, figure.figure, y=-drop / figure.dpi - 0.03)
        holder.legend(entries.values(), entries.keys(), loc="upper center", frameon=False,
                      bbox_to_anchor=(0.5, 0), bbox_transform=below, **options)
        return 0
    legend = figure.legend(entries.values(), entries.keys(), loc="lower center", **options)
    return float(legend.get_window_extent(figure.canvas.get_renderer()).height / figure.dpi + 0.04)


def title_text(title: str, width: int) -> str:
    """Mathematics between dollars is typeset, if it can be."""
    try:
        ticks.text_width(title.replace("\n", " "), font_manager.FontProperties())
    except ValueError:
        title = escaped(title)
    if cbook.is_math_text(title):
        return title
    return "\n".join(textwrap.fill(line, width) for line in title.splitlines())


def spaced(remark: str) -> str:
    """It may begin with a dataset's name."""
    first, gap, rest = remark.partition(" ")
    return (first if re.fullmatch(r"f_c|n_\d+", first) else first.replace("_", " ")) + gap + rest


def add_heading(look: Look, figure: Any, remarks: Sequence[str]) -> float:
    """The title, or else what a reader needs so as not to misread the figure. Returns the inches
    that it takes."""
    room = style.room_in(look.panels[0]) if look.axes else int(
        figure.get_figwidth() * 125 / style.font_size())
    if look.title is not None:
        text, options = title_text(look.title, int(0.85 * room)), {}
    else:
        lines = [textwrap.fill(spaced(remark), int(1.15 * room)) for remark in remarks if remark]
        text, options = sentence("\n".join(lines)), {"fontsize": "small"}
    if not text:
        return 0
    if look.axes:
        first = look.panels[0]
        first.set_title(f"{text}\n{first.get_title()}".strip(), **options)
        return 0
    heading = figure.suptitle(text, **options)
    return float(heading.get_window_extent(figure.canvas.get_renderer()).height / figure.dpi + 0.05)


def finish(look: Look, remarks: Sequence[str], before: Sequence[Any] = ()) -> Any:
    """`before` are the axes that the caller's figure had already. Returns the figure."""
    figure = look.panels[0].figure
    if not look.axes:
        FigureCanvasAgg(figure)
    drawn = [panel for panel in look.panels if panel.axison]
    for panel in drawn:
        set_range(look, panel)
    for side in "xy" if look.shares_scales else "":
        share_scales(drawn, side, not look.axes)
    for panel in drawn:
        ticks.settle(panel.xaxis)
        ticks.settle(panel.yaxis)
    for bar in set(figure.axes) - {*look.panels, *before}:
        ticks.settle(bar.yaxis)
    below, above = add_legend(look, figure), add_heading(look, figure, remarks)
    if not look.axes:
        figure.set_figheight(look.height or figure.get_figheight() + below + above)
        share = min(below / figure.get_figheight(), 0.6)
        figure.get_layout_engine().set(rect=(0, share, 1, 1 - share))
        figure.notes = list(dict.fromkeys(look.notes))
    return figure
