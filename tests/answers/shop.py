"""Chapters 15 to 18."""

import numpy as np
import pandas as pd
from pytest import approx
from scipy import integrate, optimize, stats

import ovp_tutorial as ovp

from .common import FAMILY, profit, shop_at


def problem_15a():
    multiple, order = np.log(4), 100.0
    for _ in range(200):
        order = multiple * 20 * (1 - np.exp(-order / 20))
    sold = stats.expon(scale=20).expect(lambda demand: min(demand, order))
    assert multiple * sold == approx(order, rel=1e-5)
    lost = 100 * (1 - profit(order, 20, 4) / profit(20 * multiple, 20, 4))
    return [f"{order:.2f}", f"{20 * multiple:.2f}", f"{lost:.0f}%"]


def problem_15b():
    def best(days, total):
        return total * (2 ** (1 / days) - 1)

    def earned(order, days, total):
        return 2 * total / (days - 1) * (1 - (1 + order / total) ** (1 - days)) - order

    def value(days, total):
        return earned(best(days, total), days, total)

    def two_days(order):
        today = stats.lomax(2, scale=20)
        seen = integrate.quad(lambda d: today.pdf(d) * value(3, 20 + d), 0, order)[0]
        return earned(order, 2, 20) + seen + today.sf(order) * value(2, 20 + order)

    rule = ovp.OVP(shop_at(2), FAMILY, stats.invgamma(2, scale=20))
    assert rule([9], censored=[True]) == approx(best(2, 29))
    greedy, bold = best(2, 20), optimize.minimize_scalar(lambda q: -two_days(q), bounds=(0, 40))
    return [f"{greedy:.2f}", f"{bold.x:.2f}", f"{-bold.fun - two_days(greedy):.3f}"]


def problem_16a():
    shop, means, shares = shop_at(4), np.array([100, 150]), np.array([5, 2]) / 7
    days = stats.norm(means, 10)

    def mismatch(orders):
        return shares @ (3 * means - shop.expected_profit(orders, ovp.Normal(sd=10), means))

    blind = optimize.brentq(lambda order: shares @ days.cdf(order) - 0.75, 50, 200)
    assert mismatch(blind) < min(mismatch(blind - 0.1), mismatch(blind + 0.1))
    assert mismatch(days.ppf(0.75)) == approx(40 * stats.norm.pdf(stats.norm.ppf(0.75)))
    return [f"{blind:.1f}", f"{mismatch(blind):.1f}", f"{mismatch(days.ppf(0.75)):.1f}"]


def problem_16b():
    shop, sales = shop_at(4), ovp.load_bakery()
    rules = {str(n): lambda y, n=n: np.sort(y[-n:])[3 * n // 4 - 1] for n in (4, 12, 40)}
    result = ovp.backtest(rules, shop, sales, n=40, same_weekday=True, start=400, every=8)
    alike = np.random.default_rng(0).normal(100, 20, size=(200_000, 40))
    orders = [np.sort(alike[:, -n:])[:, 3 * n // 4 - 1] for n in (12, 40)]
    short, long = (300 - shop.expected_profit(q, ovp.Normal(sd=20), 100).mean() for q in orders)
    assert long / short == approx(0.95, abs=0.01)
    interval = result.relative_cost("12").loc["40", ["low", "high"]]
    costs = result.summary()["mismatch cost", "mean"]
    return [*(f"{cost:.1f}" for cost in costs), *(f"{end:.2f}" for end in interval)]


def problem_17a():
    rng, orders = np.random.default_rng(0), []
    tonight = rng.gamma(84, 1 / 4, 400_000)
    tomorrow = 2 * tonight * rng.beta(42, 42, 400_000)
    assert tomorrow.std() == approx(np.sqrt(42) / 2, rel=0.01)
    for shape, rate, levels in ((42, 2, tomorrow), (84, 4, tonight)):
        orders.append(stats.nbinom(shape, rate / (rate + 1.5)).ppf(0.9))
        assert orders[-1] == np.quantile(rng.poisson(1.5 * levels), 0.9)
    return [f"{np.sqrt(84) / 4:.2f}", f"{np.sqrt(42) / 2:.2f}", *(f"{q:.0f}" for q in orders)]


def problem_17b():
    def variance(half_life):
        keep = 0.5 ** (1 / half_life)
        return ((1 - keep) ** 2 * 400 + 4) / (1 - keep**2)

    best = optimize.minimize_scalar(variance, bounds=(1, 50)).x
    rng = np.random.default_rng(0)
    level = rng.normal(0, 2, 400_000).cumsum()
    estimate = pd.Series(rng.normal(level, 20)).ewm(halflife=best).mean().shift()
    assert (estimate - level).var() == approx(variance(best), rel=0.03)
    worse = np.sqrt((variance(2 * best) + 400) / (variance(best) + 400)) - 1
    return [f"{best:.1f}", f"{np.sqrt(variance(best)):.2f}", f"{worse:.1%}"]


def problem_18a():
    shop, recorded = shop_at(8), 0.5 / (1 - np.exp(-0.5))
    assert stats.poisson(0.5).expect(lb=1, conditional=True) == approx(recorded)
    orders = [stats.poisson(mean).ppf(shop.fractile) for mean in (recorded, 0.5)]
    mistaken, best = shop.expected_profit(orders, ovp.Poisson(), 0.5)
    return [f"{recorded:.2f}", *(f"{q:.0f}" for q in orders), f"{1 - mistaken / best:.0%}"]


def problem_18b():
    switch = optimize.brentq(lambda theta: profit(12, theta, 8) - profit(24, theta, 8), 2, 20)
    packs = 12 * np.arange(10)
    assert [packs[profit(packs, switch + step, 8).argmax()] for step in (-0.01, 0.01)] == [12, 24]
    return [f"{switch:.2f}", f"{switch * np.log(8):.1f}"]
