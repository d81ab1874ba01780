"""A Python function u(r) as the rows of a table."""
import math
from typing import Any, Callable

import numpy as np

from quench._library import Array
from quench.errors import BadInput

Potential = Callable[[Any], Any]
ROWS, MOST_ROWS = 2000, 200_000
WALL = 1e6  # in epsilon: no pair climbs it, so the table begins there


def on_numbers(function: Potential, cutoff: float) -> Callable[[float], float]:
    """The function may be written for one number or for arrays, and may overflow near r = 0."""
    try:
        function(np.float64(cutoff))
        takes_arrays = False
    except (TypeError, IndexError):
        takes_arrays = True

    def energy(r: float) -> float:
        try:
            value = function(np.array([r]) if takes_arrays else np.float64(r))
        except (ZeroDivisionError, OverflowError):
            return math.inf
        if np.size(value) != 1 or np.asarray(value).dtype.kind not in "fiub":
            raise BadInput(f"the potential must be a real number, but u({r:g}) is {value!r}"[:300],
                           "model.potential")
        return float(np.ravel(value)[0])
    return energy


def bisect(is_like_low: Callable[[float], bool], low: float, high: float) -> tuple[float, float]:
    """Narrows the interval to neighbouring floating-point numbers."""
    for _ in range(80):
        middle = (low + high) / 2
        if not low < middle < high:
            break
        low, high = (middle, high) if is_like_low(middle) else (low, middle)
    return low, high


def find_start(energy: Callable[[float], float], core: float, cutoff: float,
               rows: int) -> tuple[float, bool]:
    """Where the table begins, and whether a hard core ends there. It looks inwards, and so never
    meets what lies behind a wall."""
    outside = cutoff
    for r in np.linspace(cutoff, core, rows).tolist():
        if not (value := energy(r)) < WALL:
            if r == 0 and math.isnan(value):
                return 1e-9 * cutoff, False
            inside, start = bisect(lambda x: not energy(x) < WALL, r, outside)
            if math.isnan(energy(inside)) and r > core or r == cutoff:
                raise BadInput(f"u({inside:g}) is {energy(inside):g}; it must be a number from the "
                               "core to the cutoff", "model.potential")
            return start, energy(start) < WALL / 2
        outside = r
    return core, False


def find_steps(energy: Callable[[float], float], r: Array, u: Array) -> list[tuple[float, float]]:
    """Two rows at each jump. A change that stands out from its neighbours may be one."""
    change, found = np.diff(u), []
    around = np.pad(change, 1, "reflect")
    surprise = np.minimum(abs(change - around[:-2]), abs(change - around[2:]))
    usual = np.minimum(*(abs(np.diff(np.pad(change, 2, "reflect")))[k:k + len(change)]
                         for k in (0, 3)))
    for k in np.flatnonzero(surprise > 3 * usual + 1e-9):
        (low, high), (left, right) = r[k:k + 2].tolist(), u[k:k + 2].tolist()
        while low < (middle := (low + high) / 2) < high:
            value = energy(middle)
            if abs(value - left) < abs(value - right):
                low, left = middle, value
            else:
                high, right = middle, value
        if abs(right - left) > 1e-9 * max(1, abs(left)):
            place = float(f"{high:.14g}")
            found += [(place, left), (place, right)]
    return found


def tabulate(potential: Potential, cutoff: float, core: float = 0,
             rows: int = ROWS) -> tuple[Array, float]:
    """Turns a function u(r) into a table. Returns the rows (r, u) and the hard core's diameter.

    The rows are evenly spaced, with two more at each discontinuity, and end with u = 0. They begin
    at `core`, or further out at the distance where u falls below 1e6. If u drops there from
    infinity, that distance is taken as the hard core.
    """
    if not 0 <= core < cutoff < math.inf:
        raise BadInput(f"model.cutoff is {cutoff:g}, but must be finite and above the core, which "
                       f"is {core:g} and must be at least 0", "model.cutoff")
    if not 8 <= rows <= MOST_ROWS:
        raise BadInput(f"model.rows is {rows}, but must be from 8 to {MOST_ROWS}", "model.rows")
    with np.errstate(all="ignore"):
        energy = on_numbers(potential, cutoff)
        start, is_hard = find_start(energy, core, cutoff, rows)
        r = np.linspace(start, cutoff, rows)
        # A step may stand at either end, and the table holds the side that pairs meet.
        inner = np.r_[np.nextafter(start, cutoff) if is_hard or core else start, r[1:-1],
                      np.nextafter(cutoff, 0)]
        u = np.array([energy(each) for each in inner.tolist()])
        if not np.isfinite(u).all():
            k = np.flatnonzero(~np.isfinite(u))[-1]
            raise BadInput(f"u({r[k]:g}) is {u[k]:g}; it must be finite from the core to the "
                           "cutoff", "model.potential")
        steps = find_steps(energy, inner, u)
    if is_hard:
        core = r[0] = float(f"{start:.14g}")
    plain = [(x, y) for x, y in zip(r.tolist(), u.tolist())
             if not any(abs(x - place) < 1e-12 for place, _ in steps)]
    end = [(cutoff, 0.0)] * bool(u[-1])
    return np.array(sorted(plain + steps + end, key=lambda row: row[0])), core
