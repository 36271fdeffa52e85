"""One shop's orders from its own till, day by day, with and without marks on the sell-outs."""

from functools import lru_cache
from typing import Any

import numpy as np
from scipy import stats

from ovp_tutorial._arrays import Array
from ovp_tutorial.method.policies.ovp import OVP
from ovp_tutorial.method.policies.plug_in import Oracle

from ..description import Axis, Button, Control, Description, Group, Panel, Scene, Series
from ..explorer import Explorer
from .shared import FAMILY, SECOND_COLOR, shop_at

_MEMORY, _DAYS, _MOST_SHOWN = 10, 60, 60
#: Ten days of true demand to start from, and then the days that are played.
_DEMAND = np.random.default_rng(11).exponential(20, _MEMORY + _DAYS)


@lru_cache(maxsize=32)
def _stock(price: float, marks: str) -> Array:
    """Return each day's stock, and last the order for one more. The first ten had no limit."""
    policy, stock = OVP(shop_at(price), FAMILY, stats.lognorm(1, scale=20)), [np.inf] * _MEMORY
    for day in range(_DAYS + 1):
        demand, stocked = _DEMAND[day : day + _MEMORY], np.array(stock[-_MEMORY:])
        sold_out = (demand >= stocked) & (marks == "marked")
        stock.append(float(policy(np.minimum(demand, stocked), censored=sold_out)))
    return np.array(stock)


def _scene(day: int, marks: str, price: float) -> Scene:
    shop, window = shop_at(price), slice(day, day + _MEMORY)
    stocks = {kind: _stock(price, kind)[: _MEMORY + day + 1] for kind in ("ignored", "marked")}
    demand, stock, ago = _DEMAND[window], stocks[marks][window], np.arange(1 - _MEMORY, 1)
    sales, sold_out, order = np.minimum(demand, stock), demand >= stock, stocks[marks][-1]
    curves: dict[str, Any] = {
        "sales": (ago, np.minimum(sales, _MOST_SHOWN)),
        "order": ([-9.5, 0.5], order),
        "oracle": ([0, _DAYS], Oracle(shop, FAMILY, 20).order),
        "today": (day, order),
    }
    if sold_out.any():
        curves["unseen"] = ago[sold_out], np.minimum(demand[sold_out], _MOST_SHOWN)
    curves |= {kind: (range(day + 1), each[_MEMORY:]) for kind, each in stocks.items()}
    played = slice(_MEMORY, _MEMORY + day)
    earned = {
        kind: np.sum(shop.profit(each[played], _DEMAND[played])) if day else 0
        for kind, each in stocks.items()
    }
    return Scene(
        curves,
        f"Day {day}. The last ten days sold {sales.mean():.1f} on average, and {sold_out.sum()} of "
        f"them sold out. With sell-outs {marks}, the next order is {order:.1f}.",
        f"So far the shop has earned {earned['ignored']:z.0f} with sell-outs ignored, and "
        f"{earned['marked']:z.0f} with them marked. Both meet the same customers.",
    )


def spiral() -> Explorer:
    """Follow a shop that orders from its last ten days of sales, one day at a time."""
    controls = [
        Control("day", "Day", range(_DAYS + 1), 0),
        Control("marks", "Sell-outs are", ("ignored", "marked"), "ignored"),
        Control("price", "Price", (1.5, 2.0, 3.0, 4.0), 2),
    ]
    units = Axis("(units)", range(0, _MOST_SHOWN + 1, 20))
    panels = [
        Panel(
            "The till", Axis("Day, counted from today", (-9, -6, -3, 0), ends=(-9.6, 0.6)), units
        ),
        Panel("Orders", Axis("Day", range(0, _DAYS + 1, 10)), Axis("(units)")),
    ]
    series = {
        "unseen": Series(0, "Demand, never seen", "#D55E00", mark="dots", label_at=0.2),
        "sales": Series(0, "Sold", "#8C8C8C", mark="bars", label_at=0),
        "order": Series(0, "Next order", dashes=(2, 2)),
        "oracle": Series.of(1, "Oracle"),
        "ignored": Series(1, "Ignored", SECOND_COLOR, (4, 1.5)),
        "marked": Series.of(1, "OVP", label="Marked"),
        "today": Series(1, "", mark="dots"),
    }
    buttons = [Button("Next day", adds={"day": 1}), Button("Ten more days", adds={"day": 10})]
    groups = [Group("OVP on the last ten days, at a true mean of 20", controls, buttons)]
    return Explorer(Description("spiral", "The spiral", groups, panels, series, _scene))
