"""Score a rule of the sample mean by integrating over that mean's distribution."""

import numpy as np
from scipy import special, stats

from ovp_tutorial._arrays import Array, Indices, Parameters

from ..families.base import Family
from ..policies.base import Policy
from ..problems.base import Problem

# Normal scores beyond this carry less than 1e-15 of the probability.
_REACH = 8.0
_MOST_TOTALS = 2_000_000
_MOST_NODES = 10_000_000
_TOLERANCE = 1e-8


def exact_profit(
    policy: Policy, shop: Problem, family: Family, parameters: Parameters, n: int
) -> Array | None:
    """Return the expected profit at each theta, or None if it has to be simulated."""
    if family.total_distribution(n, **parameters) is None:
        return None
    # No history is drawn here, so ask whether the policy would accept a typical one.
    policy.check_histories(
        np.maximum(family.quantile(np.array([[0.3], [0.7]]), **parameters), 0), None
    )
    method = _summed if family.discrete else _integrated
    return method(policy, shop, family, parameters, n)


def _summed(
    policy: Policy, shop: Problem, family: Family, parameters: Parameters, n: int
) -> Array | None:
    """Add up over every total that whole-number demand may have."""
    columns = {name: values[:, None] for name, values in parameters.items()}
    distribution = family.total_distribution(n, **columns)
    low, high = distribution.ppf(1e-13), distribution.isf(1e-13)
    if not (high - low).max() * len(low) < _MOST_TOTALS:
        return None
    totals = low + np.arange((high - low).max() + 1)
    orders = np.asarray(policy.from_mean(np.minimum(totals, high) / n, n=n))
    return -(shop.cost_at(orders, family, columns) * distribution.pmf(totals)).sum(axis=1)


def _integrated(
    policy: Policy, shop: Problem, family: Family, parameters: Parameters, n: int
) -> Array:
    """Write the total as a function of a standard normal score, and use the trapezoid rule.

    On that scale the rule converges very fast, and each halving reuses all earlier nodes.
    """

    def terms(scores: Array, rows: Indices) -> Array:
        truth = {name: values[rows, None] for name, values in parameters.items()}
        distribution, tails = family.total_distribution(n, **truth), special.ndtr(-np.abs(scores))
        low = scores < 0
        totals = np.hstack([distribution.ppf(tails[low]), distribution.isf(tails[~low])])
        orders = np.asarray(policy.from_mean(np.maximum(totals, 0) / n, n=n))
        return -shop.cost_at(orders, family, truth) * stats.norm.pdf(scores)

    rows, step = np.arange(len(next(iter(parameters.values())))), 0.25
    first = step * terms(np.arange(-_REACH, _REACH, step), rows)
    profit, size = first.sum(axis=1), np.abs(first).sum(axis=1)
    change = profit - 2 * first[:, ::2].sum(axis=1)
    while True:
        rows = rows[np.abs(change) > _TOLERANCE * size[rows]]
        if not len(rows):
            return profit
        if len(rows) * 2 * _REACH / step > _MOST_NODES:
            break
        between = step * terms(np.arange(step / 2 - _REACH, _REACH, step), rows).sum(axis=1)
        change = (between - profit[rows]) / 2
        profit[rows] += change
        step /= 2
    raise ValueError(
        f"an exact score would pass the limit of {_MOST_NODES:,} nodes; pass fewer "
        " values of theta, or simulate=True"
    )
