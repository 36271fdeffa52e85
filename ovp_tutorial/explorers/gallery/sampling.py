"""How PTO's order scatters, and what that costs."""

from functools import lru_cache
from typing import Any

import numpy as np
from scipy import stats

from ovp_tutorial._arrays import Array
from ovp_tutorial.method.policies.plug_in import PTO, Oracle
from ovp_tutorial.plots.style import LOOKS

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
from .shared import FAMILY, peak_one, regrets, shop_at

_LENGTHS = lengths(1, 300)


@lru_cache(maxsize=4096)
def _regret(n: int, price: float) -> float:
    return float(regrets(PTO(shop_at(price), FAMILY), 20, n))


@lru_cache(maxsize=512)
def _sample_means(n: int) -> tuple[Array, Array, Array]:
    """Return means that n days may have, their density, and the range of nine in ten."""
    mean = stats.gamma(n, scale=20 / n)
    means = mean.ppf(1e-4) + (mean.isf(1e-3) - mean.ppf(1e-4)) * np.linspace(0, 1, 49) ** 1.2
    return means, peak_one(mean.logpdf(means)), mean.ppf([0.05, 0.95])


def _scene(n: int, price: float) -> Scene:
    shop, (means, density, usual) = shop_at(price), _sample_means(n)
    rule, best = PTO(shop, FAMILY), Oracle(shop, FAMILY, 20).order
    low, high = np.asarray(rule.from_mean(usual, n=n))
    curves: dict[str, Any] = {
        "orders": (np.round(rule.from_mean(means, n=n), 2), density),
        "oracle": (best, 0),
        "regret": (_LENGTHS, [_regret(each, price) for each in _LENGTHS]),
        "here": (n, _regret(n, price)),
    }
    return Scene(
        curves,
        f"The oracle orders {best:.2f}. Nine shops in ten order between {low:.1f} and {high:.1f}. "
        f"The regret of PTO is {_regret(n, price):.2f}%.",
    )


def sampling() -> Explorer:
    """Show the spread of PTO's order and its regret as the history grows."""
    controls = [
        Control("n", "Days, N", _LENGTHS, 10, LOOKS["PTO"].color),
        Control("price", "Price", steps(1.2, 5, 0.1), 2, LOOKS["Oracle"].color),
    ]
    days = Axis("Days of data N (log scale)", (1, 3, 10, 30, 100, 300), log=True)
    panels = [
        Panel(
            "Orders of many shops",
            Axis("Order (units)", range(0, 61, 10)),
            Axis("(density, peak = 1)", (0, 0.5, 1), ends=(0, 1.15)),
        ),
        Panel(
            "Regret",
            days,
            Axis("(%, log scale)", (0.1, 1, 10, 100), log=True, unit="%"),
            drag=Drag("n"),
        ),
    ]
    series = {
        "orders": Series.of(0, "PTO", mark="area", label_at=0.4),
        "oracle": Series.of(0, "Oracle", mark="marker"),
        "regret": Series.of(1, "PTO", label_at=0.85),
        "here": Series(1, "Your N", mark="dots"),
    }
    groups = [Group("True mean demand 20, unit cost 1", controls)]
    return Explorer(
        Description("sampling", "More days, less scatter", groups, panels, series, _scene)
    )
