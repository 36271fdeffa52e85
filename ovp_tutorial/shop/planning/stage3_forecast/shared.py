"""What all items have in common in a period, such as the weather or a holiday."""

from typing import NamedTuple

import numpy as np

from ovp_tutorial._arrays import Array

from ..stage1_panel.calendar import DAILY, Pace
from ..sums import around, before, totals

#: How much of the last period or two, of the last several, and of the same time last year is
#: expected to carry over, until the shop's own past says otherwise.
_RECENT, _LAST_YEAR = {0.7: 0.35, 4: 0.35}, 0.4
#: That expectation counts as much as this many periods.
_GUESS = 10
#: An item's share in the common swings is about 1, give or take this.
_SHARE_DOUBT = 0.5


class Swings(NamedTuple):
    """In logs, for each period."""

    actual: Array
    #: What the earlier periods foretold.
    foretold: Array


def surprises(
    counts: Array, weights: Array, exposure: Array, dispersion: Array, pace: Pace
) -> tuple[Array, Array]:
    """Return each record's relative error against a slow level, and the precision of that."""
    usual = (totals(weights * counts) + 1e-3) / (totals(weights * exposure) + 1e-3)
    slow = 4 * pace.steady
    level = (before(weights * counts, slow) + 3 * usual) / (before(weights * exposure, slow) + 3)
    means = level * exposure
    return np.minimum(counts / means, 8) - 1, weights * means / (1 + dispersion * means)


def learn_swings(errors: Array, precision: Array, past: int, pace: Pace) -> Swings:
    # One very steady item must not speak for the whole shop.
    voices = np.minimum(
        precision, 4 * np.median(precision[precision > 0]) if precision.any() else 0
    )
    total = voices.sum(axis=0) + 1e-9
    heard = np.sum(voices > 0, axis=0) >= 3
    if heard.sum() < 4:
        return Swings(*np.zeros((2, len(total))))
    common = (voices * errors).sum(axis=0) / total
    noise = (voices**2 * (errors - common) ** 2).sum(axis=0) / total**2 + 0.3 / total
    logs = np.log(np.maximum(1 + common, 0.1))
    logs -= np.log(np.exp(logs[heard]).mean())
    variance = max(np.mean(logs[heard] ** 2) - np.median(noise[heard]), 1e-6)
    actual = heard * logs * variance / (variance + noise)

    clues, guess = _clues(actual, heard * 1.0, 2.5 * np.sqrt(variance), past, pace)
    known = clues[heard]
    normal = known.T @ known / variance + _GUESS * np.eye(len(guess))
    carry = np.linalg.solve(normal, known.T @ actual[heard] / variance + _GUESS * guess)
    return Swings(actual, clues @ carry)


def _clues(
    actual: Array, heard: Array, largest: float, past: int, pace: Pace
) -> tuple[Array, Array]:
    """Return what was known before each period of its swing, and a guess at each clue's weight."""

    def earlier(values: Array, periods: int) -> Array:
        return np.append(np.zeros(periods), values)[: len(values)]

    # A holiday is no guide to the day after.
    tamed, seen = actual.clip(-largest, largest)[None], heard[None]
    clues = [before(tamed, half)[0] / (before(seen, half)[0] + 0.1) for half in _RECENT]
    guess = list(_RECENT.values())
    spikes = heard * (actual - around(actual[None], 4)[0] / (around(seen, 4)[0] + 1e-9))
    # Once each month has an effect of its own, last year's is already in the exposure.
    has_months = pace.last_year == (12,) and past > 18
    for periods in pace.last_year:
        clues.append(earlier(spikes, periods))
        guess.append(0 if has_months else _LAST_YEAR / len(pace.last_year))
    if pace is DAILY:
        clues.append(earlier(actual, 7))
        guess.append(0)
    return np.column_stack(clues), np.array(guess)


def shares_in(swings: Swings, errors: Array, precision: Array) -> Array:
    """Return, as a column, how strongly each item follows the swings. A standing order does not."""
    change, pull = np.expm1(swings.actual), _SHARE_DOUBT**-2
    shares = (totals(precision * errors * change) + pull) / (totals(precision * change**2) + pull)
    return shares.clip(0, 1.5)
