"""The paper's Algorithm 1, for a whole batch of problems at once."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import elementwise

from ovp_tutorial._arrays import Array, Indices
from ovp_tutorial._checks import LARGEST_VALUE

UNBOUNDED = "the problem is unbounded: the expected cost falls at every order"

Slope = Callable[[Array], Array]


def bisect(slope: Slope, start: Array, *, tolerance: float = 1e-11, whole: bool = False) -> Array:
    """Return, for each problem, the smallest order from 0 up at which the cost stops falling.

    ``slope`` maps one order per problem to the derivative of each convex cost. The bracket
    starts as ``[0, start]``, doubles until it holds the answer, and is then halved until its
    width is within ``tolerance`` of its upper end. With ``whole``, only whole numbers are tried.
    """
    low, high = _bracket(slope, np.ceil(start) if whole else start)
    while (high - low > (1 + 1e-15 * high if whole else tolerance * high + 1e-100)).any():
        middle = np.floor((low + high) / 2) if whole else (low + high) / 2
        short = _checked(slope, middle) < 0
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return high if whole else (low + high) / 2


def bisect_with_shortcuts(slope: Slope, start: Array, *, tolerance: float) -> Array:
    """Do as ``bisect`` does, but interpolate instead of halving wherever that is safe.

    scipy's search looks at the slope about a quarter as often, which pays when a look is costly.
    """
    low, high = _bracket(slope, start)
    orders = high.copy()

    def of_some(trials: Array, rows: Indices) -> Array:
        orders[rows] = trials
        return _checked(slope, orders)[rows]

    rows = np.flatnonzero(high > 0)
    limits = {"xrtol": tolerance, "xatol": 1e-100}
    orders[rows] = elementwise.find_root(
        of_some, (low[rows], high[rows]), args=(rows,), tolerances=limits
    ).x
    return orders


def _bracket(slope: Slope, start: Array) -> tuple[Array, Array]:
    low = np.zeros_like(start)
    high = np.where(_checked(slope, low) < 0, np.where(start > 0, start, 1.0), 0.0)
    while (short := _checked(slope, high) < 0).any():
        if high.max() > LARGEST_VALUE:
            raise ValueError(UNBOUNDED)
        low, high = np.where(short, high, low), np.where(short, 2 * high, high)
    return low, high


def _checked(slope: Slope, orders: Array) -> Array:
    slopes = slope(orders)
    if np.isnan(slopes).any():
        at = orders[np.isnan(slopes)][0]
        raise ValueError(f"the slope of the expected cost is NaN at the order {at:g}")
    return slopes
