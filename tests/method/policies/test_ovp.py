import numpy as np
import pytest
from scipy import stats
from support import PAPER_SHOP, REFERENCE, SHOPS, distribution, exponential_order, shop_of

import ovp_tutorial as ovp

FAMILY = ovp.Exponential()


@pytest.mark.parametrize("row", REFERENCE["ovp_exponential"], ids=str)
def test_reference_orders(row):
    policy = ovp.OVP(shop_of(row), FAMILY, distribution(row["localization"]))
    assert policy(np.full(row["n"], row["mean"])) == pytest.approx(row["order"], abs=1e-7, rel=1e-9)


@pytest.mark.parametrize("shop", SHOPS)
@pytest.mark.parametrize("n", [1, 10, 1000])
@pytest.mark.parametrize("count", [5, 3000], ids=["solved", "interpolated"])
def test_inverse_gamma_closed_form(shop, n, count):
    means = np.append(0, np.geomspace(1e-3, 1e5, count))
    policy = ovp.OVP(shop, FAMILY, stats.invgamma(3, scale=40))
    expected = (40 + n * means) * ((1 - shop.fractile) ** (-1 / (3 + n)) - 1)
    assert policy.from_mean(means, n=n) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("shop", SHOPS)
def test_inverse_square_localization_gives_operational_statistics(shop):
    histories = np.random.default_rng(1).exponential(20, (6, 10))
    policy = ovp.OVP(shop, FAMILY, stats.pareto(1, scale=1e-3))
    assert policy(histories) == pytest.approx(ovp.OperationalStatistics(shop)(histories), rel=1e-8)


@pytest.mark.parametrize("shop", SHOPS)
@pytest.mark.parametrize(("mean", "n"), [(0, 10), (0.01, 10), (20, 10), (21, 10**6), (900, 500)])
def test_sampled_localization_matches_brent(shop, mean, n):
    sample = np.random.default_rng(2).normal(20, 2, 50)
    order = ovp.OVP(shop, FAMILY, sample).from_mean(mean, n=n)
    assert order == pytest.approx(exponential_order(shop, sample, 0, mean, n), rel=1e-9)


def test_a_sample_traps_the_order_between_its_extreme_oracles():
    orders = ovp.OVP(PAPER_SHOP, FAMILY, [18, 20, 23]).from_mean([1, 1000], n=10**6)
    assert orders == pytest.approx(np.log(2) * np.array([18, 23]))


@pytest.mark.parametrize("shop", SHOPS)
def test_no_data_rule_is_the_quantile_of_the_prior_predictive(shop):
    rule = ovp.NoData(shop, FAMILY, stats.invgamma(3, scale=40))
    assert rule.order == pytest.approx(stats.lomax(3, scale=40).ppf(shop.fractile), rel=1e-8)
    assert rule([[1, 2], [300, 400]]).tolist() == [rule.order] * 2


def test_all_zero_history_with_mass_near_zero_is_explained_and_located():
    policy = ovp.OVP(PAPER_SHOP, FAMILY, stats.norm(20, 1))
    histories = np.random.default_rng(3).exponential(20, (300, 10))
    histories[117] = 0
    with pytest.raises(ValueError, match=r"history 117: .*all-zero"):
        policy(histories)
