"""What several explorers have in common."""

from typing import Any

import numpy as np

from ovp_tutorial._arrays import Array
from ovp_tutorial.method.evaluation.evaluate import evaluate
from ovp_tutorial.method.families.base import Family
from ovp_tutorial.method.families.exponential import Exponential
from ovp_tutorial.method.problems.newsvendor import Newsvendor
from ovp_tutorial.plots.style import LOOKS

FAMILY = Exponential()
#: The colour of a second OVP rule, beside the usual blue.
SECOND_COLOR = "#B8860B"
OVP_COLOR = LOOKS["OVP"].color


def shop_at(price: float = 2) -> Newsvendor:
    """Return the paper's shop, at another price if one is given."""
    return Newsvendor(price=price, cost=1)


def regrets(policy: Any, thetas: Any, n: int, truth: Family = FAMILY) -> Array:
    """Return a policy's regret in its own shop."""
    return np.asarray(evaluate(policy, policy.shop, truth, thetas, n).regret)


def peak_one(log_density: Array) -> Array:
    """Scale a density to a peak of 1, so that narrow and wide ones fit one axis."""
    return np.exp(log_density - log_density.max())


def percent(regret: float) -> str:
    """Return a regret with the digits that are worth reading."""
    digits = 3 if regret < 1 else 2 if regret < 10 else 1 if regret < 100 else 0
    return f"{max(regret, 0):.{digits}f}%"


def stretches(points: Array, margins: Array) -> list[float]:
    """Return the start and end of each stretch of ``points`` where the margin is above 0."""
    ahead = margins > 0
    turns = np.flatnonzero(np.diff(ahead))
    shares = margins[turns] / (margins[turns] - margins[turns + 1])
    crossings = points[turns] + shares * np.diff(points)[turns]
    return [*points[:1][ahead[:1]], *crossings, *points[-1:][ahead[-1:]]]


def in_words(points: Array, edges: list[float]) -> str:
    """Put stretches of ``points`` in words."""
    words = []
    for low, high in zip(edges[::2], edges[1::2], strict=True):
        if low == points[0]:
            words.append("throughout" if high == points[-1] else f"up to {high:.1f}")
        else:
            words.append(f"from {low:.1f} " + ("up" if high == points[-1] else f"to {high:.1f}"))
    return " and ".join(words) or "nowhere"
