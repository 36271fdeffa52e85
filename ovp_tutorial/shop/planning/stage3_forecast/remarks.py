"""What a shopkeeper should know about an item before trusting its order."""

from typing import Any

import numpy as np

from ovp_tutorial._arrays import Array

from ..stage1_panel.panel import Panel
from ..stage2_records.records import Records

#: An event is worth a remark for this many periods.
_LATELY = 28
_FEW = 5
#: The exposure from which a period counts as a busy one.
_BUSY = 1.25


def standing_orders(panel: Panel, records: Records) -> Array:
    """Return the amount of each item that always sells the same, and NaN for the others."""
    on_sale = records.weights > 0.5
    lately = on_sale & (np.cumsum(on_sale[:, ::-1], axis=1)[:, ::-1] <= _LATELY)
    least = np.where(lately, panel.sales, np.inf).min(axis=1)
    most = np.where(lately, panel.sales, -np.inf).max(axis=1)
    # Five ones in a row could be chance, and five fifties could not.
    telling = lately.sum(axis=1) >= np.where(most / records.portion[:, 0] >= 3, _FEW, 2 * _FEW)
    same = (least == most) & (most > 0) & ~(lately & records.censored).any(axis=1)
    return np.where(same & telling, most, np.nan)


def remarks_on(panel: Panel, records: Records, standing: Array) -> np.ndarray:
    """Return some sentences, or none, for each item."""
    past, unit = panel.past, panel.calendar.pace.unit
    sales, weights = panel.sales[:, :past], records.weights[:, :past]
    known, sold, ago = ~np.isnan(sales), sales > 0, np.arange(past)[::-1]
    since_record, since_sale = (np.where(x, ago, past).min(axis=1) for x in (known, sold))
    lately = ago < _LATELY
    paused = (sales == 0) & (weights < 0.5) & ~records.set_aside["weekday"][:, :past]
    paused &= ~records.set_aside["launch"][:, :past] & ~records.censored[:, :past]
    paused &= ~records.set_aside["closure"][:, :past]
    # For an item that sells only now and then, a few zeros are nothing to remark on.
    regular = np.sum(sold[:, 1:] & sold[:, :-1], axis=1) > 0.75 * sold.sum(axis=1)
    long_pause = (paused[:, 2:] & paused[:, 1:-1] & paused[:, :-2])[:, -_LATELY:].any(axis=1)
    sell_outs = (records.censored[:, :past] & lately).sum(axis=1)
    recent = (known & lately).sum(axis=1)

    remarks: list[list[str]] = [[] for _ in sales]

    def remark(items: Any, words: str, *values: Any) -> None:
        for item in np.flatnonzero(items):
            remarks[item].append(words.format(*(each[item] for each in values)))

    has_past, has_sold = known.any(axis=1), sold.any(axis=1)
    stopped = has_sold & (since_sale > 0) & (records.off[:, past] > 0.5) & paused.any(axis=1)
    stopped &= regular | (since_sale * sold.mean(axis=1) > 7)
    stopped &= ~records.set_aside["weekday"][:, past] | (since_sale > 7)
    used = np.sum(weights > 0, axis=1)
    launched = records.set_aside["launch"].any(axis=1) & (used < 2 * _LATELY)
    remark(~has_past, "New: it has no past, so the order rests on the other items.")
    remark(has_past & ~has_sold, "It has never sold.")
    remark(launched, "The zeros before its launch were left out.")
    remark(has_sold & (used < _FEW), f"Few records: {{}} of its {unit}s could be used.", used)
    remark(
        stopped, f"It seems to have stopped: no sale in the last {{}} of the {unit}s.", since_sale
    )
    remark(long_pause & regular & ~stopped, "It came back after a pause, which was left out.")
    last_zero = ~stopped & paused[:, -1] & (sold.mean(axis=1) > 0.8)
    remark(last_zero, f"Its last {unit} was a zero, which was taken as a pause.")
    remark(has_past & (since_record > 7), f"Its last record is {{}} {unit}s old.", since_record)
    remark(~np.isnan(standing), "It is constant, at {:g}.", standing)
    often = (sell_outs > 0) & (sell_outs >= 0.75 * recent)
    remark(often, "It sold out in {} of its last {}, so its demand is a guess.", sell_outs, recent)
    busy = known & (records.exposure[:, :past] > _BUSY)
    blind = (busy & records.censored[:, :past]).sum(axis=1) >= np.maximum(0.9 * busy.sum(axis=1), 3)
    remark(blind & ~often, f"Its busiest {unit}s sold out, so the demand on those is a guess.")
    remark(records.seasonal, "It has a season of its own, which was taken from its earlier years.")
    for item, column in np.argwhere(records.set_aside["slip"]):
        when = str(panel.calendar.periods(panel.steps[[column]])[0]).removesuffix(" 00:00:00")
        remarks[item].append(
            f"The {sales[item, column]:g} of {when} looks mistyped, and was left out."
        )
    return np.array([" ".join(each) for each in remarks], dtype=object)
