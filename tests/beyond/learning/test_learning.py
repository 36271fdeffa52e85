"""The learned localization against a direct fit, which shares no code with its grid."""

import numpy as np
import pytest
from scipy import optimize, special, stats
from support import SHOPS

import ovp_tutorial as ovp

SHOP = ovp.Newsvendor(price=4, cost=1)


def gamma(mean, cv):
    return stats.gamma(cv**-2, scale=mean * cv**2)


def lognormal(mean, cv):
    return stats.lognorm(np.sqrt(np.log1p(cv**2)), scale=mean / np.sqrt(1 + cv**2))


def negative_binomial(mean, cv):
    return stats.nbinom(cv**-2, 1 / (1 + mean * cv**2))


# Each family's day in scipy's terms, from its mean and its coefficient of variation.
DAYS = {
    ovp.Exponential(): lambda mean, cv: stats.expon(scale=mean),
    ovp.Poisson(): lambda mean, cv: stats.poisson(mean),
    ovp.Gamma(shape=8): lambda mean, cv: stats.gamma(8, scale=mean / 8),
    ovp.Normal(sd=2): lambda mean, cv: stats.norm(mean, 2),
    ovp.LogNormal(sigma=0.3): lambda mean, cv: lognormal(mean, np.sqrt(np.expm1(0.09))),
    ovp.Gamma(): gamma,
    ovp.Normal(): lambda mean, cv: stats.norm(mean, mean * cv),
    ovp.LogNormal(): lognormal,
    ovp.NegativeBinomial(): negative_binomial,
}


def log_likelihoods(day, sales, sold_out):
    """Return a row for each history, for a distribution with a flat list of parameters."""
    counts = hasattr(day, "pmf")
    density = day.logpmf if counts else day.logpdf
    table = np.zeros((len(sales), day.mean().size))
    for value in np.unique(sales[sold_out]):
        with np.errstate(divide="ignore"):
            chance = np.maximum(np.log(day.sf(value - counts)), -1e4)
        table += np.sum(sold_out & (sales == value), axis=1)[:, None] * chance
    rows, days = np.nonzero(~sold_out)
    np.add.at(table, rows, density(sales[rows, days, None]))
    return table


def direct_fit(family, sales, sold_out):
    """Return the normal of the logs that maximizes the marginal likelihood, and its orders."""
    spreads = np.linspace(-3, 0.2, 17) if len(family.unknown) == 2 else np.zeros(1)
    level, spread = (axis.ravel() for axis in np.meshgrid(np.linspace(1, 5.5, 151), spreads))
    day = DAYS[family](np.exp(level), np.exp(spread))
    likelihoods = special.softmax(log_likelihoods(day, sales, sold_out), axis=1)

    def prior(fit):
        return special.softmax(
            stats.norm.logpdf(level, *fit[:2]) + stats.norm.logpdf(spread, *fit[2:])
        )

    fit = optimize.minimize(
        lambda fit: -np.log(likelihoods @ prior(fit) + 1e-300).sum(),
        [3, 0.5, -1.3, 0.3],
        bounds=[(1, 5), (0.05, 2), (-3, 0), (0.05, 2)],
    ).x
    posteriors = likelihoods * prior(fit)
    levels = np.arange(300.0) if family.discrete else np.geomspace(1, 300, 300)
    below = posteriors @ day.cdf(levels[:, None]).T / posteriors.sum(axis=1, keepdims=True)
    if family.discrete:
        return fit, np.argmax(below >= SHOP.fractile, axis=1)
    return fit, np.array([np.interp(SHOP.fractile, row, levels) for row in below])


def median_demand(learned):
    means = learned.family.expected_demand(**learned.family.fixed, **learned.parameters)
    return np.quantile(means, 0.5, weights=learned.weights, method="inverted_cdf")


@pytest.mark.parametrize("share_sold_out", [0, 0.4, 0.8])
@pytest.mark.parametrize("family", DAYS, ids=repr)
def test_learning_agrees_with_a_direct_fit(family, share_sold_out):
    rng = np.random.default_rng(4)
    means, cvs = (
        rng.lognormal(np.log(20), 0.4, (400, 1)),
        rng.lognormal(np.log(0.25), 0.3, (400, 1)),
    )
    demand = np.maximum(DAYS[family](means, cvs).rvs((400, 10), random_state=rng), 0)
    shelf = np.quantile(demand, 1 - share_sold_out, method="higher") + 999 * (not share_sold_out)
    sales, sold_out = np.minimum(demand, shelf), demand >= shelf

    fit, expected = direct_fit(family, sales, sold_out)
    learned = ovp.learn_localization(family, sales, censored=sold_out)
    orders = ovp.OVP(SHOP, family, learned)(sales, censored=sold_out)
    assert median_demand(learned) == pytest.approx(np.exp(fit[0]), rel=0.04)
    assert orders.mean() == pytest.approx(expected.mean(), rel=0.02)
    # The hedge, which the direct fit lacks, gives way sooner to the one or two oddest siblings.
    assert np.sum(np.abs(orders - expected) > 0.05 * expected + family.discrete) <= 2


@pytest.mark.parametrize("shelf", [10, 4])
def test_a_low_shelf_does_not_drag_the_localization_down(shelf):
    rng, family = np.random.default_rng(0), ovp.Exponential()
    demand = rng.exponential(rng.lognormal(np.log(20), 0.4, (1000, 1)), (1000, 10))
    sales, sold_out = np.minimum(demand, shelf), demand >= shelf
    learned = ovp.learn_localization(family, sales, censored=sold_out)
    assert median_demand(learned) == pytest.approx(19.5, abs=1)
    orders = ovp.OVP(SHOP, family, learned)(sales, censored=sold_out)
    assert orders.mean() == pytest.approx(28.5, abs=1.5)


def test_nothing_is_learned_if_every_day_sold_out():
    with pytest.raises(ValueError, match="every day of every history sold out"):
        ovp.learn_localization(ovp.Poisson(), [[4, 4], [3]], censored=[[True, True], [True]])


def students_order(shop, history):
    """The predictive quantile for steady demand, where the localization is all but flat."""
    n = len(history)
    scale = np.std(history, ddof=1) * np.sqrt(1 + 1 / n)
    return stats.t.ppf(shop.fractile, n - 1, np.mean(history), scale)


@pytest.mark.parametrize("among_the_siblings", [True, False])
@pytest.mark.parametrize(
    ("mean", "sd", "days"),
    [(3250, 30, 10), (3350, 30, 10), (77, 0.1, 10), (4e5, 900, 6), (12, 0.2, 60)],
)
@pytest.mark.parametrize("family", [ovp.Gamma(), ovp.Normal(), ovp.LogNormal()], ids=repr)
def test_an_unusually_steady_item_gets_its_own_order(family, mean, sd, days, among_the_siblings):
    rng = np.random.default_rng(5)
    others = list(rng.gamma(8, np.geomspace(10, 10_000, 99)[:, None] / 8, (99, 10)))
    steady = rng.normal(mean, sd, days)
    learned = ovp.learn_localization(family, others + [steady] * among_the_siblings)
    for shop in (SHOP, SHOPS[2]):
        order = ovp.OVP(shop, family, learned)(steady)
        assert order == pytest.approx(students_order(shop, steady), abs=0.05 * sd)


def test_a_history_far_longer_than_the_siblings_decides_its_own_order():
    rng, family = np.random.default_rng(6), ovp.Gamma()
    learned = ovp.learn_localization(family, rng.gamma(8, rng.lognormal(1, 1, (60, 1)), (60, 4)))
    long = rng.gamma(8, rng.lognormal(1, 1, (20, 1)), (20, 3000))
    assert ovp.OVP(SHOP, family, learned)(long) == pytest.approx(
        ovp.PTO(SHOP, family)(long), rel=0.02
    )


@pytest.mark.parametrize("family", [ovp.Normal(mean=20), ovp.NegativeBinomial(mean=20)], ids=repr)
def test_a_spread_alone_can_be_learned(family):
    rng, (name,) = np.random.default_rng(7), family.unknown
    truth = family.from_moments(20, rng.lognormal(np.log(0.3), 0.2, (600, 1)))[name]
    siblings = np.maximum(family.sample(rng, (600, 10), **family.fixed, **{name: truth}), 0)
    learned = ovp.learn_localization(family, siblings)
    centre = np.exp(learned.weights @ np.log(learned.parameters[name]))
    assert centre == pytest.approx(np.median(truth), rel=0.1)


@pytest.mark.parametrize("unit", [1e-6, 1e9])
def test_learning_does_not_depend_on_the_unit(unit):
    rng, family = np.random.default_rng(8), ovp.Gamma()
    siblings = rng.gamma(5, rng.lognormal(1, 0.5, (80, 1)), (80, 8))
    plain, scaled = (ovp.RelearnedOVP(SHOP, family)(k * siblings) / k for k in (1, unit))
    assert scaled == pytest.approx(plain, rel=1e-3)


class Band(ovp.Family):
    domains = {"mean": "positive"}

    def distribution(self, *, mean):
        return stats.uniform(0.8 * mean, 0.4 * mean)


@pytest.mark.parametrize("days", [10, 100])
def test_a_family_whose_demand_has_bounds(days):
    rng = np.random.default_rng(9)
    means = rng.lognormal(3, 0.4, 30)
    siblings = means[:, None] * rng.uniform(0.8, 1.2, (30, days))
    policy = ovp.OVP(SHOP, Band(), ovp.learn_localization(Band(), siblings))
    assert policy(siblings) == pytest.approx(1.1 * means, rel=1 / days)
    assert policy([81, 119]) == pytest.approx(110, rel=0.01)
    with pytest.raises(ValueError, match="at which the data are possible"):
        policy([50, 119])


def test_siblings_in_two_tight_clusters_get_their_clusters_order():
    means = np.repeat([5.0, 500], 150)[:, None]
    siblings = np.random.default_rng(0).gamma(4, means / 4, (300, 3))
    orders = ovp.RelearnedOVP(SHOP, ovp.Gamma())(siblings)[150:]
    truth = (ovp.Gamma(shape=4), 125)
    best = SHOP.expected_profit(ovp.Oracle(SHOP, *truth).order, *truth)
    assert SHOP.expected_profit(orders, *truth).mean() > 0.99 * best


def test_the_hedge_does_not_swamp_expected_demand():
    siblings = np.random.default_rng(0).exponential(20, (20, 10))
    learned = ovp.learn_localization(ovp.Exponential(), siblings)
    assert learned.weights @ learned.parameters["mean"] == pytest.approx(siblings.mean(), rel=0.1)


@pytest.mark.parametrize(("siblings", "n"), [(3, 2), (100, 10), (100, 200)])
def test_a_batch_is_interpolated_to_within_a_millionth_of_each_order_alone(siblings, n):
    rng, family = np.random.default_rng(0), ovp.Exponential()
    table = rng.exponential(rng.lognormal(3, 0.5, (siblings, 1)), (siblings, n))
    policy = ovp.OVP(SHOP, family, ovp.learn_localization(family, table))
    means = np.geomspace(1, 200, 600)
    alone = [policy.from_mean(mean, n=n) for mean in means[::30]]
    assert policy.from_mean(means, n=n)[::30] == pytest.approx(alone, rel=1e-6)
