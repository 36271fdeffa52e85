"""The likelihood of a batch of histories, some of whose days may have sold out."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ovp_tutorial._arrays import Array, Indices, Mask, Parameters

from .base import Family
from .tally import sum_over, tally

#: Maps history numbers of shape (P, 1) and parameters that broadcast to (P, K) to log values.
LogLikelihood = Callable[[Indices, Parameters], Array]


class _Group(NamedTuple):
    """Histories with the same numbers of seen and sold-out days, which makes them a table."""

    seen: int
    statistic: Array | None
    sold_out: Array | None


class Evidence:
    """A log-likelihood of the unknown parameters, for each row of a (B, N) table of sales.

    A day that sold out contributes the chance that demand was at least its sales. NaN marks a
    day that a history lacks.
    """

    def __init__(self, family: Family, sales: Array, censored: Mask | None = None) -> None:
        self._family = family
        present = ~np.isnan(sales)
        sold_out = present & (False if censored is None else censored)
        seen = present & ~sold_out
        kinds = seen.sum(axis=1) * (sales.shape[1] + 1) + sold_out.sum(axis=1)
        distinct, self._group = np.unique(kinds, return_inverse=True)
        self._place, self._groups = np.empty(len(sales), dtype=np.intp), []
        for number in range(len(distinct)):
            members = self._group == number
            size = int(members.sum())
            self._place[members] = np.arange(size)
            demands = sales[members][seen[members]].reshape(size, -1)
            bounds = sales[members][sold_out[members]].reshape(size, -1)
            statistic = family.statistic(demands) if demands.size else None
            self._groups.append(
                _Group(demands.shape[1], statistic, tally(bounds) if bounds.size else None)
            )

    @staticmethod
    def of_one(family: Family, sales: Array, censored: Mask | None) -> "Evidence":
        """Return the evidence of a single history."""
        return Evidence(family, sales[None], None if censored is None else censored[None])

    def __call__(self, rows: Indices, unknown: Parameters) -> Array:
        """Return values for rows of shape (P, 1), at parameters that broadcast to (P, K)."""
        if len(self._groups) == 1:
            return self._within(self._groups[0], rows, unknown)
        result = np.empty(np.broadcast_shapes(rows.shape, *(v.shape for v in unknown.values())))
        numbers = self._group[rows[:, 0]]
        for number in np.unique(numbers):
            chosen = numbers == number
            theirs = {k: v[chosen] if len(v) == len(rows) else v for k, v in unknown.items()}
            result[chosen] = self._within(self._groups[number], self._place[rows[chosen]], theirs)
        return result

    def _within(self, group: _Group, places: Indices, unknown: Parameters) -> Array:
        family, parameters = self._family, {**self._family.fixed, **unknown}
        total = np.zeros(places.shape)
        if group.statistic is not None:
            total = family.log_likelihood(group.statistic[places], group.seen, **parameters)
        if group.sold_out is not None:
            total = total + sum_over(
                group.sold_out[places],
                lambda sales: family.log_chance_at_least(sales, **parameters),
            )
        return total


def likelihood_of(family: Family, statistic: Array, n: int) -> LogLikelihood:
    """Return the log-likelihood of complete histories, given their sufficient statistics."""
    return lambda rows, unknown: family.log_likelihood(
        statistic[rows], n, **family.fixed, **unknown
    )


def check_sales(family: Family, sales: Array, censored: Mask | None) -> None:
    """Raise ``ValueError`` for sales that the family cannot have produced."""
    # Selling out of an empty shelf is possible in any family.
    family.check(sales if censored is None else np.where(censored & (sales == 0), 1.0, sales))
