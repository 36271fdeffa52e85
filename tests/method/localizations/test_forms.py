import numpy as np
import pytest
from scipy import stats
from support import HISTORY, PAPER_SHOP, SHOPS, exponential_order

import ovp_tutorial as ovp


def order(localization, shop=PAPER_SHOP):
    return ovp.OVP(shop, ovp.Exponential(), localization)(HISTORY)


@pytest.mark.parametrize("same", [stats.Normal(mu=20, sigma=1), {"mean": stats.norm(20, 1)}])
def test_other_spellings_of_a_distribution(same):
    assert order(same) == pytest.approx(order(stats.norm(20, 1)), rel=1e-9)


def test_a_transformed_distribution_inside_a_mixture():
    lognormal = stats.exp(stats.Normal(mu=np.log(20), sigma=1))
    expected = order(stats.lognorm(1, scale=20))
    assert order(stats.Mixture([lognormal, lognormal])) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("point", [20, [20], stats.norm(20, 1e-12), stats.uniform(20, 1e-9)])
def test_a_point_gives_the_oracle(point):
    assert order(point) == pytest.approx(20 * np.log(2), rel=1e-8)


@pytest.mark.parametrize(
    "localization",
    [
        stats.beta(0.1, 0.1, 18, 4),
        stats.triang(0.3, 10, 20),
        stats.norm(3, 10),
        stats.rv_histogram(([1, 5, 0, 2], [5, 10, 20, 25, 60]), density=False),
    ],
    ids=["poles", "kink", "cut at zero", "jumps"],
)
def test_awkward_densities_match_a_dense_grid_of_quantiles(localization):
    cut = localization.cdf(0)
    thetas = localization.ppf(cut + (1 - cut) * (np.arange(160_000) + 0.5) / 160_000)
    expected = exponential_order(SHOPS[1], thetas, 0, np.mean(HISTORY), 10)
    assert order(localization, SHOPS[1]) == pytest.approx(expected, rel=1e-7)


def test_a_sample_is_cut_to_valid_values_like_a_density():
    assert order([-3, 0, 18, 22]) == order([18, 22])


@pytest.mark.parametrize(
    ("localization", "error", "message"),
    [
        (stats.uniform(-5, 3), ValueError, "no mass on valid parameters"),
        (stats.norm(-50, 1), ValueError, "no mass on valid parameters"),
        ([-1, 0], ValueError, "no mass on valid parameters"),
        ([], ValueError, "no mass on valid parameters"),
        ([20, np.nan], ValueError, "NaN"),
        ([[1, 2], [3, 4]], ValueError, "one-dimensional"),
        (stats.norm(20, -1), ValueError, "valid parameters"),
        (stats.norm([20, 30], 1), ValueError, "one distribution"),
        ({"scale": [20]}, ValueError, r"\['mean'\]"),
        (stats.norm, TypeError, "needs its parameters"),
        (stats.poisson(20), TypeError, "must be continuous"),
        ("norm(20, 1)", TypeError, "text"),
        (None, TypeError, "None"),
    ],
)
def test_bad_localizations_are_refused(localization, error, message):
    with pytest.raises(error, match=message):
        order(localization)


def test_a_density_that_underflows_where_the_data_point_is_reported():
    class Bell(stats.rv_continuous):
        def _pdf(self, x):
            return np.exp(-((x - 20) ** 2) / 2) / np.sqrt(2 * np.pi)

        def _cdf(self, x):
            return stats.norm.cdf(x, 20)

    policy = ovp.OVP(PAPER_SHOP, ovp.Exponential(), Bell()())
    assert policy(HISTORY) == pytest.approx(order(stats.norm(20, 1)))
    with pytest.raises(ValueError, match="underflows"):
        policy.from_mean(500, n=10_000)
