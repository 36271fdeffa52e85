"""Robust to every distribution within a Wasserstein distance of the history."""

from typing import Any

import numpy as np

from ovp_tutorial._arrays import Array
from ovp_tutorial._checks import as_number
from ovp_tutorial.method.problems.newsvendor import Newsvendor

from ..saa import SAA, Tie
from .base import Pieces, RobustPolicy


class WassersteinDRO(RobustPolicy):
    """The best order when the demands may be moved by ``radius`` units on average.

    Demand stays at 0 or above. Without a penalty the order is the :class:`SAA` order, with the
    same ``tie`` rule, or else 0.

    Examples
    --------
    >>> shop = ovp.Newsvendor(price=2, cost=1)
    >>> [ovp.WassersteinDRO(shop, radius=r)([10, 20, 30]) for r in (1, 10)]
    [20.0, 0.0]
    """

    def __init__(self, shop: Newsvendor, *, radius: float, tie: Tie = "lower") -> None:
        super().__init__(shop)
        self.radius = as_number("radius", radius, at_least=0)
        self.tie, self._saa = tie, SAA(shop, tie)

    def _solve(self, histories: Array) -> tuple[Array, Array]:
        # With the multiplier of the radius held fixed, the counterpart is SAA on shrunken
        # demands and its value is linear in the multiplier. So one of two ends is optimal.
        shop, saa = self.shop, np.asarray(self._saa(histories))
        spread, mean = shop.overage + shop.underage, histories.mean(axis=1)
        mismatch = np.mean(shop.mismatch_cost(saa[:, None], histories), axis=1)

        def solution(multiplier: float) -> tuple[Array, Array]:
            shrink = min(
                (multiplier + shop.penalty) / (shop.price - shop.salvage + shop.penalty), 1
            )
            cost = shrink * mismatch + (shrink * (shop.overage - spread) + shop.penalty) * mean
            return shrink * saa, cost + multiplier * self.radius

        bold_order, bold_cost = solution(max(shop.price - shop.salvage, shop.penalty))
        wary_order, wary_cost = solution(shop.penalty)
        bold = bold_cost <= wary_cost + 1e-12 * spread * mean
        return np.where(bold, bold_order, wary_order), np.minimum(bold_cost, wary_cost)

    def _counterpart(self, pieces: Pieces, demands: Array, unit: float) -> tuple[Any, list[Any]]:
        import cvxpy as cp

        multiplier, worst = cp.Variable(nonneg=True), cp.Variable(len(demands))
        constraints = []
        for intercept, slope in pieces:
            # A line less a distance is highest at the observed demand, at 0 or at infinity.
            constraints += [
                worst >= intercept + slope * demands,
                worst >= intercept - multiplier * demands,
                multiplier >= slope,
            ]
        return multiplier * self.radius / unit + cp.mean(worst), constraints
