"""Whatever a reader can make can be sent to another process, and says what it is."""

import copy
import pickle

import cvxpy as cp
import joblib
import numpy as np
import pytest
from scipy import stats

import ovp_tutorial as ovp
from ovp_tutorial import experiments, explorers

SHOP, FAMILY, HISTORY = ovp.Newsvendor(price=4, cost=1), ovp.Exponential(), [1, 20, 3]
NEWER = stats.Normal(mu=20, sigma=1)
BELIEFS = [
    NEWER,
    stats.norm(20, 1),
    stats.truncate(NEWER, 19, 25),
    stats.Mixture([NEWER, stats.Normal(mu=9, sigma=2)]),
    stats.make_distribution(stats.gamma)(a=20),
    ovp.between(15, 25),
    ovp.hedge(NEWER),
    ovp.weighted([10, 30], [3, 1]),
    ovp.learn_localization(FAMILY, [[3, 9], [40, 22]]),
    list(range(1, 99)),
]
POLICIES = [
    *(ovp.OVP(SHOP, FAMILY, belief) for belief in BELIEFS),
    ovp.OVP(SHOP, ovp.Gamma(), {"shape": [1, 2], "scale": NEWER}),
    ovp.OVP(ovp.ConvexCost(lambda q, d: (q - d) ** 2, lambda q, d: 2 * (q - d)), FAMILY, NEWER),
    ovp.PTO(ovp.ConvexCost(lambda q, d: max(q - d, 3 * (d - q)), at_most=50), ovp.Poisson()),
    ovp.NoData(SHOP, FAMILY, NEWER),
    ovp.Oracle(SHOP, FAMILY, 20),
    ovp.OperationalStatistics(SHOP),
    ovp.QuadraticRule(SHOP),
    ovp.RobustMean(SHOP),
    ovp.MomentDRO(SHOP),
    ovp.WassersteinDRO(SHOP, radius=1),
    ovp.KLDRO(SHOP, radius=0.1),
    *ovp.saa_variants(SHOP).values(),
    ovp.RelearnedOVP(SHOP, FAMILY),
    ovp.CappedOVP(SHOP, FAMILY, NEWER, cap=20, over=(8, 50)),
    ovp.MinimaxRegret(SHOP, FAMILY, over=(8, 50)),
    ovp.SharedBudget([ovp.OVP(SHOP, FAMILY, NEWER)], 20),
    ovp.SampledOVP(lambda q, d: cp.abs(q[0] - d[:, 0]), FAMILY, [NEWER], scenarios=21),
]


def through_pickle(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize("policy", POLICIES, ids=lambda policy: type(policy).__name__)
def test_a_copy_orders_the_same_and_says_what_it_is(policy):
    for twin in (through_pickle(policy), copy.deepcopy(policy)):
        assert twin([HISTORY]) == policy([HISTORY])
        assert repr(twin) == repr(policy)
    assert repr(policy).startswith(f"{type(policy).__name__}(")
    assert "0x" not in repr(policy)
    assert len(repr(policy)) < 250


def test_workers_order_the_same():
    orders = joblib.Parallel(n_jobs=2)(joblib.delayed(policy)([HISTORY]) for policy in POLICIES)
    assert orders == [policy([HISTORY]) for policy in POLICIES]
    assert orders[0] == pytest.approx(27.58, abs=0.005)


@pytest.mark.parametrize("belief", BELIEFS[5:9], ids=lambda belief: repr(belief)[:12])
def test_our_localizations_can_be_pickled_alone(belief):
    assert ovp.OVP(SHOP, FAMILY, through_pickle(belief))(HISTORY) == ovp.OVP(SHOP, FAMILY, belief)(
        HISTORY
    )


def test_results_and_settings_can_be_pickled():
    setting = experiments.Setting(localization=NEWER)
    race = through_pickle(experiments.compare_policies(setting, points=3, datasets=2))
    assert race.setting.localization.median() == 20
    assert race.policies["OVP"](HISTORY) > 10
    for policy in (POLICIES[0], ovp.OVP(SHOP, ovp.Poisson(), NEWER)):
        assert through_pickle(policy.predictive(HISTORY)).ppf(0.75) == pytest.approx(
            policy(HISTORY)
        )
    backtest = ovp.backtest({"SAA": ovp.SAA(SHOP)}, SHOP, [np.arange(20)], n=3)
    score = ovp.evaluate(POLICIES[0], SHOP, FAMILY, 20, n=3)
    for result in (backtest, score, POLICIES[0].explain(HISTORY), explorers.sampling()):
        assert repr(through_pickle(result)) == repr(result)


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (SHOP, "Newsvendor(price=4, cost=1)"),
        (ovp.SAA(SHOP, "upper"), "SAA(shop=Newsvendor(price=4, cost=1), tie='upper')"),
        (
            POLICIES[1],
            "OVP(shop=Newsvendor(price=4, cost=1), family=Exponential(), "
            "localization=<mean: norm(20, 1)>)",
        ),
        (ovp.ConvexCost(np.hypot, at_most=9), "ConvexCost(cost=hypot, at_most=9)"),
        (
            ovp.hedge(ovp.between(10, 40)),
            "hedge(between(10, 40, chance=0.9), 0.1, wide=lognorm(1, scale=20))",
        ),
        (ovp.weighted([10, 30], [3, 1]), "weighted([10, 30], [0.75, 0.25])"),
    ],
)
def test_a_repr_reads_like_the_call(value, expected):
    assert repr(value) == expected
