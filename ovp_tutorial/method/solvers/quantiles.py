"""Quantiles of a predictive distribution, found as orders are."""

import numpy as np

from ovp_tutorial._arrays import Array

from ..predictive.mixture import Predictive
from .bisection import bisect, bisect_with_shortcuts
from .blocks import blocks_of


def quantiles(demand: Predictive, chances: Array) -> Array:
    """Return the least demand that is exceeded with no more than each chance, for one history."""
    blocks = blocks_of(np.arange(len(chances)), len(demand.points.owner))
    return np.concatenate(
        [quantile_of_each(demand.copies(len(some)), chances[some]) for some in blocks]
    )


def quantile_of_each(demand: Predictive, chances: Array) -> Array:
    """Return the same for many histories, with a chance for each."""
    if demand.family.discrete:
        # The margin makes a chance that was itself computed at a count lead back to that count.
        allowed = chances * (1 + 1e-9) + 1e-15 * (chances > 1e-12)
        return bisect(lambda level: allowed - demand.survival(level), demand.typical(), whole=True)
    # A normal's low quantiles are negative, and are searched for in the other direction.
    side = np.where(demand.survival(np.zeros(len(chances))) < chances, -1.0, 1.0)
    return side * bisect_with_shortcuts(
        lambda size: side * (chances - demand.survival(side * size)),
        demand.typical(),
        tolerance=1e-12,
    )
