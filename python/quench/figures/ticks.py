"""Ticks whose labels never touch, at whatever size the figure is drawn."""
import functools
from typing import Any, Sequence

import numpy as np
from matplotlib import cbook, ticker
from matplotlib.textpath import text_to_path

from quench.labels import escaped, word


@functools.lru_cache(maxsize=4096)
def text_width(text: str, font: Any) -> float:
    """In points."""
    return float(text_to_path.get_text_width_height_descent(
        text, font, cbook.is_math_text(text))[0]) if text else 0.0


def font_of(axis: Any) -> Any:
    return axis.majorTicks[0].label1.get_fontproperties().copy()


def spread(axis: Any, ticks: Any) -> Any:
    """Their places along the axis, in points."""
    side = int(axis.axis_name == "y")
    low, high = axis.get_transform().transform(np.array(axis.get_view_interval()))
    length = axis.axes.bbox.size[side] * 72 / axis.figure.dpi
    return (axis.get_transform().transform(np.asarray(ticks, float)) - low) / (high - low) * length


def fit(axis: Any, ticks: Any) -> bool:
    font, label = font_of(axis), axis.majorTicks[0].label1
    size = font.get_size_in_points()
    room = np.full(len(ticks), 1.25 * size * (2 if label.get_rotation() else 1))
    if axis.axis_name == "x" and not label.get_rotation():
        room = np.array([text_width(text, font) + 0.8 * size
                         for text in axis.get_major_formatter().format_ticks(ticks)])
    return bool(np.all(abs(np.diff(spread(axis, ticks))) >= (room[1:] + room[:-1]) / 2))


class Roomy(ticker.Locator):
    """The ticks of the first locator whose labels fit, or else some of the last one's."""

    def __init__(self, *choices: Any) -> None:
        self.choices = choices

    def nonsingular(self, low: float, high: float) -> Any:
        return self.choices[-1].nonsingular(low, high)

    def __call__(self) -> Any:
        low, high = sorted(self.axis.get_view_interval())
        for choice in self.choices:
            choice.set_axis(self.axis)
            ticks = np.asarray(choice(), float)
            ticks = ticks[(ticks >= low - 1e-9 * abs(low)) & (ticks <= high + 1e-9 * abs(high))]
            if len(ticks) > 1 and fit(self.axis, ticks):
                return ticks
        stride = 1
        while stride < len(ticks) and not fit(self.axis, ticks[::stride]):
            stride += 1
        return ticks[::stride]


def decimal(value: float, _: Any = None) -> str:
    if value == 0 or 1e-3 <= abs(value) < 1e5:
        return word(float(value)).replace("-", "−")
    digits, power = f"{value:.5e}".split("e")
    factor = "" if float(digits) == 1 else rf"{float(digits):g}\times"
    return rf"$\mathdefault{{{factor}10^{{{int(power)}}}}}$"


def round_locators(axis: Any) -> list[Any]:
    linear = [ticker.MaxNLocator(count, steps=[1, 2, 2.5, 5, 10]) for count in (6, 5, 4, 3, 2)]
    if axis.get_scale() != "log":
        return linear
    low, high = sorted(axis.get_view_interval())
    if high < 4 * low:
        return linear
    return [ticker.LogLocator(subs=subs, numticks=100)
            for subs in [(1, 2, 5), (1, 3), (1,)][int(high > 60 * low) + int(high > 300 * low):]]


def name_places(axis: Any, places: Sequence[float], words: Sequence[str]) -> None:
    """A word at each place. They lean if they are too long to stand side by side."""
    named = dict(zip(places, map(escaped, words)))
    axis.set_major_locator(Roomy(ticker.FixedLocator(places)))
    axis.set_major_formatter(ticker.FuncFormatter(lambda place, _: named.get(place, "")))
    if axis.axis_name == "x" and len(words) * (max(map(len, words)) + 2) > 30:
        axis.set_tick_params(labelrotation=35)
        axis.majorTicks[0].label1.set(ha="right", rotation_mode="anchor")


def settle(axis: Any) -> None:
    """Gives round ticks to an axis whose limits are final, unless it has ticks of its own. Those at
    `levels`, an attribute that a map may have set, are preferred if all of them fit."""
    if isinstance(axis.get_major_locator(), (Roomy, ticker.NullLocator, ticker.FixedLocator)):
        return
    levels = getattr(axis, "levels", ())
    axis.set_major_locator(Roomy(*[ticker.FixedLocator(levels)] * (len(levels) > 1),
                                 *round_locators(axis)))
    low, high = sorted(axis.get_view_interval())
    if axis.get_scale() == "log":
        axis.set_minor_formatter(ticker.NullFormatter())
    if len(levels) or (axis.get_scale() == "log" and high <= 300 * low):
        axis.set_major_formatter(ticker.FuncFormatter(decimal))
