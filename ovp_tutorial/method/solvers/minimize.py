"""Find the order with the least expected cost, by the best method that the problem allows."""

import numpy as np

from ovp_tutorial._arrays import Array
from ovp_tutorial._checks import LARGEST_VALUE

from ..families.base import Family
from ..predictive.mixture import Predictive
from ..problems.base import Problem
from .bisection import UNBOUNDED, bisect, bisect_with_shortcuts
from .golden_section import golden_section

# With this many parameter points, a look at the slope costs more than choosing where to look.
_MANY_POINTS = 100
# If moving an order by 1% changes its cost by less than this share, it cannot have four digits.
_FLAT = 1e-12


def minimize(problem: Problem, demand: Predictive, surcharge: Array | float = 0.0) -> Array:
    """Return each history's best order, when each unit ordered costs ``surcharge`` more."""
    problem.check(demand)
    low, high = order_limits(problem, demand.family)
    start = 2 * demand.typical()
    if low == high:
        return np.full(demand.count, low)
    if problem.has_slope(demand.family):

        def slope(above_low: Array) -> Array:
            orders = np.minimum(low + above_low, high)
            return np.where(orders < high, problem.expected_slope(orders, demand) + surcharge, 1.0)

        tolerance, whole = problem.accuracy / 100, demand.family.discrete
        if len(demand.points.owner) > _MANY_POINTS and not whole:
            found = bisect_with_shortcuts(slope, start, tolerance=tolerance)
        else:
            found = bisect(slope, start, tolerance=tolerance, whole=whole)
        return np.minimum(low + found, high)

    def cost(above_low: Array) -> Array:
        return problem.expected_cost(low + above_low, demand) + surcharge * above_low

    reach = np.minimum(start, high - low)
    while (falling := (reach < high - low) & (cost(reach) < cost(reach / 2))).any():
        if reach.max() > LARGEST_VALUE:
            raise ValueError(UNBOUNDED)
        reach = np.where(falling, np.minimum(4 * reach, high - low), reach)
    found = golden_section(cost, np.zeros(demand.count), reach, steps=46)
    least = cost(found)
    rise = np.maximum(cost(0.99 * found), cost(np.minimum(1.01 * found, reach))) - least
    if ((found > 1e-6 * reach) & (rise < _FLAT * np.abs(least))).any():
        raise ValueError(
            "the expected cost is so large, beside its change with the order, that rounding hides "
            "its lowest point; pass the cost's derivative"
        )
    # The search only approaches an end of its range, so the ends get a look of their own.
    candidates = np.stack([np.zeros(demand.count), reach, found])
    return low + np.choose(np.argmin([cost(row) for row in candidates], axis=0), candidates)


def order_limits(problem: Problem, family: Family) -> tuple[float, float]:
    """Return the smallest and the largest order, which are whole for whole-number demand."""
    low, high = problem.bounds
    if family.discrete and (low := np.ceil(low)) > (high := np.floor(high)):
        raise ValueError(f"the problem is infeasible: no whole order lies within {problem.bounds}")
    return low, high
