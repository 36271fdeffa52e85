"""Chapters 11 to 14."""

from itertools import product

import numpy as np
from pytest import approx
from scipy import integrate, optimize, special, stats
from support import HISTORY

import ovp_tutorial as ovp

from .common import FAMILY, LOG_2, SHOP, profit, sample_mean, shop_at, stall_chances


def problem_11a():
    rule, orders = ovp.OVP(shop_at(10), ovp.Poisson(), stats.gamma(2, scale=2)), []
    for history in ([0, 0, 0, 0], [1, 0, 3, 1], [6, 4, 9, 5]):
        orders.append(stats.nbinom(2 + sum(history), 4.5 / 5.5).ppf(0.9))
        assert rule(history) == orders[-1]
    return [f"{order:.0f}" for order in orders]


def problem_11b():
    reach = stats.t(4).ppf(0.9) * np.sqrt(1 + 1 / 5)
    by_pto = stats.t(4).cdf(stats.norm.ppf(0.9) * np.sqrt(4 / 6))
    days = np.random.default_rng(0).normal(100, 7, size=(200_000, 6))
    past, tomorrow = days[:, :5], days[:, 5]
    enough = past.mean(axis=1) + reach * past.std(axis=1, ddof=1) >= tomorrow
    assert enough.mean() == approx(0.9, abs=0.003)
    enough = ovp.PTO(shop_at(10), ovp.Normal())(past) >= tomorrow
    assert enough.mean() == approx(by_pto, abs=0.003)
    return [f"{reach * np.sqrt(5 / 4):.2f}", f"{by_pto:.0%}"]


def problem_12a():
    days, total = 3 + 10, 40 + sum(HISTORY)
    order = total * ((total / (5 * (days - 1))) ** (1 / (days - 1)) - 1)
    clinic = ovp.ConvexCost(lambda q, d: q + 0.1 * np.maximum(d - q, 0) ** 2)
    assert ovp.OVP(clinic, FAMILY, stats.invgamma(3, scale=40))(HISTORY) == approx(order, rel=1e-5)
    return [f"{order:.2f}"]


def problem_12b():
    prices, costs, means = np.array([5, 7, 4]), np.array([2, 4, 1]), np.array([30, 15, 20])

    def orders_at(toll):
        return means * np.log(prices / ((1 + toll) * costs)).clip(min=0)

    def best(budget):
        toll = optimize.brentq(lambda toll: costs @ orders_at(toll) - budget, 0, 3)
        orders = orders_at(toll)
        return toll, prices @ (means * (1 - np.exp(-orders / means))) - budget

    toll, _ = best(60)
    assert (best(60.01)[1] - best(59.99)[1]) / 0.02 == approx(toll, rel=1e-5)
    shops = [ovp.Newsvendor(price=p, cost=c) for p, c in zip(prices, costs, strict=True)]
    singles = [ovp.OVP(shop, FAMILY, [mean]) for shop, mean in zip(shops, means, strict=True)]
    assert ovp.SharedBudget(singles, 60)([[1]] * 3) == approx(orders_at(toll), rel=1e-6)
    return [f"{toll:.3f}", f"{costs @ orders_at(7 / 4 - 1):.1f}"]


def problem_13a():
    (quiet, busy), counts = stall_chances(2), np.array([15, 21, 14, 9, 5])
    shares, scores = [0.5], []
    for _ in range(60):
        marginal = (1 - shares[-1]) * quiet + shares[-1] * busy
        scores.append(counts @ np.log(marginal))
        shares.append(counts @ (shares[-1] * busy / marginal) / counts.sum())
    assert np.all(np.diff(scores) > -1e-12)
    direct = optimize.minimize_scalar(
        lambda s: -counts @ np.log((1 - s) * quiet + s * busy), bounds=(0, 1)
    )
    assert shares[-1] == approx(direct.x, abs=1e-4)
    return [f"{shares[step]:.3f}" for step in (1, 2, -1)]


def problem_13b():
    totals = 10 * np.array([9, 12, 15, 18, 22, 27, 35, 52])

    def log_marginal(a, beta, totals=totals):
        gammas = special.gammaln(a + 10) - special.gammaln(a)
        return gammas + a * np.log(beta) - (a + 10) * np.log(beta + totals)

    found = optimize.minimize(
        lambda logs: -log_marginal(*np.exp(logs)).sum(), [1, 4], method="Nelder-Mead", tol=1e-10
    )
    a, beta = np.exp(found.x)
    belief = stats.invgamma(a, scale=beta)

    def integral(mean):
        return integrate.quad(lambda t: belief.pdf(t) * sample_mean(t).pdf(mean), 1, 400)[0]

    # The density of a sample mean has the further factor mean ** 9.
    by_formula = np.exp(log_marginal(a, beta, 90) - log_marginal(a, beta, 520)) * (9 / 52) ** 9
    assert integral(9) / integral(52) == approx(by_formula, rel=1e-5)
    orders = ovp.OVP(SHOP, FAMILY, belief).from_mean([9, 52], n=10)
    return [f"{a:.1f}", f"{beta:.0f}", *(f"{order:.1f}" for order in orders)]


def problem_14a():
    # In a quiet town the oracle earns nothing, so the stall's cap is on the profit lost.
    lost = np.array([[0, 2, 16], [16, 2, 0]])
    rules = np.array(list(product(range(3), repeat=5)))
    by_town = (stall_chances(2)[:, None] * lost[:, rules]).sum(axis=2)
    safest = rules[by_town.max(axis=0).argmin()]
    usual = (stall_chances(2) * lost[:, [0, 0, 1, 1, 2]]).sum(axis=1).max()
    assert (lost.T @ stall_chances(2)).argmin(axis=0).tolist() == safest.tolist()
    return [", ".join(map(str, safest)), f"{by_town.max(axis=0).min():.2f}", f"{usual:.2f}"]


def problem_14b():
    means = np.linspace(0.05, 150, 3000)
    chances = sample_mean(np.array([[15], [25]])).pdf(means)
    chances /= chances.sum(axis=1, keepdims=True)

    def regrets(share):
        rule = ovp.OVP(SHOP, FAMILY, ovp.weighted([15, 25], [share, 1 - share]))
        thetas = np.array([[15], [25]])
        earned = profit(rule.from_mean(means, n=10), thetas) / (thetas * (1 - LOG_2))
        return 100 * (1 - (chances * earned).sum(axis=1))

    share = optimize.brentq(lambda share: np.diff(regrets(share))[0], 0.1, 0.9)
    found = ovp.MinimaxRegret(SHOP, FAMILY, over=(15, 25)).guarantee(10)
    assert found.atoms[15] == approx(share, abs=1e-3)
    return [f"{share:.2f}", f"{regrets(share)[0]:.2f}%"]
