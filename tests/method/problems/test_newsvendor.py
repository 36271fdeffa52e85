import numpy as np
import pytest
from scipy import integrate, stats
from support import SHOPS, plain_cost

import ovp_tutorial as ovp


@pytest.mark.parametrize("shop", SHOPS)
def test_profit_counts_sales_salvage_and_penalty(shop):
    order, demand = np.random.default_rng(0).exponential(20, (2, 50))
    assert shop.profit(order, demand) == pytest.approx(-plain_cost(shop, order, demand))


@pytest.mark.parametrize("shop", SHOPS)
@pytest.mark.parametrize(
    ("family", "demand"),
    [(ovp.Exponential(), stats.expon(0, 20)), (ovp.Gamma(shape=0.85), stats.gamma(0.85, 0, 20))],
)
def test_expected_profit_is_the_integral_and_the_oracle_is_the_quantile(shop, family, demand):
    def integrand(d):
        return -plain_cost(shop, 17, d) * demand.pdf(d)

    expected = integrate.quad(integrand, 0, 17)[0] + integrate.quad(integrand, 17, np.inf)[0]
    assert shop.expected_profit(17, family, 20) == pytest.approx(expected, rel=1e-7)
    best = ovp.Oracle(shop, family, 20).order
    assert best == pytest.approx(demand.ppf(shop.fractile))
    assert shop.expected_profit(best * np.array([0.999, 1, 1.001]), family, 20).argmax() == 1


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"price": 1, "cost": 1}, ValueError, "price must be above cost"),
        ({"price": 2, "cost": 1, "salvage": 1}, ValueError, "salvage must be below cost"),
        ({"price": 2, "cost": 1, "penalty": -1}, ValueError, "penalty must not be negative"),
        ({"price": 2, "cost": -1, "salvage": -2}, ValueError, "cost must not be negative"),
        ({"price": np.nan, "cost": 1}, ValueError, "price must be finite"),
        ({"price": np.inf, "cost": 1}, ValueError, "price must be finite"),
        ({"price": "2", "cost": 1}, TypeError, "price must be a number"),
    ],
)
def test_bad_prices_are_refused(arguments, error, message):
    with pytest.raises(error, match=message):
        ovp.Newsvendor(**arguments)
