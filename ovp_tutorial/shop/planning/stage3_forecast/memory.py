"""Step 2: each item's level, from sums that forget, and how fast it should forget."""

from typing import NamedTuple

import numpy as np

from ovp_tutorial._arrays import Array

from ..stage2_records.baseline import dispersion_of
from ..sums import before, discount

HALF_LIVES = (1.2, 4, 12, 50, 200)
#: Each row mixes the levels of those half-lives into one memory. The mixed ones follow a change
#: only part of the way, which suits a level that drifts back.
_MEMORIES = np.vstack(
    [
        np.eye(5),
        [0.5, 0, 0.5, 0, 0],
        [0.5, 0, 0, 0.5, 0],
        [0, 0.5, 0, 0.5, 0],
        [0.25, 0, 0, 0, 0.75],
        [0, 0.25, 0, 0, 0.75],
    ]
)
#: A memory is judged on its forecasts of about this many periods.
_JUDGED_OVER = 27
#: A level leans on the next longer memory as if that were this many sales.
_LEAN = 1.5
#: Equal faith in all memories counts as much as this many siblings.
_GUESS = 5


class Forecasts(NamedTuple):
    #: Each period's mean, from the periods before it.
    means: Array
    #: The share of a surprise that goes into the level.
    gain: Array
    #: The localization over memories.
    prior: Array


def levels_of(counts: Array, weights: Array, exposure: Array, usual: float) -> Array:
    """Return the level before each period, for each half-life.

    It is the mean of a Gamma localization after Poisson counts: discounted sales over discounted
    exposure, with a few imaginary sales at a prior level. ``usual`` is the siblings' level.
    """
    levels: list[Array] = []
    sold, exposed = weights * counts, weights * exposure
    for half_life in HALF_LIVES[::-1]:
        sales, seen = before(sold, half_life), before(exposed, half_life)
        if levels:
            imagined, prior = _LEAN, levels[-1]
        else:
            # The siblings' level has a heavy tail: it gives way to an item that sells far more.
            imagined, prior = 1, np.maximum(usual, sales / (seen + 1e-9) / 1.5)
        levels.append((sales + imagined) / (seen + imagined / prior))
    return np.array(levels[::-1])


def weigh_memories(
    levels: Array, counts: Array, weights: Array, exposure: Array, past: int, prior: Array | None
) -> Forecasts:
    """Mix the memories, by the localization times the likelihood of their own past forecasts."""
    means = np.tensordot(_MEMORIES, levels, 1) * exposure
    size = 1 / dispersion_of((counts - means[-1]) ** 2, weights, means[-1])
    fits = -counts * np.log1p(size / means) - size * np.log1p(means / size)
    scores = before((fits - fits.max(axis=0)) * weights, _JUDGED_OVER, axis=2)
    # Beyond tomorrow nothing new is learned about which memory is best.
    scores[..., past:] = scores[..., past, None]
    likelihood = np.exp(scores - scores.max(axis=0))
    if prior is None:
        prior = _learned(likelihood[..., past])
    belief = likelihood * prior[:, None, None]
    belief /= belief.sum(axis=0)
    gains = _MEMORIES @ [1 - discount(half_life) for half_life in HALF_LIVES]
    return Forecasts((belief * means).sum(axis=0), gains @ belief[..., past], prior)


def _learned(likelihood: Array) -> Array:
    """Return the memories' shares among the siblings, by a few steps of EM."""
    prior = np.full(len(likelihood), 1 / len(likelihood))
    for _ in range(5):
        belief = likelihood * prior[:, None]
        counts = (belief / belief.sum(axis=0)).sum(axis=1) + _GUESS / len(prior)
        prior = counts / counts.sum()
    return prior
