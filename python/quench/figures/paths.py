"""A noisy path through a plane, as a smooth line with arrows."""
from typing import Any

import numpy as np

from quench.result import Array

LEAST_RADIUS = 0.05  # of the plane's sides


def waypoints(path: Array) -> Array:
    """The mean of each stretch of samples that stays in one place. So a plateau's noise is averaged
    away, while a quick change keeps its every sample and no corner of the path is cut."""
    if len(path) < 3:
        return path
    noise = np.median(abs(np.diff(path, 2, axis=0)), 0) / 1.65  # the deviation, if it is white
    radius = np.maximum(4 * noise, LEAST_RADIUS)
    found, total, count = [path[0]], path[0].copy(), 1
    for sample in path[1:]:
        if np.hypot(*((sample - total / count) / radius)) > 1:
            found.append(total / count)
            total, count = np.zeros(2), 0
        total, count = total + sample, count + 1
    kept = [found[0]]
    for place in [*found[1:], total / count]:
        # A path that comes back to where it has just been has only fluctuated.
        near = [k for k in range(max(len(kept) - 3, 1), len(kept))
                if np.hypot(*((place - kept[k]) / radius)) < 0.8]
        kept[near[0] if near else len(kept):] = [(kept[near[0]] + place) / 2 if near else place]
    return np.array(kept)


def rounded(path: Array) -> Array:
    """Chaikin's corner cutting, which keeps the ends."""
    for _ in range(3):
        cuts = np.stack([0.75 * path[:-1] + 0.25 * path[1:], 0.25 * path[:-1] + 0.75 * path[1:]], 1)
        path = np.r_[path[:1], cuts.reshape(-1, 2), path[-1:]]
    return path


def draw(axis: Any, path: Array, sides: Array, colour: Any, label: str) -> None:
    """From an open circle to a filled one. `sides` are those of the plane that is shown."""
    path = path[np.isfinite(path).all(1)] / sides
    if not len(path):
        return
    line = rounded(waypoints(path))
    way = np.r_[0, np.cumsum(np.hypot(*np.diff(line, axis=0).T))]
    line = line * sides
    axis.plot(*line.T, color=colour, label=label, lw=0.9)
    axis.plot(*line[0], "o", color=colour, mfc="w", mew=0.8, zorder=3)
    axis.plot(*line[-1], "o", color=colour, zorder=3)
    count = min(int(way[-1] / 0.3 + 0.7), 3)
    for length in (np.arange(count) + 0.5) / max(count, 1) * way[-1]:
        tail, head = ([np.interp(length + step, way, side) for side in line.T]
                      for step in (-0.01, 0.01))
        axis.annotate("", head, tail, arrowprops={
            "arrowstyle": "-|>", "color": colour, "lw": 0, "shrinkA": 0, "shrinkB": 0,
            "mutation_scale": 10})
