"""Find the records that say nothing about an ordinary period's demand."""

import numpy as np
from scipy import stats

from ovp_tutorial._arrays import Array, Mask

from ..sums import totals

#: A run of zeros with less chance than this is no accident.
_NO_ACCIDENT = 1e-3
#: Nor is any zero from an item that sells this many on a day with a sale.
_BRISK = 10
#: A value is a slip if it is this many times the item's other large ones, and this many more.
_SLIP_RATIO, _SLIP_MARGIN = 5, 20


def before_launch(sales: Array) -> Mask:
    """Return the zeros before an item's first sale, if there are too many for a slow seller."""
    sold, known = sales > 0, ~np.isnan(sales)
    launched = np.logical_or.accumulate(sold, axis=1)
    since, leading = totals(known & launched), known & ~launched
    selling = np.maximum(totals(sold) - 1, 0) / (since + 1)
    brisk = totals(np.nan_to_num(sales)) > _BRISK * np.maximum(since, 1)
    return leading & (((1 - selling) ** totals(leading) < _NO_ACCIDENT) | brisk)


def shop_closures(sales: Array) -> Mask:
    """Return the periods in which a shop of several items, and usually busy, sold nothing."""
    takings = np.nansum(sales, axis=0)
    if not takings.any():
        return np.zeros(len(takings), dtype=bool)
    items_sold = np.sum(sales > 0, axis=0)[takings > 0]
    busy = np.median(items_sold) >= 3 and np.median(takings[takings > 0]) >= 2 * _BRISK
    return busy & (takings == 0) & ~np.isnan(sales).all(axis=0)


def closed_weekdays(sales: Array, weekdays: Array) -> Mask:
    """Return for each item its cells on a weekday that has had no sale for too many weeks."""
    sold, columns = sales > 0, np.arange(sales.shape[1])
    first, last = sold.argmax(axis=1)[:, None], np.where(sold, columns, -1).max(axis=1)[:, None]
    alive = (first <= columns) & (columns <= last)
    lately = alive & (columns > last - 56)
    by_weekday = [totals(sold & lately & (weekdays == day)) for day in range(7)]
    # Several weekdays may be closed, so the yardstick is those that did have a sale.
    open_days = lately & (np.hstack(by_weekday) > 0)[:, weekdays.astype(int)]
    selling = np.maximum(totals(sold & lately) - 1, 0) / (totals(open_days) + 1)
    selling = np.where(totals(sold & lately) >= 8, selling, 0)
    brisk = totals(np.where(lately & sold, sales, 0)) > _BRISK * totals(open_days)
    closed = np.zeros(sales.shape, dtype=bool)
    for day in range(7):
        last_sale = np.where(sold & (weekdays == day), columns, -1).max(axis=1)[:, None]
        since = (weekdays == day) & (columns > last_sale)
        weeks = totals(since & alive)
        unlikely = ((1 - selling) ** weeks < _NO_ACCIDENT / 10) | (brisk & (selling > 0.8))
        closed |= since & unlikely & (weeks >= 2)
    return closed


def slips(counts: Array, weights: Array, exposure: Array) -> Mask:
    """Return lone values that dwarf all the item's others, once the calendar is allowed for."""
    rates = np.where(weights > 0, counts / exposure, 0)
    records = totals(weights > 0)
    if rates.shape[1] < 3:
        return np.zeros(rates.shape, dtype=bool)
    # With a long past, a second slip must not hide the first.
    ordered = np.sort(rates, axis=1)
    usual = np.where(records >= 20, ordered[:, [-3]], ordered[:, [-2]])
    large = (rates > _SLIP_RATIO * usual) & ((rates - usual) * exposure > _SLIP_MARGIN)
    beside = np.pad(rates, ((0, 0), (1, 1)))
    lone = np.maximum(beside[:, :-2], beside[:, 2:]) < rates / 3
    return large & lone & (usual > 0) & (totals(rates > 0) >= 5)


def too_steady(counts: Array, weights: Array, means: Array) -> Mask:
    """Return, as a column, the items that vary far less than independent customers would."""
    records = totals(weights)
    # Rounding to whole numbers can hide a variance of 1/12.
    squares = totals(weights * ((counts - means) ** 2 + 1 / 12) / np.maximum(means, 1e-9))
    # The means were fitted to the same records, which uses some of them up.
    free = np.maximum(0.75 * records - 1, 1e-9)
    return (stats.chi2.cdf(squares, free) < _NO_ACCIDENT) & (squares < free / 2) & (records >= 4)
