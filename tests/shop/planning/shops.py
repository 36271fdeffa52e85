"""Simulated shops whose true demand is known."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

import ovp_tutorial as ovp

SHOP = ovp.Newsvendor(price=4, cost=1)
WEEK = np.array([0.8, 0.8, 0.9, 1, 1.1, 1.6, 0.8])


def frame_of(sales, start="2024-01-01", freq="D", **more):
    """Return a long frame from a table or a dict of rows. NaN gives no row."""
    names = list(sales) if isinstance(sales, dict) else range(len(sales))
    table = np.array(list(sales.values()) if isinstance(sales, dict) else sales, dtype=float)
    periods = pd.date_range(start, periods=table.shape[1], freq=freq)
    columns = {"demand": table, **more}
    index = pd.MultiIndex.from_product([names, periods], names=["item", "period"])
    flat = {name: np.broadcast_to(x, table.shape).ravel() for name, x in columns.items()}
    return pd.DataFrame(flat, index).reset_index().dropna(subset="demand")


def orders_of(sales, shop=SHOP, **options):
    """Return the table of a plan, by item."""
    demand = sales if isinstance(sales, pd.DataFrame) else frame_of(sales)
    return ovp.plan_orders(demand, shop, **options).table.set_index("item")


def neighbours(days, level=20, count=6, seed=0):
    rng = np.random.default_rng(seed)
    return {f"other {k}": rng.poisson(level, days) for k in range(count)}


class Truth(NamedTuple):
    """Negative binomial demand, with a mean for each item and period."""

    means: np.ndarray
    dispersion: float

    def at(self, period):
        size = 1 / self.dispersion
        return stats.nbinom(size, size / (size + self.means[:, period]))

    def draw(self, seed):
        return self.at(slice(None)).rvs(self.means.shape, random_state=seed)

    def extra_cost(self, orders, period, shop=SHOP):
        """Return the expected mismatch cost of some orders over that of the true best ones."""
        demands = np.arange(int(self.at(period).ppf(1 - 1e-7).max()))[:, None]

        def cost(orders):
            return np.sum(self.at(period).pmf(demands) * shop.mismatch_cost(orders, demands))

        return cost(np.asarray(orders, dtype=float)) / cost(self.at(period).ppf(shop.fractile))


def levels(count, seed=0, median=20):
    return np.random.default_rng(seed).lognormal(np.log(median), 0.7, (count, 1))
