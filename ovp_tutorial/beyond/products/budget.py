"""The best orders for several newsvendors that may spend only so much in all."""

from collections.abc import Sequence

import numpy as np

from ovp_tutorial._arrays import Array, Mask
from ovp_tutorial.method.predictive.mixture import Predictive
from ovp_tutorial.method.problems.newsvendor import Newsvendor
from ovp_tutorial.method.solvers.bisection import bisect_with_shortcuts
from ovp_tutorial.method.solvers.conic import solve_program
from ovp_tutorial.method.solvers.minimize import minimize

# The search for whole orders ends when it can gain only this share of the profit. With millions of
# units, spending the last cent would take hours.
_ACCURACY = 1e-7
_MOST_ROUNDS = 100


def best_within_budget(
    shops: Sequence[Newsvendor], demands: Sequence[Predictive], budget: float
) -> Array:
    """Return one order for each shop, given a single predictive distribution for each."""
    orders = _by_markup(shops, demands, budget)
    whole = np.array([demand.family.discrete for demand in demands])
    if not (orders[whole] % 1).any():
        return orders
    orders = _with_whole_orders(shops, demands, budget, orders, whole)
    if rest := np.flatnonzero(~whole).tolist():
        left = max(budget - _unit_costs(shops)[whole] @ orders[whole], 0.0)
        orders[rest] = _by_markup([shops[j] for j in rest], [demands[j] for j in rest], left)
    return orders


def _unit_costs(shops: Sequence[Newsvendor]) -> Array:
    return np.array([shop.cost for shop in shops])


def _by_markup(shops: Sequence[Newsvendor], demands: Sequence[Predictive], budget: float) -> Array:
    """Raise all unit costs by one share until the orders fit, as if any unit could be split."""
    costs = _unit_costs(shops)

    def orders_at(markup: float) -> Array:
        pairs = zip(shops, demands, strict=True)
        return np.concatenate([minimize(shop, d, markup * shop.cost) for shop, d in pairs])

    def unspent(markup: Array) -> Array:
        return np.array([budget - costs @ orders_at(markup[0])])

    markup = bisect_with_shortcuts(unspent, np.ones(1), tolerance=1e-9)[0]
    if markup == 0:
        return orders_at(0.0)
    # An order can jump as the markup passes its value. Any blend of the two sides is optimal.
    more, less = orders_at(markup * (1 - 1e-8)), orders_at(markup * (1 + 1e-8))
    gap = costs @ (more - less)
    share = np.clip((budget - costs @ less) / gap, 0, 1) if gap > 0 else 0.0
    return less + share * (more - less)


def _with_whole_orders(
    shops: Sequence[Newsvendor],
    demands: Sequence[Predictive],
    budget: float,
    relaxed: Array,
    whole: Mask,
) -> Array:
    """Solve the knapsack problem that whole orders make of it.

    A convex cost lies above each of its tangents. We minimize the highest of some tangents, add
    those at the answer, and repeat until they tell the truth there.
    """
    import cvxpy as cp

    costs, start = _unit_costs(shops), np.where(whole, np.floor(relaxed), relaxed)
    # Money is counted in the cheapest whole unit, and orders from the start, to keep numbers small.
    coin = costs[whole & (costs > 0)].min()
    steps = np.where(whole | (costs == 0), 1.0, coin / np.where(costs > 0, costs, 1))
    moves = cp.hstack([cp.Variable(integer=bool(each)) for each in whole])
    extra_cost = cp.Variable(len(shops))

    def costs_and_slopes(orders: Array) -> Array:
        triples = zip(shops, demands, orders[:, None], strict=True)
        pairs = [(shop.expected_cost(q, d), shop.expected_slope(q, d)) for shop, d, q in triples]
        return np.array(pairs)[..., 0].T / coin

    def tangents(orders: Array) -> cp.Constraint:
        level, slope = costs_and_slopes(orders)
        beyond = moves - (orders - start) / steps
        return extra_cost >= level - at_start + cp.multiply(slope * steps, beyond)

    at_start = costs_and_slopes(start)[0]
    gap = _ACCURACY * (1 + np.abs(at_start).sum())
    # The margin lets three units at 0.1 fit a budget of 0.3.
    spare = (budget * (1 + 1e-12) - costs @ start) / coin
    limits = [moves >= -start / steps, (costs * steps / coin) @ moves <= spare]
    limits += [tangents(np.maximum(start + k * steps, 0)) for k in (-8, -2, -1, 0, 1, 2, 8)]
    for _ in range(_MOST_ROUNDS):
        solve_program(cp.Problem(cp.Minimize(cp.sum(extra_cost)), limits), gap=gap)
        orders = np.maximum(start + steps * np.where(whole, np.round(moves.value), moves.value), 0)
        missed = costs_and_slopes(orders)[0] - at_start - extra_cost.value
        if missed.sum() < gap:
            return orders
        limits.append(tangents(orders))
    raise ValueError("the search for the best whole orders within the budget did not settle")
