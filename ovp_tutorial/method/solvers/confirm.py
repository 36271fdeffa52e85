"""Accept an order from a quadrature only once a finer one agrees with it."""

from collections.abc import Callable

import numpy as np

from ovp_tutorial._arrays import Array, Indices, Mask
from ovp_tutorial._errors import UnusableHistoryError

from ..predictive.mixture import Predictive
from ..problems.base import Problem
from .blocks import blocks_of
from .minimize import minimize, order_limits

_MOST_POINTS = 2_000_000
_MOST_HALVINGS = 10
# Each halving of two nested integrals costs four times as much, so they get fewer digits.
_NESTED_ACCURACY = 1e-6


def confirmed(
    problem: Problem,
    demand: Callable[[Indices, int], Predictive],
    rows: Indices,
    orders: Array,
    integrals: int,
    halvings: int = 1,
) -> Array:
    """Return the orders of these histories, solved again wherever finer points disagree."""
    tolerance = max(problem.accuracy, _NESTED_ACCURACY if integrals > 1 else 0.0)
    finer, orders = demand(rows, halvings), orders.copy()
    doubtful = np.flatnonzero(~_is_optimal(problem, finer, orders, tolerance))
    points_each = len(finer.points.owner) / len(rows)
    if len(doubtful) and (halvings == _MOST_HALVINGS or points_each > _MOST_POINTS):
        raise UnusableHistoryError(
            int(rows[doubtful[0]]),
            f"the order cannot be found to a relative accuracy of {tolerance:g}; pass a sample "
            "of the localization instead",
        )
    for some in blocks_of(doubtful, 2**integrals * points_each):
        again = minimize(problem, demand(rows[some], halvings))
        orders[some] = confirmed(problem, demand, rows[some], again, integrals, halvings + 1)
    return orders


def _is_optimal(problem: Problem, demand: Predictive, orders: Array, tolerance: float) -> Mask:
    """Return whether each best order lies within a relative tolerance of the given one."""
    if not problem.has_slope(demand.family):
        again = minimize(problem, demand)
        least, given = (problem.expected_cost(each, demand) for each in (again, orders))
        # No finer quadrature can part two orders whose costs differ only by rounding.
        return (np.abs(again - orders) <= tolerance * orders) | (
            given - least <= 1e-14 * np.abs(least)
        )
    low, high = order_limits(problem, demand.family)
    below, above = orders * (1 - tolerance), orders * (1 + tolerance)
    if demand.family.discrete:
        below, above = orders - 1, orders
    falls = (below <= low - demand.family.discrete) | (
        problem.expected_slope(np.maximum(below, low), demand) <= 0
    )
    return falls & (
        (above >= high) | (problem.expected_slope(np.minimum(above, high), demand) >= 0)
    )
