import io

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import HISTORY, SHOPS, exponential_order

import ovp_tutorial as ovp

SHOP, FAMILY = SHOPS[1], ovp.Exponential()


def test_weights_count_as_repeats():
    points, weights = np.array([8.0, 20, 45, 900]), np.array([3, 1, 2, 0])
    order = ovp.OVP(SHOP, FAMILY, ovp.weighted(points, weights))(HISTORY)
    assert order == pytest.approx(
        exponential_order(SHOP, points[:3], np.log(weights[:3]), np.mean(HISTORY), 10)
    )
    assert order == pytest.approx(ovp.OVP(SHOP, FAMILY, points.repeat(weights))(HISTORY))


def test_one_of_two_parameters_may_be_weighted():
    scale = stats.norm(10, 2)
    beliefs = [
        {"shape": each, "scale": scale} for each in (ovp.weighted([1, 2], [2, 1]), [1, 1, 2])
    ]
    weighed, repeated = (ovp.OVP(SHOP, ovp.Gamma(), belief)(HISTORY) for belief in beliefs)
    assert weighed == pytest.approx(repeated)


@pytest.mark.parametrize("family", [FAMILY, ovp.Gamma(), ovp.NegativeBinomial()], ids=repr)
def test_a_learned_localization_comes_back_from_a_csv(family):
    rng = np.random.default_rng(0)
    siblings = np.ceil(rng.gamma(3, rng.lognormal(2, 0.5, (100, 1)), (100, 10)))
    siblings[0] = rng.integers(3200, 3300, 10)
    learned = ovp.learn_localization(family, siblings)
    file = ovp.to_csv(pd.DataFrame({**learned.parameters, "weight": learned.weights}))
    table = pd.read_csv(io.BytesIO(file))
    back = ovp.weighted(table.drop(columns="weight"), table["weight"])
    orders = [ovp.OVP(SHOP, family, belief)(siblings) for belief in (back, learned)]
    assert orders[0] == pytest.approx(orders[1], rel=1e-6)


@pytest.mark.parametrize(
    ("points", "weights", "message"),
    [
        ([1, 2], [1], "one value for each of the 1 weights"),
        ([1, 2], [1, -1], "weights must not be negative"),
        ([1, 2], [0, 0], "at least one is above 0"),
        ([1, np.nan], [1, 1], "NaN"),
        ([-1, 2], [1, 0], "no mass on valid parameters"),
        ({"scale": [1, 2]}, [1, 1], r"\['mean'\]"),
    ],
)
def test_bad_weights_are_refused(points, weights, message):
    with pytest.raises(ValueError, match=message):
        ovp.OVP(SHOP, FAMILY, ovp.weighted(points, weights))


def test_a_copy_with_one_parameter_serves_items_unlike_the_siblings():
    learned = ovp.learn_localization(ovp.Poisson(), np.random.default_rng(0).poisson(20, (99, 10)))
    copy = ovp.OVP(SHOP, ovp.Poisson(), ovp.weighted(learned.parameters, learned.weights))
    unlike = [[60] * 10, [300] * 10]
    assert copy(unlike).tolist() == ovp.OVP(SHOP, ovp.Poisson(), learned)(unlike).tolist()
