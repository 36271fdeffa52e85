"""A smooth level through the past, against which effects and oddities are measured."""

from typing import NamedTuple

import numpy as np
from scipy import special

from ovp_tutorial._arrays import Array, Mask

from ..sums import around, discount, totals

#: Rounds of guessing the demand behind sell-outs, for each fit of the baseline.
_ROUNDS = 6


class Baseline(NamedTuple):
    means: Array
    #: The negative binomial's, as a column.
    dispersion: Array
    #: The counts, with each sell-out raised to the demand that is expected behind it.
    filled: Array


def fit_baseline(
    counts: Array, censored: Mask, weights: Array, exposure: Array, half_life: float, start: Array
) -> Baseline:
    """Fit by moments. Sell-outs are filled in by EM, beginning from the counts ``start``."""
    filled, hidden = np.where(censored, start, counts), np.zeros(counts.shape)
    seen = around(weights * exposure, half_life) + 1e-3
    # Each count has pulled the baseline towards itself, which hides a little of the scatter.
    hidden_by_fit = 1 + (1 - discount(half_life)) / 2 + 1 / counts.shape[1]
    for _ in range(_ROUNDS if censored.any() else 1):
        means = exposure * (around(weights * filled, half_life) + 1e-3) / seen
        dispersion = dispersion_of((filled - means) ** 2 * hidden_by_fit + hidden, weights, means)
        if censored.any():
            each = np.broadcast_to(dispersion, counts.shape)[censored]
            filled[censored], hidden[censored] = _beyond(counts[censored], means[censored], each)
    return Baseline(means, dispersion, filled)


def dispersion_of(squares: Array, weights: Array, means: Array) -> Array:
    """Return each item's scatter beyond the Poisson's, from its squared errors."""
    beyond = totals(weights * (squares - means) / means)
    # One imaginary record of modest scatter keeps a very short past from looking certain.
    usual = totals(weights * means) / (totals(weights) + 1e-9)
    estimate = (beyond + 0.05 * usual) / (totals(weights * means) + usual + 1e-9)
    return np.clip(estimate, 1e-3, 5)


def chance_of_at_least(counts: Array, size: Array, odds: Array) -> Array:
    """Return the negative binomial's tail, for the size 1 / dispersion and odds mean / size."""
    return np.where(
        counts > 0, special.betainc(np.maximum(counts, 1e-9), size, odds / (1 + odds)), 1
    )


def _beyond(sales: Array, means: Array, dispersion: Array) -> tuple[Array, Array]:
    """Return the mean and the variance of demand, given that it was at least the sales."""
    tails = [
        chance_of_at_least(sales - k, 1 / dispersion + k, means * dispersion) for k in range(3)
    ]
    possible = tails[0] > 1e-200
    chance = np.where(possible, tails[0], 1)
    mean = np.where(possible, means * tails[1] / chance, sales)
    square = means**2 * (1 + dispersion) * tails[2] / chance + mean
    return np.maximum(mean, sales), np.maximum(square - mean**2, 0)
