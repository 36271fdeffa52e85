"""From a panel to each item's predictive distribution, with localizations from its siblings."""

from typing import NamedTuple

import numpy as np

from ovp_tutorial._arrays import Array, Mask
from ovp_tutorial._progress import progress

from ..stage1_panel.panel import Panel
from ..stage2_records.exposure import EffectsPrior
from ..stage2_records.records import PORTIONS, Records, read_records
from ..stage2_records.screening import shop_closures
from ..sums import before, totals
from .memory import levels_of, weigh_memories
from .remarks import remarks_on, standing_orders
from .shared import Swings, learn_swings, shares_in, surprises
from .spread import weigh_dispersions

#: The localizations are learned from this many items, and the rest follow in blocks of that size.
_BLOCK = 1000
#: Memories and dispersions are judged on at most this many periods.
_JUDGED = 200
#: Forecasts of this many past periods are kept, for plots.
KEPT = 56


class Siblings(NamedTuple):
    """All that one item learns from the others."""

    effects: EffectsPrior
    swings: Swings
    level: float
    memories: Array
    dispersions: Array


class Forecast(NamedTuple):
    """A row for each item. The periods are the last few of the past, and those ahead."""

    #: The mean demand when on sale, in the item's own unit, and the chance of being off sale.
    means: Array
    off: Array
    exposure: Array
    #: The squared relative error of the exposure.
    doubt: Array
    #: The weights on the dispersions. A standing order has none, since it does not vary.
    shares: Array
    #: How much the squared relative error grows with each period since the last record.
    growth: Array
    #: The step of the last record, or NaN if there is none.
    last: Array
    #: How many records the level rests on.
    records: Array
    portion: Array
    whole: Mask
    remarks: np.ndarray
    #: The periods that fall on a closed weekday.
    closed: Mask


def forecast(panel: Panel, notes: list[str]) -> Forecast:
    closures = shop_closures(panel.sales)
    if closures.any():
        closed = f"{closures.sum():,} of the {panel.calendar.pace.unit}s"
        notes.append(f"Nothing at all was sold in {closed}, which were taken as closed.")
    # The first block is spread evenly over the items, since it teaches the rest.
    count = len(panel.items)
    first = np.unique(np.linspace(0, count - 1, min(count, _BLOCK)).astype(np.intp))
    rest = np.setdiff1d(np.arange(count), first)
    blocks = [first, *(rest[start : start + _BLOCK] for start in range(0, len(rest), _BLOCK))]
    parts, siblings = [], None
    for rows in progress(blocks, "Planning"):
        part, siblings = _forecast_block(panel.rows(rows), closures, siblings)
        parts.append(part)
    order = np.argsort(np.concatenate(blocks))
    return Forecast(*(np.concatenate(field)[order] for field in zip(*parts, strict=True)))


def _forecast_block(
    panel: Panel, closures: Mask, siblings: Siblings | None
) -> tuple[Forecast, Siblings]:
    """Forecast some items. With no ``siblings`` given, learn the localizations from these."""
    past, pace = panel.past, panel.calendar.pace

    # Step 1: the exposure, from the calendar, the drivers and the swings that all items share.
    records = read_records(panel, closures, siblings.effects if siblings else None)
    counts, weights = records.filled, records.weights
    errors, precision = surprises(counts, weights, records.exposure, records.dispersion, pace)
    swings = siblings.swings if siblings else learn_swings(errors, precision, past, pace)
    share = shares_in(swings, errors, precision) * ~records.flat
    actual, foretold = (records.exposure * np.exp(share * swing) for swing in swings)

    # Step 2: the level, from sums that forget.
    usual = siblings.level if siblings else _usual_level(records)
    start = max(past - _JUDGED, 0)
    levels = levels_of(counts, weights, actual, usual)[..., start:]
    # A first record was forecast from the siblings alone, and says nothing about memory or spread.
    judged = weights * (before(weights, 70) > 0.5)
    means, gain, memories = weigh_memories(
        levels,
        counts[:, start:],
        judged[:, start:],
        foretold[:, start:],
        past - start,
        siblings.memories if siblings else None,
    )

    # Step 3: the spread around those forecasts.
    shares, dispersions = weigh_dispersions(
        records.counts[:, start:past],
        records.censored[:, start:past],
        judged[:, start:past],
        means[:, : past - start],
        siblings.dispersions if siblings else None,
    )
    learned = Siblings(records.prior, swings, usual, memories, dispersions)
    return _packed(panel, records, means, shares, gain), learned


def _packed(panel: Panel, records: Records, means: Array, shares: Array, gain: Array) -> Forecast:
    ahead = panel.sales.shape[1] - panel.past
    kept = np.s_[:, -(min(panel.past, KEPT) + ahead) :]
    means = means[kept] * records.portion
    standing = standing_orders(panel, records)
    fixed = ~np.isnan(standing)
    means[fixed, -ahead:], shares[fixed] = standing[fixed, None], 0
    last = np.where(np.isnan(panel.sales), -np.inf, panel.steps).max(axis=1)
    return Forecast(
        means=means,
        off=records.off[kept].copy(),
        exposure=records.exposure[kept].copy(),
        doubt=np.pad(records.doubt, ((0, 0), (means.shape[1] - ahead, 0))),
        shares=shares,
        growth=gain**2,
        last=np.where(np.isinf(last), np.nan, last),
        records=records.weights.sum(axis=1),
        portion=np.where(fixed, standing / PORTIONS, records.portion[:, 0]),
        whole=records.whole[:, 0],
        remarks=remarks_on(panel, records, standing),
        closed=records.set_aside["weekday"][kept].copy(),
    )


def _usual_level(records: Records) -> float:
    """Return the average level of the items that are counted one by one."""
    sold, seen = (
        totals(records.weights * records.filled),
        totals(records.weights * records.exposure),
    )
    counted = (records.portion == 1) & (seen > 0)
    return max(float(np.mean(sold[counted] / seen[counted])), 1e-3) if counted.any() else 1.0
