"""Minimize without a derivative, for a whole batch of problems at once."""

from collections.abc import Callable

import numpy as np

from ovp_tutorial._arrays import Array

_SHARE = (3 - 5**0.5) / 2


def golden_section(cost: Callable[[Array], Array], low: Array, high: Array, steps: int) -> Array:
    """Return the lowest point of each single-troughed cost between ``low`` and ``high``.

    Five steps add a digit. Rounding limits the answer to about eight digits, since a cost is flat
    at its lowest point.
    """
    best = low + _SHARE * (high - low)
    least = cost(best)
    for _ in range(steps):
        rightwards = high - best > best - low
        trial = best + _SHARE * (np.where(rightwards, high, low) - best)
        value = cost(trial)
        better = value < least
        worse = np.where(better, best, trial)
        best, least = np.where(better, trial, best), np.minimum(value, least)
        low, high = np.where(worse < best, worse, low), np.where(worse > best, worse, high)
    return best
