"""Find the items whose year is unlike their siblings', such as one that sells only at Christmas."""

import numpy as np
import pandas as pd
from scipy import stats

from ovp_tutorial._arrays import Array

from ..sums import totals

#: The months must repeat so closely that chance would match it this seldom.
_NO_ACCIDENT = 1e-4
#: A milder season than this, from the quietest month to the busiest, is left to the siblings.
_STRONG = 2
_OUT_OF_SEASON = 1e-3


def own_seasons(sales: Array, exposure: Array, dates: pd.DatetimeIndex, past: int) -> Array:
    """Return a further factor for each cell's exposure. For most items it is 1 throughout."""
    months = (12 * dates.year + dates.month).to_numpy()
    back = months[past - 1] - months
    years = (back[0] + 1) // 12
    if years < 2:
        return np.ones(sales.shape)
    # By item, year and month, counting back from the latest.
    in_month = (back[:, None] == np.arange(12 * years)).astype(float)
    known, shape = ~np.isnan(sales), (len(sales), years, 12)
    sold = (np.nan_to_num(sales) @ in_month).reshape(shape)
    seen = ((known * exposure) @ in_month).reshape(shape)
    rates = sold / np.maximum(seen, 1e-12)
    yearly = rates.mean(axis=2, keepdims=True)
    shares = rates / np.maximum(yearly, 1e-300)

    # An analysis of variance, on square roots so that the busiest month does not drown the rest.
    roots = np.sqrt(shares)
    between = years * roots.mean(axis=1).var(axis=1, ddof=1)
    within = roots.var(axis=1, ddof=1).mean(axis=1)
    repeats = between > within * stats.f.isf(_NO_ACCIDENT, 11, 11 * (years - 1))
    season = np.maximum(shares.mean(axis=1), _OUT_OF_SEASON)
    strong = season.max(axis=1) > _STRONG * season.min(axis=1)
    # Fast growth also makes each year look like the last.
    growing = (yearly[:, :-1] > _STRONG * yearly[:, 1:]) | (
        yearly[:, 1:] > _STRONG * yearly[:, :-1]
    )
    whole_years = (seen > 0).all(axis=(1, 2)) & (totals(yearly[..., 0] > 0)[:, 0] == years)
    own = repeats & strong & whole_years & ~growing.any(axis=(1, 2))
    return np.where(own[:, None], season[:, back % 12], 1)
