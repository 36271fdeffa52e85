import numpy as np
import pytest
from support import HISTORY, PAPER_SHOP, REFERENCE, SHOPS, shop_of

import ovp_tutorial as ovp

HISTORIES = {
    "reference": HISTORY,
    "ties": [4, 4, 4, 9, 9, 15, 15, 15, 15, 30],
    "constant": [12] * 10,
    "zeros": [0] * 5,
    "some zeros": [0, 0, 0, 1, 3, 0, 8],
    "two": [3, 50],
    "random": np.random.default_rng(5).exponential(20, 25),
}
RADII = [1e-4, 0.01, 0.2, 1, 5]


def assert_solves_its_counterpart(policy, history):
    close = {"abs": 2e-6 * max(*history, 1) * policy.shop.price, "rel": 1e-6}
    worst = policy.worst_cost(history)
    assert policy.solve_counterpart(history).worst_cost == pytest.approx(worst, **close)
    of_our_order = policy.solve_counterpart(history, order=policy(history))
    assert of_our_order.worst_cost == pytest.approx(worst, **close)


@pytest.mark.parametrize("shop", SHOPS)
@pytest.mark.parametrize("history", HISTORIES.values(), ids=HISTORIES)
class TestAgainstCvxpy:
    def test_moment(self, shop, history):
        assert_solves_its_counterpart(ovp.MomentDRO(shop), history)

    @pytest.mark.parametrize("model", [ovp.WassersteinDRO, ovp.KLDRO])
    def test_radii(self, shop, history, model):
        for radius in RADII:
            assert_solves_its_counterpart(model(shop, radius=radius), history)


@pytest.mark.parametrize("row", REFERENCE["moment_dro_on_history"], ids=str)
def test_moment_reference(row):
    assert ovp.MomentDRO(shop_of(row))(HISTORY) == pytest.approx(row["order"], abs=1e-8)


@pytest.mark.parametrize("row", REFERENCE["wasserstein_on_history"], ids=str)
def test_wasserstein_reference(row):
    for tie, order in zip(("lower", "upper"), row["optimal_orders"], strict=True):
        policy = ovp.WassersteinDRO(shop_of(row), radius=row["radius"], tie=tie)
        assert policy(HISTORY) == order
        assert policy.worst_cost(HISTORY) == pytest.approx(row["worst_cost"])


@pytest.mark.parametrize("row", REFERENCE["kl_on_history"], ids=str)
def test_kl_reference(row):
    policy = ovp.KLDRO(shop_of(row), radius=row["radius"])
    assert policy(HISTORY) == pytest.approx(row["order"], abs=1e-4)
    assert policy.worst_cost(HISTORY) == pytest.approx(row["worst_cost"], abs=1e-6)


@pytest.mark.parametrize("model", [ovp.WassersteinDRO, ovp.KLDRO])
@pytest.mark.parametrize("shop", SHOPS)
def test_radius_zero_is_saa_and_the_worst_case_grows_from_there(model, shop):
    histories = np.random.default_rng(6).exponential(20, (40, 10))
    assert model(shop, radius=0)(histories) == pytest.approx(ovp.SAA(shop)(histories))
    costs = [model(shop, radius=r).worst_cost(histories) for r in [0, 1e-20, 1e-10, *RADII]]
    assert np.diff(costs, axis=0).min() > -1e-7


def test_one_demand_has_no_variance():
    with pytest.raises(ValueError, match="at least two demands"):
        ovp.MomentDRO(PAPER_SHOP)([5])
    assert ovp.KLDRO(PAPER_SHOP, radius=1)([5]) == 5


@pytest.mark.parametrize("money", [1e-6, 1e9])
def test_a_counterpart_does_not_depend_on_the_currency(money):
    shop = ovp.Newsvendor(price=4 * money, cost=money)
    for policy in (
        ovp.MomentDRO(shop),
        ovp.KLDRO(shop, radius=0.1),
        ovp.WassersteinDRO(shop, radius=1),
    ):
        solution = policy.solve_counterpart(HISTORY)
        assert solution == pytest.approx((policy(HISTORY), policy.worst_cost(HISTORY)), rel=1e-3)
