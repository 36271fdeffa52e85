import numpy as np
import pytest
from scipy import integrate, stats
from support import SHOPS

import ovp_tutorial as ovp
from ovp_tutorial.experiments import scoreboard, where_ahead
from ovp_tutorial.experiments.arena import Arena

LOSS, WORST = "average loss %", "worst regret %"


@pytest.mark.parametrize("shop", SHOPS[:3])
@pytest.mark.parametrize("scale", [1e-3, 1, 1e5])
def test_an_inverse_gamma_belief_has_its_closed_form_at_any_scale(shop, scale):
    a, beta, n = 6, 100 * scale, 7
    multiple = (1 - shop.fractile) ** (-1 / (a + n)) - 1

    def lost(theta):
        sales = theta * (1 - np.exp(-multiple * beta / theta) * (1 + multiple) ** -n)
        earned = (shop.price - shop.salvage) * sales - shop.overage * multiple * (beta + n * theta)
        return theta * per_unit - earned

    per_unit = shop.underage + shop.overage * np.log(1 - shop.fractile)
    truth = stats.uniform(10 * scale, 25 * scale)
    average = integrate.quad(lost, *truth.support())[0] / (25 * scale)
    over = (5 * scale, 50 * scale)
    row = scoreboard({"A": stats.invgamma(a, scale=beta)}, truth, shop=shop, n=n, over=over).loc[
        "A"
    ]
    assert row[LOSS] == pytest.approx(100 * average / (per_unit * truth.mean()), rel=1e-5)
    assert row[WORST] == pytest.approx(100 * lost(over[0]) / (per_unit * over[0]), rel=1e-5)
    assert row["worst at"] == over[0]


@pytest.mark.parametrize(
    ("family", "centre"),
    [
        (ovp.Exponential(), 20),
        (ovp.Poisson(), 3),
        (ovp.Gamma(shape=4), 900),
        (ovp.Normal(sd=9), 60),
    ],
)
def test_no_belief_loses_less_on_average_than_the_true_one(family, centre):
    rng = np.random.default_rng(0)
    beliefs = {
        "narrow": stats.norm(centre, centre / 30),
        "wide": stats.lognorm(0.5, scale=centre),
        "hedged": ovp.hedge(ovp.between(0.9 * centre, 1.3 * centre)),
        "drawn": ovp.weighted(centre * rng.uniform(0.6, 1.5, 5), rng.random(5)),
    }
    arena = Arena(SHOPS[1], family, 4)
    rules = arena.rules_for(beliefs)
    for name, truth in beliefs.items():
        losses = {key: arena.average_loss(rule, truth) for key, rule in rules.items()}
        (own, own_error), (least, error) = losses[name], min(losses.values())
        assert own <= least + 1e-6 + 2 * np.hypot(own_error, error)


def test_a_mean_of_percentages_would_have_ranked_them_the_other_way():
    truth, shop, family = stats.lognorm(1, scale=20), SHOPS[0], ovp.Exponential()
    beliefs = {"true": truth, "tilted": stats.lognorm(1, scale=20 / np.e)}
    assert scoreboard(beliefs, truth)[LOSS].idxmin() == "true"
    regrets = [
        ovp.experiments.average_performance(ovp.OVP(shop, family, each), shop, family, truth, 10)
        for each in beliefs.values()
    ]
    assert regrets[1].regret < regrets[0].regret


def test_a_family_that_must_be_simulated_says_so_and_agrees_with_a_long_simulation():
    family, shop, truth = ovp.LogNormal(sigma=0.4), SHOPS[1], ovp.weighted([2.5, 3.5], [1, 1])
    row = scoreboard({"A": [2.4, 3, 3.3]}, truth, shop=shop, family=family, n=3).loc["A"]
    rule = ovp.OVP(shop, family, [2.4, 3, 3.3])
    long = ovp.evaluate(rule, shop, family, [2.5, 3.5], 3, datasets=20_000, rng=5)
    expected = 100 * long.lost_profit.sum() / long.oracle_profit.sum()
    assert row[LOSS] == pytest.approx(expected, abs=3 * row["standard error"])
    assert 0 < row["standard error"] < expected / 10


def test_the_usual_range_leaves_out_where_the_oracle_earns_nothing():
    assert scoreboard({"A": stats.norm(20, 1)}, [20]).attrs["over"] == (5, 45)
    low, _ = scoreboard({"A": stats.gamma(2)}, [2], family=ovp.Poisson()).attrs["over"]
    assert np.log(2) < low < 1.2


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"beliefs": [stats.norm(20, 1)]}, "must be a dict"),
        ({"beliefs": {"Low": [-3]}}, "the belief 'Low' cannot be used"),
        ({"beliefs": {"Operational statistics": [3]}}, "yardstick's name"),
        ({"family": ovp.Gamma()}, "one unknown parameter"),
        ({"over": (45, 5)}, "lowest and a highest"),
        ({"truth": stats.halfcauchy(0, 20)}, "infinite"),
        ({"beliefs": {"A": [0.01]}, "family": ovp.Poisson()}, "oracle earns nothing"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises((TypeError, ValueError), match=message):
        scoreboard(**{"beliefs": {"A": stats.norm(20, 1)}, "truth": [20]} | change)


def test_stretches_in_words():
    points = np.arange(1.0, 9)
    found = where_ahead(points, [1, 1, -1, 3, 1, -1, 1, 1])
    assert str(found) == "up to 2.5 and from 3.2 to 5.5 and from 6.5 up"
    assert found.spans == [(1, 2.5), (3.25, 5.5), (6.5, 8)]
    assert [str(where_ahead(points, points - cut)) for cut in (0, 9)] == ["throughout", "nowhere"]
    assert str(where_ahead(points / 1000, points - 2.5)) == "from 0.0025 up"


@pytest.mark.parametrize("mean", [2, 10, 25, 300])
def test_a_hedged_sample_orders_as_the_exact_mixture_does(mean):
    shop, wide = SHOPS[1], stats.lognorm(1, scale=10)
    hedged = ovp.hedge(ovp.weighted([30, 10], [1, 3]), 0.2)
    order = ovp.OVP(shop, ovp.Exponential(), hedged).from_mean(mean, n=10)

    def weighed(value):
        def term(theta):
            return value(theta) * np.exp(10 * (np.log(mean / theta) + 1 - mean / theta))

        spread = integrate.quad(lambda t: term(t) * wide.pdf(t), mean / 20, mean * 30, limit=200)[0]
        return 0.6 * term(10) + 0.2 * term(30) + 0.2 * spread

    sells_out = weighed(lambda theta: np.exp(-order / theta)) / weighed(lambda _: 1)
    assert sells_out == pytest.approx(1 - shop.fractile, rel=1e-5)
