"""For one length of history: the chance of each sample mean at each theta, and what orders lose."""

import numpy as np
from scipy import special

from ovp_tutorial._arrays import Array, Parameters
from ovp_tutorial._checks import within_limit
from ovp_tutorial.method.families.base import Family
from ovp_tutorial.method.localizations.base import Localization, no_data, updated
from ovp_tutorial.method.policies.base import Policy
from ovp_tutorial.method.problems.newsvendor import Newsvendor
from ovp_tutorial.method.solvers.oracle import oracle_orders

# Steps are in standard deviations of the sample mean, the scale on which anything here can change.
_THETA_STEP, _MEAN_STEP, _COUNT_STEP, _OUTER_STEP = 0.025, 0.25, 0.02, 0.5
_TAIL = 1e-10


class Tables:
    """The rows are the range's ``thetas``, followed by the points of the localization, if any."""

    def __init__(
        self,
        shop: Newsvendor,
        family: Family,
        localization: Localization | None,
        over: tuple[float, float],
        n: int,
    ) -> None:
        self.shop, self.family, self.n = shop, family, n
        self.thetas = self._even_steps(*over, _THETA_STEP, at_least=97)
        self.believed, self.belief = self._points_of(localization)
        rows = np.append(self.thetas, self.believed)
        self.means, self._widths = self._sample_means(rows.min(), rows.max())
        remedy = "use a narrower range or localization, or a shorter history"
        within_limit(
            "the size of the cap's tables", len(rows) * len(self.means), 30_000_000, remedy
        )

        self._parameters = self._at(rows[:, None])
        self.chances = self._chances()
        self.oracle_orders = oracle_orders(shop, family, self._parameters)
        self.oracle = -shop.cost_at(self.oracle_orders, family, self._parameters)[:, 0]
        inside = len(self.thetas)
        #: The oracle's profit, averaged over the localization.
        self.at_stake = float(self.belief @ self.oracle[inside:])
        if localization is not None and self.at_stake <= 0:
            raise ValueError("the oracle earns nothing on average over the localization")
        #: What turns each row's lost profit into a regret, or into its part of the average loss.
        self.percent = 100 * np.append(1 / self.oracle[:inside], self.belief / (self.at_stake or 1))

    def score(self, rule: Policy) -> tuple[Array, float]:
        """Return a rule's regret at each of ``thetas``, and its average loss."""
        orders = np.asarray(rule.from_mean(np.maximum(self.means, 0), n=self.n))
        rows, columns = np.nonzero(self.chances > 1e-14)
        parameters = {name: values[rows, 0] for name, values in self._parameters.items()}
        costs = self.shop.cost_at(orders[columns], self.family, parameters)
        lost = np.bincount(rows, self.chances[rows, columns] * (self.oracle[rows] + costs))
        shares = self.percent * lost
        return shares[: len(self.thetas)], float(shares[len(self.thetas) :].sum())

    def slopes(self) -> tuple[Array, Array]:
        """Return rising orders, and the slope of each row's lost profit at them."""
        shop, family = self.shop, self.family
        highest = self.oracle_orders.max()
        lowest = max(self.oracle_orders.min(), 1 if family.discrete else 1e-6 * highest)
        orders = np.append(0, np.geomspace(0.99 * lowest, 1.01 * max(highest, lowest), 400))
        if family.discrete:
            orders = np.unique([-1, *orders.round(), np.ceil(orders[-1])])
        sells = np.where(orders < 0, 1, family.survival(np.maximum(orders, 0), **self._parameters))
        slopes = shop.overage - (shop.overage + shop.underage) * sells
        # What one more whole unit adds is the slope halfway to it.
        return orders + 0.5 * family.discrete, slopes

    def _at(self, thetas: Array) -> Parameters:
        return self.family.parameters_at(thetas)

    def _mean_and_noise(self, thetas: Array) -> tuple[Array, Array]:
        demand = self.family.distribution(**self._at(thetas))
        return demand.mean(), demand.std() / np.sqrt(self.n)

    def _even_steps(self, low: float, high: float, step: float, at_least: int = 2) -> Array:
        """Return thetas whose mean demands lie ``step`` standard errors apart."""
        fine = (np.geomspace if low > 0 else np.linspace)(low, high, 2001)
        means, noise = self._mean_and_noise(fine)
        distance = np.append(0, np.cumsum(np.diff(means) / noise[1:]))
        count = max(at_least, int(distance[-1] / step) + 2)
        within_limit("the number of grid points", count, 100_000, "use a narrower range")
        return np.interp(np.linspace(0, distance[-1], count), distance, fine)

    def _points_of(self, localization: Localization | None) -> tuple[Array, Array]:
        """Return points too close for the data to tell apart, and their weights."""
        if localization is None:
            return np.empty(0), np.empty(0)
        for halvings in range(4 if localization.integrals else 1):
            points = updated(localization, no_data, np.arange(1), halvings)
            (thetas,), weights = points.parameters.values(), points.weights()
            means, noise = self._mean_and_noise(np.sort(thetas[weights > 1e-4]))
            if (np.diff(means) < noise[1:]).all():
                break
        kept = weights > 1e-9
        return thetas[kept], weights[kept] / weights[kept].sum()

    def _sample_means(self, low: float, high: float) -> tuple[Array, Array]:
        """Return those that may occur, densest around the range, and the width that each covers."""
        inner = self._reach(
            self.thetas[0], self.thetas[-1], _COUNT_STEP if self.family.discrete else _MEAN_STEP
        )
        outer = self._reach(low, high, _OUTER_STEP)
        means = np.union1d(inner, outer[(outer < inner[0]) | (outer > inner[-1])])
        if self.family.discrete:
            means = np.unique(np.round(self.n * means)) / self.n
            return means, np.gradient(means)
        nodes, weights = np.polynomial.legendre.leggauss(3)
        halves = np.diff(means)[:, None] / 2
        return (means[:-1, None] + halves * (1 + nodes)).ravel(), (halves * weights).ravel()

    def _reach(self, low: float, high: float, step: float) -> Array:
        """Return the mean demands from ``low`` to ``high``, with sample means beyond each end."""
        thetas = self._even_steps(low, high, step)
        between, noise = self._mean_and_noise(thetas)
        scores = np.arange(special.ndtri(_TAIL), 0, step)
        tails = []
        for end, levels in ((0, special.ndtr(scores)), (-1, special.ndtr(-scores))):
            total = self.family.total_distribution(self.n, **self._at(thetas[end]))
            # Only a normal family near 0 has none, and its sample mean is taken to be normal.
            by_normal = between[end] + noise[end] * special.ndtri(levels)
            tails.append(by_normal if total is None else total.ppf(levels) / self.n)
        below, above = tails[0][tails[0] < between[0]], tails[1][tails[1] > between[-1]]
        return np.unique(np.concatenate([below, between, above]))

    def _chances(self) -> Array:
        """Two thetas' chances of a sample mean are in the ratio of their likelihoods."""
        family, n, totals = self.family, self.n, self.n * self.means
        known = self._at(self.thetas[-1])
        total = family.total_distribution(n, **known)
        if total is None:
            mean, noise = self._mean_and_noise(self.thetas[-1])
            logs = -(((self.means - mean) / noise) ** 2) / 2
        else:
            logs = total.logpmf(totals.round()) if family.discrete else total.logpdf(totals)
        statistic = self.means[:, None]
        logs = logs + np.log(self._widths) - family.log_likelihood(statistic, n, **known)
        return special.softmax(
            logs + family.log_likelihood(statistic, n, **self._parameters), axis=1
        )
