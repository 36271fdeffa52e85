"""What every policy accepts and refuses."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import SHOPS

import ovp_tutorial as ovp

SHOP, FAMILY = SHOPS[1], ovp.Exponential()
POLICIES = [
    ovp.OVP(SHOP, FAMILY, stats.uniform(18, 4)),
    ovp.OVP(SHOP, FAMILY, [18, 20, 22]),
    ovp.NoData(SHOP, FAMILY, [18, 20, 22]),
    ovp.Oracle(SHOP, FAMILY, 20),
    ovp.PTO(SHOP, FAMILY),
    ovp.SAA(SHOP),
    ovp.OperationalStatistics(SHOP),
    ovp.QuadraticRule(SHOP),
    ovp.RobustMean(SHOP),
    ovp.MomentDRO(SHOP),
    ovp.WassersteinDRO(SHOP, radius=1),
    ovp.KLDRO(SHOP, radius=0.1),
]
every_policy = pytest.mark.parametrize("policy", POLICIES, ids=lambda p: type(p).__name__)


@every_policy
def test_containers_give_the_same_order(policy):
    demands = [30, 4, 250, 17]
    expected = policy(np.array(demands, dtype=float))
    assert type(expected) is float
    for same in (
        demands,
        tuple(demands),
        np.array(demands, dtype=np.uint8),
        pd.Series(demands, index=[9, 3, 5, 1]),
        pd.Series(demands, dtype="Int64"),
        pd.Series(demands, dtype=object),
    ):
        assert policy(same) == expected


@every_policy
def test_batches_keep_their_shape_and_are_left_alone(policy):
    histories = np.random.default_rng(0).exponential(20, (2, 3, 10))
    histories.flags.writeable = False
    one_by_one = [[policy(history) for history in table] for table in histories]
    assert policy(histories) == pytest.approx(np.array(one_by_one), rel=1e-8)
    assert policy(np.empty((0, 10))).shape == (0,)


@pytest.mark.parametrize("policy", POLICIES[4:], ids=lambda p: type(p).__name__)
def test_rules_without_a_localization_order_nothing_after_no_demand(policy):
    assert policy([0, 0, 0]) == 0


@every_policy
@pytest.mark.parametrize(
    ("history", "error", "message"),
    [
        ([], ValueError, "empty"),
        ([1, np.nan], ValueError, "NaN.*position 1"),
        ([[1, 2], [np.inf, 2]], ValueError, r"infinite.*position \(1, 0\)"),
        ([1, -2], ValueError, "negative, got -2 at position 1"),
        ([1e300, 1e300], ValueError, "units"),
        (["3", "4"], TypeError, "text"),
        ("34", TypeError, "text"),
        (pd.Series([3, "four"]), TypeError, "text 'four'"),
        ([1, None], TypeError, "None"),
        ([True, False], TypeError, "bool"),
        ([1j, 2], TypeError, "complex"),
        (np.ma.array([1, 2], mask=[0, 1]), ValueError, "masked"),
        ([[1, 2], [3]], ValueError, "unequal length"),
        (5, ValueError, "sequence"),
    ],
)
def test_bad_histories_are_refused(policy, history, error, message):
    with pytest.raises(error, match=message):
        policy(history)


@pytest.mark.parametrize(
    ("build", "error", "message"),
    [
        (lambda: ovp.KLDRO(SHOP, radius=-1), ValueError, "radius must not be negative"),
        (lambda: ovp.WassersteinDRO(SHOP, radius=-1), ValueError, "radius must not be negative"),
        (lambda: ovp.KLDRO(SHOP, radius=np.nan), ValueError, "radius must be finite"),
        (lambda: ovp.RobustMean(SHOP, width=1), ValueError, "below 1"),
        (lambda: ovp.SAA(SHOP, tie="middle"), ValueError, "tie must be one of"),
        (lambda: ovp.SAA(2), TypeError, "shop must be"),
        (lambda: ovp.PTO(SHOP, ovp.Exponential), TypeError, "family must be"),
        (lambda: ovp.PTO(SHOP, ovp.Exponential(mean=3)), ValueError, "no unknown parameter"),
        (lambda: ovp.Oracle(SHOP, FAMILY, -1), ValueError, "above 0"),
        (lambda: ovp.Gamma(shape=0), ValueError, "shape must be above 0"),
        (lambda: ovp.SAA(SHOP).from_mean(3, n=5), TypeError, "more than the mean"),
    ],
)
def test_bad_arguments_are_refused(build, error, message):
    with pytest.raises(error, match=message):
        build()
