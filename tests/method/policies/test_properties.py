"""What must hold for any shop and any localization, tried on seeded random ones."""

import numpy as np
import pytest
from scipy import stats

import ovp_tutorial as ovp
from ovp_tutorial.experiments import average_performance

pytestmark = pytest.mark.parametrize("seed", range(8))


class World:
    def __init__(self, seed):
        self.rng = rng = np.random.default_rng(seed)
        self.prices = {"cost": 1, "salvage": rng.uniform(-1, 0.9), "penalty": rng.choice([0, 0.4])}
        self.shop = ovp.Newsvendor(price=rng.uniform(2, 9), **self.prices)
        self.family = ovp.Gamma(shape=rng.uniform(0.7, 5)) if seed % 2 else ovp.Exponential()
        self.theta, self.width, self.kind = (
            10 ** rng.uniform(-2, 4),
            rng.uniform(0.05, 0.5),
            seed % 4,
        )
        parameters = self.family.parameters_at(self.theta)
        self.history = self.family.sample(rng, (rng.integers(2, 30),), **parameters)

    def localization(self, scale=1.0, narrowing=1.0):
        centre, width = self.theta * scale, self.width * narrowing
        return [
            stats.lognorm(width, scale=centre),
            stats.uniform(centre * (1 - width), 2 * centre * width),
            stats.gamma(width**-2, scale=centre * width**2),
            centre * np.exp(width * np.linspace(-2, 2, 30)),
        ][self.kind]

    def policy(self, **changes):
        return ovp.OVP(self.shop, self.family, self.localization(**changes))


@pytest.fixture
def world(seed):
    return World(seed)


def test_the_order_scales_with_demand_and_localization_together(world):
    scale = 10 ** world.rng.uniform(-4, 4)
    expected = scale * world.policy()(world.history)
    assert world.policy(scale=scale)(scale * world.history) == pytest.approx(expected, rel=1e-7)


def test_the_order_rises_with_the_mean_and_the_price(world):
    assert (np.diff(world.policy()(np.outer(np.geomspace(0.3, 3, 200), world.history))) > 0).all()
    shops = [ovp.Newsvendor(price=price, **world.prices) for price in (1.1, 2, 5, 50)]
    orders = [ovp.OVP(shop, world.family, world.localization())(world.history) for shop in shops]
    assert (np.diff(orders) > 0).all()


def test_the_order_ignores_the_order_of_the_history(world):
    both = {"shape": stats.uniform(0.5, 3), "scale": stats.lognorm(0.5, scale=world.theta)}
    for policy in (world.policy(), ovp.OVP(world.shop, ovp.Gamma(), both)):
        shuffled = world.rng.permutation(world.history)
        assert policy(shuffled) == pytest.approx(policy(world.history), rel=1e-9)


def test_the_order_ignores_the_rest_of_the_batch(world):
    policy, others = world.policy(), np.outer(10 ** world.rng.uniform(-3, 3, 5000), world.history)
    alone = [policy(history) for history in others[:4]]
    assert policy(others)[:4] == pytest.approx(alone, rel=2e-8)
    censored = world.rng.random(others[:40].shape) < 0.3
    expected = policy(others[0], censored=censored[0])
    assert policy(others[:40], censored=censored)[0] == pytest.approx(expected, rel=2e-8)


def test_the_order_tends_to_pto_as_the_history_grows(world):
    policy = ovp.OVP(world.shop, world.family, stats.lognorm(world.width, scale=world.theta / 2))
    mean = world.history.mean()
    pto = ovp.PTO(world.shop, world.family).from_mean(mean, n=1)
    gaps = [abs(policy.from_mean(mean, n=n) / pto - 1) for n in (10**3, 10**5, 10**7)]
    assert gaps == sorted(gaps, reverse=True)
    assert gaps[-1] < 1e-4


def test_the_order_tends_to_the_oracles_as_the_localization_narrows(world):
    oracle = ovp.Oracle(world.shop, world.family, world.theta).order
    gaps = [abs(world.policy(narrowing=k)(world.history) / oracle - 1) for k in (0.1, 0.01, 0.001)]
    assert gaps == sorted(gaps, reverse=True)
    assert gaps[-1] < 1e-5


def test_no_other_rule_earns_more_over_the_localization(world):
    shop, family, localization = world.shop, world.family, world.localization()
    rivals = [
        ovp.PTO(shop, family),
        ovp.OperationalStatistics(shop),
        ovp.RobustMean(shop),
        ovp.NoData(shop, family, localization),
        ovp.SAA(shop),
        *(world.policy(scale=scale) for scale in (0.98, 1.02)),
        *(world.policy(narrowing=narrowing) for narrowing in (0.8, 1.2)),
    ]
    best, *others = (
        average_performance(rule, shop, family, localization, n=6).profit
        for rule in [world.policy(), *rivals]
    )
    assert best > max(others)
