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


def uniforms(first: int, count: int) -> Array:
    """Return what passes for random numbers from 0 to 1, just as a page's script draws them."""
    mixed = np.arange(count, dtype=np.uint32) + np.uint32(first)
    # This is MurmurHash3's last step.
    for shift, factor in ((16, 0x85EBCA6B), (13, 0xC2B2AE35), (16, 1)):
        mixed = (mixed ^ (mixed >> shift)) * np.uint32(factor)
    return (mixed + 0.5) / 2**32
