"""The localization reweighted by the data, and the pointwise objective."""

from typing import Any

import numpy as np
from scipy import stats

from ovp_tutorial.method.families.evidence import likelihood_of
from ovp_tutorial.method.localizations.base import updated
from ovp_tutorial.method.policies.ovp import OVP
from ovp_tutorial.method.predictive.mixture import Predictive

from ..description import (
    Axis,
    Control,
    Description,
    Drag,
    Group,
    Panel,
    Scene,
    Series,
    lengths,
    steps,
)
from ..explorer import Explorer
from .shared import FAMILY, SECOND_COLOR, peak_one, shop_at

_THETAS = np.linspace(0.25, 60, 240)
_ORDERS = np.linspace(0, 40, 81)


def _scene(mean: float, n: int, width: float, centre: float) -> Scene:
    shop, belief = shop_at(), stats.norm(centre, width)
    policy, statistic = OVP(shop, FAMILY, belief), np.array([[mean]])
    order = float(policy.from_mean(mean, n=n))
    points = updated(policy.localization, likelihood_of(FAMILY, statistic, n), np.arange(1))
    tomorrow, orders = Predictive(FAMILY, points), np.append(_ORDERS, order)
    profits = -shop.expected_cost(orders, tomorrow.copies(len(orders)))
    prior, likelihood = belief.logpdf(_THETAS), FAMILY.log_likelihood(statistic, n, mean=_THETAS)
    curves: dict[str, Any] = {
        "belief": (_THETAS, peak_one(prior)),
        "likelihood": (_THETAS, peak_one(likelihood)),
        "product": (_THETAS, peak_one(prior + likelihood)),
        "profit": (_ORDERS, profits[:-1]),
        "order": (order, profits[-1]),
    }
    middle = tomorrow.mean()[0]
    return Scene(curves, f"The weights centre on a mean of {middle:.1f}. OVP orders {order:.2f}.")


def reweighting() -> Explorer:
    """Show how a history reweights the localization and moves the best order."""
    controls = [
        Control("mean", "Sample mean", steps(8, 44, 0.1), 32, SECOND_COLOR),
        Control("n", "Days, N", lengths(1, 100), 10, SECOND_COLOR),
        Control("centre", "Centre", steps(10, 32, 0.1), 20),
        Control("width", "Width", steps(1, 8, 0.05), 4),
    ]
    means, density = (
        Axis("Mean demand θ (units)", range(0, 61, 10)),
        Axis("(peak = 1)", (0, 0.5, 1), ends=(0, 1.15)),
    )
    panels = [
        Panel("Weights on θ", means, density, drag=Drag("mean")),
        Panel(
            "The profit under them",
            Axis("Order q (units)", range(0, 41, 10)),
            Axis("($ per day)", range(-5, 16, 5)),
        ),
    ]
    series = {
        "product": Series.of(0, "OVP", label="Weights", mark="area", label_at=0.42),
        "belief": Series(0, "Localization", label_at=0.2, moves="centre"),
        "likelihood": Series(0, "Likelihood", SECOND_COLOR, (4, 1.5), label_at=0.75, moves="mean"),
        "profit": Series.of(1, "OVP", label="Pointwise objective B", label_at=0.85),
        "order": Series(1, "OVP order", mark="dots"),
    }
    groups = [Group("The data, and a normal localization", controls)]
    return Explorer(Description("reweighting", "Belief meets data", groups, panels, series, _scene))
