"""Robust to every reweighting of the history within a Kullback-Leibler divergence."""

from typing import Any

import numpy as np

from ovp_tutorial._arrays import Array, Indices
from ovp_tutorial._checks import as_number
from ovp_tutorial.method.problems.newsvendor import Newsvendor
from ovp_tutorial.method.solvers.roots import find_roots

from ..saa import SAA
from .base import Pieces, RobustPolicy

# The range of the log of the tilt, from reweighting nothing to keeping only the worst day.
_LOG_TILTS = (-16.0, 24.0)
_BLOCK_DEMANDS = 50_000


class KLDRO(RobustPolicy):
    """The best order when the days may be reweighted up to a divergence of ``radius``.

    Radius 0 is :class:`SAA`. From log N up, all the weight may go to the worst day.

    Examples
    --------
    >>> shop = ovp.Newsvendor(price=2, cost=1)
    >>> [round(ovp.KLDRO(shop, radius=r)([10, 20, 30]), 3) for r in (0.01, 5)]
    [20.0, 10.0]
    """

    def __init__(self, shop: Newsvendor, *, radius: float) -> None:
        super().__init__(shop)
        self.radius = as_number("radius", radius, at_least=0)

    def _solve(self, histories: Array) -> tuple[Array, Array]:
        if self.radius == 0:
            orders = np.asarray(SAA(self.shop)(histories))
            return orders, -np.mean(self.shop.profit(orders[:, None], histories), axis=1)
        blocks = np.array_split(
            histories, min(len(histories), 1 + histories.size // _BLOCK_DEMANDS)
        )
        orders, costs = np.concatenate([self._solve_block(block) for block in blocks], axis=1)
        return orders, costs

    def _solve_block(self, histories: Array) -> Array:
        """Find the tilt at which the worst case uses up the radius.

        The worst case weighs each day by ``exp(tilt * cost)``, where the tilt is one over the
        counterpart's multiplier. Its divergence grows with the tilt.
        """
        unit = np.where(histories.any(axis=1), histories.max(axis=1), 1.0)
        demands = np.sort(histories / unit[:, None], axis=1).T.copy()

        def overshoot(log_tilt: Array, rows: Indices) -> Array:
            # The divergence starts out as the tilt's square, so in logs it is nearly a line.
            divergence = self._tilted(demands[:, rows], log_tilt)[2]
            return np.log(np.maximum(divergence, 1e-300)) - np.log(self.radius)

        rows = np.arange(len(histories))
        ends = [np.full(len(rows), end) for end in _LOG_TILTS]
        low, high = ((end, overshoot(end, rows)) for end in ends)
        orders, costs, _ = self._tilted(demands, find_roots(overshoot, low, high, absolute=1e-10))
        return unit * np.stack([orders, costs])

    def _tilted(self, demands: Array, log_tilt: Array) -> tuple[Array, Array, Array]:
        """Return the best order, its worst cost and the divergence, for sorted (N, B) demands."""
        shop, spread = self.shop, self.shop.overage + self.shop.underage
        tilt = np.exp(log_tilt) / spread
        (_, falling), (_, rising) = self._cost_pieces(0.0)
        # With the k smallest demands below the order, this order gives them the weight that
        # the critical fractile asks for. It falls with k, and the answer is where it crosses.
        below = np.logaddexp.accumulate(falling * tilt * demands[:-1])
        above = np.logaddexp.accumulate(rising * tilt * demands[:0:-1])[::-1]
        balanced = (np.log(shop.underage / shop.overage) + above - below) / (tilt * spread)
        orders = np.maximum(demands[0], np.minimum(balanced, demands[1:]).max(axis=0, initial=0))

        costs = np.maximum(*(start + slope * demands for start, slope in self._cost_pieces(orders)))
        exponents = tilt * (costs - costs.max(axis=0))
        weights = np.exp(exponents)
        total = weights.sum(axis=0)
        divergence = (weights * exponents).sum(axis=0) / total - np.log(total / len(demands))
        return orders, (weights * costs).sum(axis=0) / total, divergence

    def _counterpart(self, pieces: Pieces, demands: Array, unit: float) -> tuple[Any, list[Any]]:
        import cvxpy as cp

        multiplier, level = cp.Variable(nonneg=True), cp.Variable()
        excess = cp.Variable(len(demands), nonneg=True)
        cost = cp.maximum(*(start + slope * demands for start, slope in pieces))
        constraint = cp.rel_entr(multiplier, excess) + cost <= multiplier + level
        return multiplier * self.radius + cp.mean(excess) + level, [constraint]
