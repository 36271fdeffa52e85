"""Performance averaged over a localization."""

from typing import Any, NamedTuple

import numpy as np

from ovp_tutorial.method.evaluation.evaluate import evaluate
from ovp_tutorial.method.evaluation.orders import AnyPolicy
from ovp_tutorial.method.families.base import Family, as_family
from ovp_tutorial.method.localizations.base import no_data, updated
from ovp_tutorial.method.localizations.convert import as_localization
from ovp_tutorial.method.problems.base import Problem


class Average(NamedTuple):
    """Expected profit and percentage regret, each averaged over a localization."""

    profit: float
    regret: float


def average_performance(
    policy: AnyPolicy, shop: Problem, family: Family, localization: Any, n: int
) -> Average:
    r"""Average :func:`~ovp_tutorial.evaluate` over a localization of the true parameter.

    The profit is minus the paper's :math:`\Psi`, which OVP optimizes. Both figures are exact
    wherever ``evaluate`` is.

    Examples
    --------
    >>> from ovp_tutorial.experiments import average_performance
    >>> shop, family = ovp.Newsvendor(price=2, cost=1), ovp.Exponential()
    >>> near_20 = stats.norm(20, 1)
    >>> policy = ovp.OVP(shop, family, near_20)
    >>> round(average_performance(policy, shop, family, near_20, n=10).regret, 3)
    0.193
    """
    points = updated(as_localization(localization, as_family(family)), no_data, np.arange(1))
    score, weights = evaluate(policy, shop, family, points.parameters, n), points.weights()
    return Average(float(np.dot(weights, score.profit)), float(np.dot(weights, score.regret)))
