import numpy as np
import pytest
from scipy import optimize, stats
from support import HISTORY, SHOPS, plain_cost

import ovp_tutorial as ovp

FAMILY, BELIEF = ovp.Exponential(), stats.invgamma(3, scale=40)
PREDICTIVE = stats.lomax(13, scale=40 + sum(HISTORY))
with_and_without = pytest.mark.parametrize("given", [True, False], ids=["bisection", "golden"])


def order(problem):
    return ovp.OVP(problem, FAMILY, BELIEF)(HISTORY)


@with_and_without
@pytest.mark.parametrize("shop", SHOPS[:4])
@pytest.mark.parametrize("usable", [1, 0.8], ids=["kink at the order", "kink elsewhere"])
def test_a_newsvendor_written_by_hand(given, shop, usable):
    def derivative(q, d):
        return usable * np.where(d > usable * q, -shop.underage, shop.overage)

    problem = ovp.ConvexCost(
        lambda q, d: plain_cost(shop, usable * q, d), derivative if given else None
    )
    assert order(problem) == pytest.approx(PREDICTIVE.ppf(shop.fractile) / usable, rel=1e-6)


@with_and_without
@pytest.mark.parametrize(
    ("limits", "expected"),
    [({}, PREDICTIVE.mean()), ({"at_most": 5}, 5), ({"at_least": 70}, 70)],
)
def test_squared_error_orders_the_predictive_mean_within_its_limits(given, limits, expected):
    derivative = (lambda q, d: 2 * (q - d)) if given else None
    problem = ovp.ConvexCost(lambda q, d: (q - d) ** 2, derivative, **limits)
    assert order(problem) == pytest.approx(expected, rel=1e-6)


def test_a_function_of_plain_numbers():
    problem = ovp.ConvexCost(lambda q, d: max(q - d, 3 * (d - q)))
    assert order(problem) == pytest.approx(PREDICTIVE.ppf(0.75), rel=1e-6)


def test_normal_demand_with_an_exponential_cost():
    problem = ovp.ConvexCost(lambda q, d: np.exp((d - q) / 10) + q / 20)
    expected = optimize.brentq(lambda q: np.exp((12 - q) / 10 + 64 / 200) / 10 - 1 / 20, 0, 99)
    assert ovp.Oracle(problem, ovp.Normal(sd=8), 12).order == pytest.approx(expected, rel=1e-6)


def test_counts_get_the_best_whole_order():
    def cost(q, d):
        return 0.7 * q + np.maximum(d - q, 0) ** 2

    predictive, counts = stats.nbinom(2 + 19, 3.25 / 4.25), np.arange(200)
    best = (cost(counts[:, None], counts) @ predictive.pmf(counts)).argmin()
    assert ovp.OVP(ovp.ConvexCost(cost), ovp.Poisson(), stats.gamma(2, 0, 4))([5, 6, 8]) == best


def test_scoring_pto_on_squared_error_gives_the_variance_of_the_mean():
    problem = ovp.ConvexCost(lambda q, d: (q - d) ** 2, lambda q, d: 2 * (q - d))
    score = ovp.evaluate(ovp.PTO(problem, FAMILY), problem, FAMILY, theta=20, n=10)
    assert (score.oracle_profit, score.lost_profit) == pytest.approx((-400, 40))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((lambda q, d: np.sqrt(np.abs(q - d)),), "not convex"),
        ((lambda q, d: (q - d) ** 2, lambda q, d: q - d), "derivative is not the slope"),
        ((lambda q, d: d - q,), "unbounded"),
        ((lambda q, d: np.maximum(d - q, 0) ** 2,), "never costs more"),
        ((lambda q, d: d - q, lambda q, d: -1), "unbounded"),
        ((lambda q, d: np.log(q - d),), "must be finite"),
        ((lambda q, d: q**2 + d**14,), "infinite"),
    ],
)
def test_ill_posed_costs_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        order(ovp.ConvexCost(*arguments))


def test_crossed_limits_are_infeasible():
    with pytest.raises(ValueError, match="infeasible"):
        ovp.ConvexCost(lambda q, d: q, at_least=3, at_most=2)


SQUARED_ERRORS = [
    ovp.ConvexCost(lambda q, d: (q - d) ** 2),
    ovp.ConvexCost(lambda q, d: (q - d) ** 2, lambda q, d: 2 * (q - d)),
]


@pytest.mark.parametrize(
    ("family", "history"),
    [
        (FAMILY, [0, 0]),
        (ovp.Poisson(), [0, 0]),
        (ovp.NegativeBinomial(), [0, 0]),
        (ovp.Gamma(zero_below=0.5), [0, 0]),
        (ovp.Gamma(shape=2, zero_below=0.5), [0, 0]),
        (ovp.Gamma(), [5, 5]),
        (ovp.Gamma(), [5, 5.0001]),
        (ovp.Normal(), [5, 5]),
        (ovp.LogNormal(), [5, 5]),
    ],
    ids=repr,
)
def test_pto_takes_a_history_with_no_spread_for_certain_demand(family, history):
    three_over = ovp.ConvexCost(lambda q, d: (q - d - 3) ** 2)
    assert ovp.PTO(three_over, family)(history) == pytest.approx(np.mean(history) + 3, rel=1e-6)


@pytest.mark.parametrize("problem", SQUARED_ERRORS)
def test_pto_is_scored_on_counts_that_may_all_be_zero(problem):
    totals = np.arange(80)
    orders = np.ceil(totals / 5 - 0.5)
    expected = stats.poisson(10).pmf(totals) @ (2 + (orders - 2) ** 2)
    score = ovp.evaluate(ovp.PTO(problem, ovp.Poisson()), problem, ovp.Poisson(), 2, n=5)
    assert score.profit == pytest.approx(-expected)


@pytest.mark.parametrize("sigma", [1, 2, 3])
@pytest.mark.parametrize("problem", SQUARED_ERRORS)
def test_squared_error_gives_the_mean_of_a_heavy_tail(problem, sigma):
    history = np.array([5, 30, 12])
    variance = 1 / (1 + 3 / sigma**2)
    centre = variance * (3 + np.log(history).sum() / sigma**2)
    policy = ovp.OVP(problem, ovp.LogNormal(sigma=sigma), stats.norm(3, 1))
    assert policy(history) == pytest.approx(np.exp(centre + (variance + sigma**2) / 2), rel=2e-6)


@pytest.mark.parametrize("problem", SQUARED_ERRORS)
def test_an_infinite_mean_is_never_given_a_number(problem):
    with pytest.raises(ValueError, match="infinite"):
        ovp.NoData(problem, FAMILY, stats.invgamma(0.8, scale=40))


def test_a_minimum_lost_in_rounding_asks_for_the_derivative():
    world, history = (ovp.LogNormal(sigma=5), stats.norm(1, 1)), [3, 4]
    with pytest.raises(ValueError, match="pass the cost's derivative"):
        ovp.OVP(SQUARED_ERRORS[0], *world)(history)
    variance = 1 / (1 + 2 / 25)
    mean = np.exp(variance * (1 + np.log(12) / 25) + (variance + 25) / 2)
    assert ovp.OVP(SQUARED_ERRORS[1], *world)(history) == pytest.approx(mean)
