"""Exponential rules in a Gamma world."""

from typing import Any

import numpy as np
from scipy import stats

from ovp_tutorial.experiments.stretches import where_ahead
from ovp_tutorial.method.families.gamma import Gamma
from ovp_tutorial.method.policies.mean_rules import OperationalStatistics
from ovp_tutorial.method.policies.ovp import OVP, NoData
from ovp_tutorial.method.policies.plug_in import PTO

from ..description import Axis, Control, Description, Group, Panel, Scene, Series, steps
from ..explorer import Explorer
from .shared import FAMILY, SECOND_COLOR, regrets, shop_at

_THETAS = 20 * 2 ** np.linspace(-2.25, 1.5, 91)
_DEMANDS = np.linspace(0.3, 60, 120)


def _scene(shape: float, meaning: str) -> Scene:
    shop, belief = shop_at(), stats.norm(20, 1)
    policies = {
        "OVP": OVP(shop, FAMILY, belief),
        "No data": NoData(shop, FAMILY, belief),
        "Operational statistics": OperationalStatistics(shop),
        "PTO": PTO(shop, FAMILY),
    }
    per_theta = 1 if meaning == "the scale" else 1 / shape
    truth = Gamma(shape=shape)
    regret = {k: regrets(rule, per_theta * _THETAS, 10, truth) for k, rule in policies.items()}
    at_20 = {name: np.interp(20, _THETAS, values) for name, values in regret.items()}
    wins = where_ahead(_THETAS, regret["PTO"] - regret["OVP"])
    curves: dict[str, Any] = {name: (_THETAS, values) for name, values in regret.items()}
    curves["truth"] = _DEMANDS, stats.gamma(shape, scale=20 * per_theta).pdf(_DEMANDS)
    curves["assumed"] = _DEMANDS, stats.expon(0, 20).pdf(_DEMANDS)
    curves["twenty"] = 20, 0
    return Scene(
        curves,
        f"At θ = 20 the true mean is {20 * per_theta * shape:.1f}. OVP has a regret of "
        f"{at_20['OVP']:.2f}% and PTO {at_20['PTO']:.2f}%.",
        f"In this range of θ, OVP beats PTO {wins}.",
    )


def wrong_shape() -> Explorer:
    """Show the regret of rules that assume exponential demand when it is Gamma."""
    controls = [
        Control("shape", "True shape k", steps(0.6, 3, 0.025), 1.15, SECOND_COLOR),
        Control("meaning", "θ is", ("the scale", "the mean"), "the scale"),
    ]
    panels = [
        Panel(
            "Demand at θ = 20",
            Axis("Demand (units)", range(0, 61, 10)),
            Axis("(density)", (0, 0.04, 0.08)),
        ),
        Panel(
            "Regret",
            Axis("True θ (units, log scale)", (5, 10, 20, 40), log=True, ends=(4.2, 56)),
            Axis("(%)", range(0, 41, 10), unit="%"),
        ),
    ]
    series = {
        "truth": Series(0, "True demand", SECOND_COLOR, mark="area", label_at=0.6),
        "assumed": Series(0, "Assumed demand", label_at=0.15),
        "twenty": Series(1, "θ = 20", mark="marker"),
        "OVP": Series.of(1, "OVP"),
        "No data": Series.of(1, "No data", label_at=0),
        "PTO": Series.of(1, "PTO", label_at=0.4),
        "Operational statistics": Series.of(1, "Operational statistics"),
    }
    groups = [Group("Ten days of data, localization N(20, 1)", controls)]
    return Explorer(Description("wrong_shape", "The wrong shape", groups, panels, series, _scene))
