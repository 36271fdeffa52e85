import numpy as np
import pytest
from scipy import optimize
from support import HISTORY, PAPER_SHOP, SHOPS, plain_cost

import ovp_tutorial as ovp

FAMILY = ovp.Exponential()


def argmin(function):
    return optimize.minimize_scalar(function, bounds=(0, 10), options={"xatol": 1e-10}).x


def test_pto_uses_one_minus_cost_over_price():
    shop = ovp.Newsvendor(price=5, cost=1)
    assert ovp.PTO(shop, FAMILY)(HISTORY) == pytest.approx(np.mean(HISTORY) * np.log(5))


@pytest.mark.parametrize("shop", SHOPS)
def test_operational_statistics_is_the_best_multiple(shop):
    # The moment generating function of the sample mean gives the cost at theta = 1.
    spread = shop.price - shop.salvage + shop.penalty
    best = argmin(lambda a: (shop.cost - shop.salvage) * a + spread * (1 + a / 10) ** -10)
    assert ovp.OperationalStatistics(shop)(np.ones(10)) == pytest.approx(best, rel=1e-6)


@pytest.mark.parametrize("shop", SHOPS)
@pytest.mark.parametrize("width", [0, 0.05, 0.6])
def test_robust_mean_is_the_minimax_order(shop, width):
    means = np.linspace(1 - width, 1 + width, 41)
    best = argmin(lambda q: -shop.expected_profit(q, FAMILY, means).min())
    assert ovp.RobustMean(shop, width)([1]) == pytest.approx(best, rel=1e-6)


def test_quadratic_rule_is_clipped_at_zero():
    orders = ovp.QuadraticRule(PAPER_SHOP).from_mean([20, 500], n=5)
    assert orders == pytest.approx([20 * 5 * (2 ** (1 / 6) - 1) - 400 / 250, 0])


@pytest.mark.parametrize("shop", SHOPS)
@pytest.mark.parametrize("n", [1, 2, 7, 10, 14])
def test_saa_ends_are_the_smallest_and_largest_best_demands(shop, n):
    history = np.random.default_rng(n).exponential(20, n)
    costs = plain_cost(shop, history[:, None], history).mean(axis=1)
    best = history[costs < costs.min() + 1e-10]
    orders = [ovp.SAA(shop, tie)(history) for tie in ("lower", "midpoint", "upper")]
    assert orders == pytest.approx([best.min(), best.mean(), best.max()])


def test_saa_sees_a_tie_through_a_rounded_fractile():
    shop = ovp.Newsvendor(price=1, cost=0.3)
    assert [ovp.SAA(shop, tie)(range(1, 11)) for tie in ("lower", "upper")] == [7, 8]
