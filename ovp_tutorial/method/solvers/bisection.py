"""The paper's Algorithm 1, for a whole batch of problems at once."""

from collections.abc import Callable

import numpy as np

from ovp_tutorial._arrays import Array, Indices
from ovp_tutorial._checks import LARGEST_VALUE

from .roots import End, find_roots

UNBOUNDED = "the problem is unbounded: the expected cost falls at every order"

Slope = Callable[[Array], Array]


def bisect(slope: Slope, start: Array, *, tolerance: float = 1e-11, whole: bool = False) -> Array:
    """Return, for each problem, the smallest order from 0 up at which the cost stops falling.

    ``slope`` maps one order per problem to the derivative of each convex cost. The bracket
    starts as ``[0, start]``, doubles until it holds the answer, and is then halved until its
    width is within ``tolerance`` of its upper end. With ``whole``, only whole numbers are tried.
    """
    (low, _), (high, _) = _bracket(slope, np.ceil(start) if whole else start)
    while (high - low > (1 + 1e-15 * high if whole else tolerance * high + 1e-100)).any():
        middle = np.floor((low + high) / 2) if whole else (low + high) / 2
        short = _checked(slope, middle) < 0
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return high if whole else (low + high) / 2


def bisect_with_shortcuts(slope: Slope, start: Array, *, tolerance: float) -> Array:
    """Do as ``bisect`` does, but interpolate instead of halving wherever that is safe.

    It looks at the slope about a quarter as often, which pays when a look is costly.
    """
    low, high = _bracket(slope, start)
    orders = high[0].copy()

    def of_some(trials: Array, rows: Indices) -> Array:
        orders[rows] = trials
        return _checked(slope, orders)[rows]

    return find_roots(of_some, low, high, relative=tolerance)


def _bracket(slope: Slope, start: Array) -> tuple[End, End]:
    low = np.zeros_like(start)
    at_low = _checked(slope, low)
    high = np.where(at_low < 0, np.where(start > 0, start, 1.0), 0.0)
    while (short := (at_high := _checked(slope, high)) < 0).any():
        if high.max() > LARGEST_VALUE:
            raise ValueError(UNBOUNDED)
        low, high = np.where(short, high, low), np.where(short, 2 * high, high)
        at_low = np.where(short, at_high, at_low)
    return (low, at_low), (high, at_high)


def _checked(slope: Slope, orders: Array) -> Array:
    slopes = slope(orders)
    if np.isnan(slopes).any():
        at = orders[np.isnan(slopes)][0]
        raise ValueError(f"the slope of the expected cost is NaN at the order {at:g}")
    return slopes
