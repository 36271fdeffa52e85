"""Tell a zero that means "nobody wanted it" from one that means "it was not on sale"."""

from typing import NamedTuple

import numpy as np

from ovp_tutorial._arrays import Array, Mask

from ..sums import discount, totals
from .baseline import dispersion_of

#: The habits that an item may have: the chance each period of going off sale, that of coming
#: back, and how common the habit is. They run from never, through long spells and single
#: days, to an item that sells only now and then, in lumps.
_STOPS, _RETURNS, _SHARES = np.array(
    [
        (0.0001, 0.1, 0.5),
        (0.004, 0.03, 0.2),
        (0.02, 0.12, 0.1),
        (0.03, 0.9, 0.1),
        (0.15, 0.85, 0.04),
        (0.35, 0.65, 0.02),
        (0.55, 0.45, 0.02),
        (0.75, 0.25, 0.01),
        (0.9, 0.1, 0.01),
    ]
).T[..., None]
_HALF_LIFE = 12
#: It takes this many sales, of about this size, to tell their scatter without the zeros.
_ENOUGH = 5


class Pauses(NamedTuple):
    #: The chance that a record was of a period on sale, given it and the past. 0 with no record.
    on_sale: Array
    #: The chance that the item would be off sale, given only the periods before.
    off_ahead: Array


def find_pauses(
    counts: Array, known: Mask, exposure: Array, dispersion: Array, past: int
) -> Pauses:
    """Follow each item through time, weighing its habits by how well they foretold its zeros."""
    items, periods = counts.shape
    dispersion = np.minimum(dispersion, _scatter_of_sales(counts, exposure))
    counts, known, exposure = counts.T.copy(), known.T.copy(), exposure.T.copy()
    on_sale, off_ahead = np.zeros((2, periods, items))
    habits, off = np.tile(_SHARES, items), np.zeros((len(_SHARES), items))
    sold, exposed, dispersion = np.zeros(items), np.zeros(items), dispersion[:, 0]
    for today in range(periods):
        off_today = off * (1 - _RETURNS) + (1 - off) * _STOPS
        off_ahead[today] = (habits * off_today).sum(axis=0)
        if today >= past:
            off = off_today
            continue
        mean = exposure[today] * (sold + 1e-3) / (exposed + 1e-3)
        no_demand = (1 + dispersion * mean) ** (-1 / dispersion)
        no_sale = off_today + (1 - off_today) * no_demand
        zero, sale = known[today] & (counts[today] == 0), counts[today] > 0

        habits *= np.where(zero, no_sale, np.where(sale, 1 - no_sale + 1e-12, 1))
        habits /= habits.sum(axis=0)
        # The floor lets an item change its habit.
        habits = np.maximum(habits, 1e-12)
        off = np.where(zero, off_today / no_sale, np.where(sale, 0, off))
        weight = on_sale[today] = known[today] * (1 - (habits * off).sum(axis=0)).clip(min=0)
        # The level is frozen while the item is off sale, so it is still there on its return.
        keep = discount(_HALF_LIFE) ** weight
        sold = keep * sold + weight * counts[today]
        exposed = keep * exposed + weight * exposure[today]
    return Pauses(on_sale.T.copy(), off_ahead.T.copy())


def _scatter_of_sales(counts: Array, exposure: Array) -> Array:
    """Return the dispersion without the zeros, where the sales are large enough to tell it.

    Frequent pauses would otherwise pass for a wide spread, which then explains them away.
    """
    sold = np.where(counts > 0, 1.0, 0.0)
    level = (totals(counts) + 1e-3) / (totals(sold * exposure) + 1e-3)
    scatter = dispersion_of((counts - level * exposure) ** 2, sold, level * exposure)
    # Leaving out the zeros hides some true scatter too, so it is doubled.
    return np.where((totals(sold) >= _ENOUGH) & (level >= _ENOUGH), 2 * scatter, np.inf)
