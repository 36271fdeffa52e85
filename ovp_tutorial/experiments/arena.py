"""The ground on which beliefs about one parameter are compared."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ovp_tutorial._arrays import Array
from ovp_tutorial._checks import as_count
from ovp_tutorial.method.evaluation.evaluate import evaluate
from ovp_tutorial.method.evaluation.score import Score
from ovp_tutorial.method.families.base import Family, as_family
from ovp_tutorial.method.families.exponential import Exponential
from ovp_tutorial.method.localizations.base import no_data, updated
from ovp_tutorial.method.localizations.convert import as_localization
from ovp_tutorial.method.policies.base import Policy
from ovp_tutorial.method.policies.mean_rules import OperationalStatistics
from ovp_tutorial.method.policies.ovp import OVP
from ovp_tutorial.method.policies.plug_in import PTO, Oracle
from ovp_tutorial.method.predictive.mixture import Predictive
from ovp_tutorial.method.problems.newsvendor import Newsvendor, as_shop


class Arena:
    """A shop, a family with one unknown parameter, and a length of history."""

    def __init__(self, shop: Newsvendor | None, family: Family | None, n: int) -> None:
        self.shop = Newsvendor(price=2, cost=1) if shop is None else as_shop(shop)
        self.family = Exponential() if family is None else as_family(family)
        self.n = as_count("n", n)
        if len(self.family.unknown) != 1:
            raise ValueError(
                f"family must have one unknown parameter, and {self.family!r} has "
                f"{len(self.family.unknown)}; fix the others, as in Gamma(shape=5)"
            )
        (self.parameter,) = self.family.unknown

    def yardstick(self) -> tuple[str, Policy]:
        """Return the name of a good rule that has no belief, and the rule."""
        if isinstance(self.family, Exponential):
            return "Operational statistics", OperationalStatistics(self.shop)
        return "PTO", PTO(self.shop, self.family)

    def rules_for(self, beliefs: Mapping[Any, Any]) -> dict[Any, Policy]:
        """Return OVP for each belief, and last the yardstick."""
        if not isinstance(beliefs, Mapping) or not beliefs:
            example = '{"Sure": stats.norm(20, 1)}'
            raise TypeError(f"beliefs must be a dict such as {example}, got {beliefs!r}")
        yardstick, rule = self.yardstick()
        if yardstick in beliefs:
            raise ValueError(f"{yardstick!r} is the yardstick's name; call that belief another")
        rules: dict[Any, Policy] = {}
        for name, belief in beliefs.items():
            try:
                rules[name] = OVP(self.shop, self.family, belief)
            except (TypeError, ValueError) as error:
                raise type(error)(f"the belief {name!r} cannot be used: {error}") from error
        return rules | {yardstick: rule}

    def points(self, belief: Any) -> tuple[Array, Array]:
        """Return a belief as rising values of the parameter, and their weights."""
        points = updated(as_localization(belief, self.family), no_data, np.arange(1))
        values = points.parameters[self.parameter]
        order = np.argsort(values)
        return values[order], points.weights()[order]

    def quantiles(self, belief: Any, levels: Any) -> Array:
        if hasattr(belief, "ppf"):
            cut = belief.cdf(0) if self.family.domains[self.parameter] == "positive" else 0
            return np.asarray(belief.ppf(cut + (1 - cut) * np.asarray(levels)))
        values, weights = self.points(belief)
        return values[np.searchsorted(weights.cumsum()[:-1], levels)]

    def usual_range(self, beliefs: Iterable[Any]) -> tuple[float, float]:
        """Return a range that shows both where the beliefs hold and where they fail."""
        lows, medians, highs = np.transpose([self.quantiles(b, [0.05, 0.5, 0.95]) for b in beliefs])
        low, high = lows.min(), highs.max()
        if self.family.domains[self.parameter] == "positive":
            low, high = min(low, medians.min() / 4), max(high, 2.25 * medians.max())
        else:
            reach = (high - low) / 2 or abs(high) / 2 or 1.0
            low, high = low - reach, high + reach
        # As the oracle's profit nears 0, every regret runs off to infinity.
        trials = np.union1d(np.linspace(low, high, 101), medians)
        profits = np.array([self._oracle_profit(theta) for theta in trials])
        at_medians = profits[np.isin(trials, medians) & (profits > 0)]
        worthwhile = trials[profits > (at_medians.min() / 5 if len(at_medians) else 0)]
        if len(worthwhile) < 2:
            raise ValueError(
                f"the oracle earns nothing for a {self.parameter} from {low:g} to {high:g}, so "
                "regret is undefined; try a higher price"
            )
        digits = 2 - int(np.floor(np.log10(np.ptp(worthwhile))))
        return round(float(worthwhile[0]), digits) or low, round(float(worthwhile[-1]), digits)

    def _oracle_profit(self, theta: float) -> float:
        order = Oracle(self.shop, self.family, theta).order
        return float(self.shop.expected_profit(order, self.family, theta))

    def grid(self, low: float, high: float) -> Array:
        """Return the true parameters to score at: fewer, if each takes a simulation."""
        count = 401 if self.family.mean_is_sufficient else 25
        return (
            np.geomspace(low, high, count) if 0 < low < high / 30 else np.linspace(low, high, count)
        )

    def score(self, rule: Policy, thetas: Any) -> Score:
        return evaluate(rule, self.shop, self.family, thetas, self.n)

    def average_loss(self, rule: Policy, truth: Any) -> tuple[float, float]:
        """Return the percentage of the oracle's expected profit lost, and its standard error."""
        points = updated(as_localization(truth, self.family), no_data, np.arange(1))
        # This refuses a truth under which demand has no finite mean.
        Predictive(self.family, points).mean()
        if self.family.mean_is_sufficient:
            # The far tails would take most of the time, and change no digit.
            thetas, weights = points.parameters[self.parameter], points.weights()
            sizes = weights * (1 + np.abs(thetas) / (weights @ np.abs(thetas)))
            thetas, weights = thetas[sizes > 1e-9], weights[sizes > 1e-9]
            score = self.score(rule, thetas)
        else:
            thetas, weights = self.quantiles(truth, (np.arange(1000) + 0.5) / 1000), np.ones(1000)
            score = evaluate(rule, self.shop, self.family, thetas, self.n, datasets=2)
        if (at_stake := weights @ score.oracle_profit) <= 0:
            raise ValueError("the oracle earns nothing on average, so no share of it can be lost")
        error = np.linalg.norm(weights * score.stderr)
        return float(100 * weights @ score.lost_profit / at_stake), float(100 * error / at_stake)
