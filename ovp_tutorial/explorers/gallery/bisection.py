"""The package's bisection, one look at the slope at a time."""

from functools import lru_cache
from typing import Any

import numpy as np
from scipy import stats

from ovp_tutorial._arrays import Array
from ovp_tutorial.method.families.evidence import likelihood_of
from ovp_tutorial.method.localizations.base import updated
from ovp_tutorial.method.localizations.convert import as_localization
from ovp_tutorial.method.predictive.mixture import Predictive
from ovp_tutorial.method.solvers.bisection import bisect

from ..description import Axis, Button, Control, Description, Group, Panel, Scene, Series, steps
from ..explorer import Explorer
from .shared import FAMILY, SECOND_COLOR, shop_at

_ORDERS = np.linspace(0, 60, 61)
_STEPS = 15


@lru_cache(maxsize=64)
def _search(mean: float) -> tuple[list[float], dict[float, float], float]:
    """Return the profit's slope along the axis and at each order tried, and the answer."""
    likelihood = likelihood_of(FAMILY, np.array([[mean]]), 10)
    points = updated(as_localization(stats.norm(20, 1), FAMILY), likelihood, np.arange(1))
    shop, demand, tried = shop_at(), Predictive(FAMILY, points), {}

    def slope(order: float) -> float:
        return -float(shop.expected_slope(np.array([order]), demand)[0])

    def watched_slope(orders: Array) -> Array:
        tried[float(orders[0])] = slope(orders[0])
        # The solver minimizes, so it takes the slope of minus the profit.
        return -np.array([tried[orders[0]]])

    answer = float(bisect(watched_slope, np.array([2.0 * mean]))[0])
    return list(map(slope, _ORDERS)), tried, answer


def _scene(step: int, mean: float) -> Scene:
    slopes, tried, answer = _search(mean)
    # The solver's first look is at 0, to see whether any order pays.
    looks, brackets = list(tried.items()), []
    for seen in range(2, step + 2):
        low = max(q for q, slope in looks[:seen] if slope > 0)
        high = min((q for q, slope in looks[:seen] if slope <= 0), default=np.inf)
        brackets += [low, min(high, _ORDERS[-1])]
    (order, slope), (upcoming, _) = looks[step : step + 2]
    curves: dict[str, Any] = {
        "bracket": (brackets[-2:], 0),
        "zero": (_ORDERS[[0, -1]], 0),
        "earlier": tuple(np.transpose(looks[:step])),
        "latest": (order, slope),
        "brackets": (brackets, np.repeat(range(1, step + 1), 2)),
    }
    # The right panel zooms in as the bracket shrinks, and keeps the last five in view.
    left, right = min(brackets[-10:]), max(brackets[-10:])
    ends = {"bracket": (left - (right - left) / 20, right + (right - left) / 20)}
    if step == _STEPS:
        curves |= {"slope": (_ORDERS, slopes), "answer": (answer, 0)}
        return Scene(
            curves,
            f"The bracket is now {high - low:.4f} wide. The search ends at {answer:.3f}.",
            ends=ends,
        )
    curves["next"] = upcoming, 0
    if np.isinf(high):
        news = f"so the bracket must double. Will {upcoming:.3f} be far enough?"
    else:
        news = f"so the answer lies from {low:.3f} to {high:.3f}. Which side of {upcoming:.3f}?"
    return Scene(curves, f"At {order:.3f} the slope is {slope:+.4f}, {news}", ends=ends)


def bisection() -> Explorer:
    """Step through the search for the order. The answer is held back until the last step."""
    controls = [
        Control("step", "Step", range(1, _STEPS + 1), 1, SECOND_COLOR),
        Control("mean", "Sample mean", steps(1, 30, 0.5), 20),
    ]
    orders = Axis("Order q (units)", range(0, 61, 10))
    panels = [
        Panel("Slopes of the profit, so far", orders, Axis("($ per unit)", (-1, -0.5, 0, 0.5, 1))),
        Panel(
            "The bracket",
            Axis("Order q (units, zooming in)", fits="bracket"),
            Axis("(by step)", (1, 5, 10, 15), ends=(_STEPS + 0.5, 0.5), rows=True),
        ),
    ]
    series = {
        "bracket": Series(0, "Bracket", SECOND_COLOR, mark="bands"),
        "zero": Series(0, "", "#8C8C8C"),
        "slope": Series.of(0, "OVP", label="Slope"),
        "earlier": Series(0, "Earlier", "#8C8C8C", mark="dots", label_at=0),
        "latest": Series(0, "Just tried", SECOND_COLOR, mark="dots"),
        "next": Series(0, "Next", mark="marker"),
        "brackets": Series(1, "Bracket", SECOND_COLOR, mark="segments"),
        "answer": Series.of(1, "OVP", label="Answer", mark="marker"),
    }
    buttons = [Button("Next step", adds={"step": 1})]
    groups = [Group("Ten days of data, localization N(20, 1)", controls, buttons)]
    title = "Step through the bisection"
    return Explorer(Description("bisection", title, groups, panels, series, _scene))
