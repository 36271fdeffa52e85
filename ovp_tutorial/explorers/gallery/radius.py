"""What each robust model's opponent does to the ten days."""

from typing import Any

import numpy as np
from scipy import optimize, special

from ovp_tutorial._arrays import Array
from ovp_tutorial.method.policies.robust.kl import KLDRO
from ovp_tutorial.method.policies.robust.wasserstein import WassersteinDRO
from ovp_tutorial.method.policies.saa import SAA
from ovp_tutorial.method.problems.newsvendor import Newsvendor
from ovp_tutorial.plots.style import LOOKS

from ..description import Axis, Control, Description, Group, Panel, Scene, Series, steps
from ..explorer import Explorer
from .shared import shop_at

_HISTORY = np.sort([3.1, 41.7, 12.4, 8.8, 27.3, 1.9, 19.6, 55.2, 14.9, 6.5])
_MOVES = [0.001, 0.1, 0.25, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 5.0, 7.0, 10.0]
_DIVERGENCES = [0.001, 0.01, 0.02, 0.03, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7, 1.0]


def moved_days(shop: Newsvendor, radius: float) -> Array:
    """Return the days as the Wasserstein opponent leaves them, to harm the SAA order most.

    Every unit taken from a day at or below the order is a lost sale, so it shrinks those alike.
    """
    quiet = SAA(shop)(_HISTORY) >= _HISTORY
    share = min(radius * len(_HISTORY) / _HISTORY[quiet].sum(), 1)
    return np.where(quiet, (1 - share) * _HISTORY, _HISTORY)


def worst_weights(shop: Newsvendor, radius: float, order: float) -> Array:
    """Return the chances that the KL opponent gives the days, to harm this order most."""
    if order <= _HISTORY[0] * (1 + 1e-6):
        # It can do no more harm. These are the least weights that keep the shop from ordering more.
        return np.append(
            shop.fractile, np.full(len(_HISTORY) - 1, 1 - shop.fractile) / (len(_HISTORY) - 1)
        )
    costs = -np.asarray(shop.profit(order, _HISTORY))

    def unused(tilt: float) -> float:
        weights = special.softmax(tilt * costs)
        return radius - special.xlogy(weights, len(weights) * weights).sum()

    return special.softmax(optimize.brentq(unused, 0, 1e6) * costs)


def _scene(radius: float, kl_radius: float, price: float) -> Scene:
    shop, rows = shop_at(price), np.arange(1, len(_HISTORY) + 1)
    mover, weigher = WassersteinDRO(shop, radius=radius), KLDRO(shop, radius=kl_radius)
    moved_order, weighed_order = float(mover(_HISTORY)), float(weigher(_HISTORY))
    moved, weights = moved_days(shop, radius), worst_weights(shop, kl_radius, weighed_order)
    curves: dict[str, Any] = {
        "moves": (np.column_stack([_HISTORY, moved]).ravel(), rows.repeat(2)),
        "days": (_HISTORY, rows),
        "moved days": (moved[moved < _HISTORY], rows[moved < _HISTORY]),
        "moved order": (moved_order, 0),
        "equal weights": ([0, 60], 1 / len(_HISTORY)),
        "weights": (_HISTORY, weights),
        "weighed order": (weighed_order, 0),
    }
    moved_profit = -mover.worst_cost(_HISTORY)
    weighed_profit = weights @ shop.profit(weighed_order, _HISTORY)
    return Scene(
        curves,
        f"Wasserstein DRO orders {moved_order:.2f}, for a worst-case profit of "
        f"{moved_profit:z.2f}. KL DRO orders {weighed_order:.2f}, for {weighed_profit:z.2f}.",
        f"The first opponent takes {np.sum(_HISTORY - moved):.2f} units from the quiet days. "
        f"The second gives the quietest day a chance of {weights[0]:.0%}.",
    )


def radius() -> Explorer:
    """Show how the Wasserstein and KL opponents change the ten days, and the orders that answer."""
    controls = [
        Control("radius", "Wasserstein radius, units", _MOVES, 1, LOOKS["Wasserstein DRO"].color),
        Control("kl_radius", "KL radius", _DIVERGENCES, 0.1, LOOKS["KL DRO"].color),
        Control("price", "Price", steps(1.5, 3, 0.5), 2),
    ]
    demand = Axis("Demand (units)", range(0, 61, 10))
    panels = [
        Panel(
            "Wasserstein moves the days",
            demand,
            Axis("(by rank)", (1, 5, 10), ends=(0, 12), rows=True),
        ),
        Panel("KL reweights them", demand, Axis("(chance)", (0, 0.2, 0.4, 0.6), ends=(0, 0.7))),
    ]
    series = {
        "moves": Series.of(0, "Wasserstein DRO", label="", mark="segments"),
        "days": Series(0, "As recorded", "#8C8C8C", mark="dots"),
        "moved days": Series.of(
            0, "Wasserstein DRO", label="Worst case", mark="dots", label_at=0.1
        ),
        "moved order": Series.of(0, "Wasserstein DRO", label="Order", mark="marker"),
        "equal weights": Series(1, "As recorded", "#8C8C8C", (2, 2)),
        "weights": Series.of(1, "KL DRO", label="Worst case", mark="bars", label_at=0),
        "weighed order": Series.of(1, "KL DRO", label="Order", mark="marker"),
    }
    groups = [Group("The ten days of this chapter, unit cost 1", controls)]
    return Explorer(Description("radius", "The opponent at work", groups, panels, series, _scene))
