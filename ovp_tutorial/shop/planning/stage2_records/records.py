"""Turn a panel's sales into counts with weights and exposures, which is all that a level needs."""

from typing import NamedTuple

import numpy as np

from ovp_tutorial._arrays import Array, Mask

from ..stage1_panel.calendar import DAILY, Pace
from ..stage1_panel.panel import Panel
from ..sums import around, totals
from . import screening
from .baseline import Baseline, fit_baseline
from .exposure import Effects, EffectsPrior, features_of
from .pauses import find_pauses
from .seasons import own_seasons

#: An item that is weighed, or very steady, is counted in portions so small that a usual sale has
#: this many. The negative binomial is then a Gamma in all but name, whatever the unit.
PORTIONS = 1e6
#: If this many sales are all multiples of six, say, then the item sells in packs of six.
_PACKS_AFTER = 14


class Records(NamedTuple):
    #: The sales in portions, and the same with the demand behind sell-outs filled in.
    counts: Array
    filled: Array
    censored: Mask
    #: How much each record says about a period on sale, from 0 to 1.
    weights: Array
    exposure: Array
    #: For the periods ahead: the variance of the exposure's log.
    doubt: Array
    #: As a column: the items so steady that neither the calendar nor the siblings move them.
    flat: Mask
    dispersion: Array
    #: The chance of being off sale. It is 1 on a closed weekday.
    off: Array
    #: As columns: the size of a portion, and whether the item comes in whole numbers.
    portion: Array
    whole: Mask
    #: The items with a season of their own.
    seasonal: Mask
    #: The records that were set aside, by the reason.
    set_aside: dict[str, Mask]
    prior: EffectsPrior


def read_records(panel: Panel, closures: Mask, prior: EffectsPrior | None) -> Records:
    sales, past, pace = panel.sales, panel.past, panel.calendar.pace
    amounts, dates = np.nan_to_num(sales), panel.calendar.dates(panel.steps)
    usual_sale, whole, portion = _units(amounts)
    counted = whole & (usual_sale < PORTIONS)

    aside = {"launch": screening.before_launch(sales / portion)}
    aside["weekday"] = np.zeros(sales.shape, dtype=bool)
    if pace is DAILY and dates is not None:
        aside["weekday"] = screening.closed_weekdays(sales / portion, dates.day_of_week.to_numpy())
    aside["closure"] = np.broadcast_to(closures, sales.shape)
    # An empty shelf that sold nothing says nothing.
    known = ~np.isnan(sales) & ~closures & ~(panel.censored & (sales == 0))
    known &= ~(aside["launch"] | aside["weekday"])
    counts, censored = known * amounts / portion, known & panel.censored
    effects, filled = Effects(features_of(panel), pace, prior), counts.copy()

    def refit(weights: Array, steps: int) -> Baseline:
        """Alternate between the baseline and the effects."""
        for step in range(steps + 1):
            found = fit_baseline(
                counts[:, :past],
                censored[:, :past],
                weights[:, :past],
                effects.exposure()[:, :past],
                pace.steady,
                start=filled[:, :past],
            )
            filled[:, :past] = found.filled
            if step < steps:
                effects.improve(
                    found.filled, weights[:, :past], found.means, found.dispersion, afresh=step == 0
                )
        return found

    rough = refit(known * 1.0, steps=2)
    if dates is not None:
        effects.offset = own_seasons(sales, effects.exposure(), dates, past)
    seasonal = np.broadcast_to(effects.offset != 1, sales.shape).any(axis=1)
    aside["slip"] = screening.slips(counts, known * ~censored * 1.0, effects.exposure())
    if aside["slip"].any() or seasonal.any():
        known &= ~aside["slip"]
        counts, filled = counts * known, filled * known
        rough = refit(known * 1.0, steps=1)
    pauses = find_pauses(counts, known, effects.exposure(), rough.dispersion, past)
    weights = pauses.on_sale
    fit = refit(weights, steps=2)

    steady, flat = _steadiness(counts[:, :past], weights[:, :past], fit.means, pace)
    eligible = (totals(amounts) > 0) & ~censored.any(axis=1, keepdims=True)
    steady &= eligible & counted
    finer = np.where(steady, portion * PORTIONS / usual_sale, 1)
    flat &= steady
    if steady.any():
        # Steady sales tell their effects far more sharply than a Poisson's would.
        counts, filled = counts * finer, filled * finer
        fit = refit(weights, steps=2)
    exposure = effects.exposure()
    exposure /= exposure[:, :past].mean(axis=1, keepdims=True)
    return Records(
        counts=counts,
        filled=filled,
        censored=censored,
        weights=weights,
        exposure=np.where(flat, 1, exposure),
        doubt=effects.doubt(past) * ~flat,
        flat=flat,
        dispersion=fit.dispersion,
        off=np.where(aside["weekday"], 1, pauses.off_ahead),
        portion=portion / finer,
        whole=whole,
        seasonal=np.asarray(seasonal),
        set_aside=aside,
        prior=effects.prior,
    )


def _units(amounts: Array) -> tuple[Array, Mask, Array]:
    """Return as columns each item's usual sale, whether it is whole, and the size of a portion."""
    sold = amounts > 0
    # A geometric mean is hardly moved by one wild value.
    usual = np.exp(totals(np.log(np.where(sold, amounts, 1))) / np.maximum(totals(sold), 1))
    # A sum of decimals misses a whole number by a rounding error.
    whole = np.all(np.abs(amounts - amounts.round()) <= 1e-12 * usual, axis=1, keepdims=True)
    counts = np.where(whole, amounts.clip(max=2**53).round(), 1).astype(np.int64)
    pack = np.gcd.reduce(counts, axis=1, keepdims=True)
    in_packs = (totals(sold) >= _PACKS_AFTER) & (counts.max(axis=1, keepdims=True) > pack)
    portion = np.where(whole & (usual < PORTIONS), np.where(in_packs, pack, 1), usual / PORTIONS)
    return usual, np.asarray(whole), portion


def _steadiness(counts: Array, weights: Array, means: Array, pace: Pace) -> tuple[Mask, Mask]:
    """Return the items that hardly vary, and those that are told best by their level alone."""
    level = around(weights * counts, pace.steady) / (around(weights, pace.steady) + 1e-9)
    flat = totals(weights * (counts - level) ** 2) < totals(weights * (counts - means) ** 2)
    return screening.too_steady(counts, weights, np.where(flat, level, means)), flat
