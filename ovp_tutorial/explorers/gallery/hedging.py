"""What a hedge costs inside a belief and saves outside it."""

from functools import lru_cache
from typing import Any

import numpy as np

from ovp_tutorial._arrays import Array
from ovp_tutorial.method.localizations.beliefs import between, hedge
from ovp_tutorial.method.policies.mean_rules import OperationalStatistics
from ovp_tutorial.method.policies.ovp import OVP

from ..description import Axis, Control, Description, Group, Panel, Scene, Series, lengths, steps
from ..explorer import Explorer
from .shared import FAMILY, OVP_COLOR, SECOND_COLOR, percent, regrets, shop_at

_THETAS = 20 * 2 ** np.linspace(-3, 3, 181)
# Where 10, 20 and 40 stand among them.
_HALF, _CENTRE, _DOUBLE = 60, 90, 120


@lru_cache(maxsize=128)
def _density_and_regret(reach: float, share: float, n: int) -> tuple[Array, Array]:
    belief = between(20 - reach, 20 + reach)
    belief = hedge(belief, share / 100) if share else belief
    return belief.pdf(_THETAS), regrets(OVP(shop_at(), FAMILY, belief), _THETAS, n)


def _scene(share: float, reach: float, n: int) -> Scene:
    (narrow, plain), (wide, hedged) = (_density_and_regret(reach, each, n) for each in (0, share))
    curves: dict[str, Any] = {
        "belief": (_THETAS, narrow),
        "hedged belief": (_THETAS, wide),
        "regret": (_THETAS, plain),
        "hedged regret": (_THETAS, hedged),
        "yardstick": (_THETAS[[0, -1]], regrets(OperationalStatistics(shop_at()), 20, n)),
    }
    half, centre, double = (
        f"from {percent(plain[i])} to {percent(hedged[i])}" for i in (_HALF, _CENTRE, _DOUBLE)
    )
    reading = f"The hedge takes the regret {centre} at a true mean of 20, and {half} at 10."
    ends = {"regret": (0, 11 * float(curves["yardstick"][1]))}
    return Scene(curves, reading, f"At 40 it goes {double}.", ends=ends)


def hedging() -> Explorer:
    """Show the regret of a belief about the mean, with and without a hedge."""
    controls = [
        Control("share", "Hedge, %", steps(0.5, 50, 0.5), 10, SECOND_COLOR),
        Control("reach", "Range, 20 ±", steps(1, 10, 0.1), 5, OVP_COLOR),
        Control("n", "Days, N", lengths(5, 100), 10),
    ]
    means = Axis("True mean θ (units, log scale)", (2.5, 5, 10, 20, 40, 80, 160), log=True)
    panels = [
        Panel("Localizations", means, Axis("(density, log scale)", (1e-4, 0.01, 1), log=True)),
        Panel("Regret", means, Axis("(%)", unit="%", fits="regret")),
    ]
    series = {
        "belief": Series.of(0, "OVP", label="Unhedged", label_at=0.62),
        "hedged belief": Series(0, "Hedged", SECOND_COLOR, (4, 1.5), label_at=0.1),
        "regret": Series.of(1, "OVP", label="Unhedged"),
        "hedged regret": Series(1, "Hedged", SECOND_COLOR, (4, 1.5), label_at=0.1),
        "yardstick": Series.of(1, "Operational statistics", label_at=0),
    }
    groups = [Group("A belief that the mean is near 20, nine times in ten", controls)]
    return Explorer(Description("hedging", "The price of doubt", groups, panels, series, _scene))
