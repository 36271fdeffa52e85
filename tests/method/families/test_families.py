"""Each family's formulas against scipy, and its orders against closed forms."""

import numpy as np
import pytest
from scipy import optimize, special, stats
from support import HISTORY, PAPER_SHOP, REFERENCE, SHOPS, distribution, shop_of

import ovp_tutorial as ovp

COUNTS = [3, 0, 7, 1, 12, 4, 4, 2]
CASES = [
    (ovp.Exponential(), {"mean": 20}, stats.expon(0, 20)),
    (ovp.Gamma(), {"shape": 2.5, "scale": 8}, stats.gamma(2.5, 0, 8)),
    (ovp.Normal(), {"mean": 20, "sd": 3}, stats.norm(20, 3)),
    (ovp.LogNormal(), {"mu": 3, "sigma": 0.5}, stats.lognorm(0.5, 0, np.exp(3))),
    (ovp.Poisson(), {"mean": 6}, stats.poisson(6)),
    (ovp.NegativeBinomial(), {"mean": 6, "dispersion": 0.5}, stats.nbinom(2, 0.25)),
]
every_family = pytest.mark.parametrize(
    ("family", "theta", "truth"), CASES, ids=[repr(case[0]) for case in CASES]
)


def by_scipy_alone(family):
    """The same family, with nothing but its scipy distribution to go on."""
    members = {"domains": family.domains, "discrete": family.discrete}
    return type("Plain", (ovp.Family,), members | {"distribution": family.distribution})()


@every_family
@pytest.mark.parametrize("order", [0, 7, 18.4])
def test_expected_profit_is_scipys_expectation(family, theta, truth, order):
    shop = SHOPS[3]
    levels = truth.ppf((np.arange(400_000) + 0.5) / 400_000)
    expected = pytest.approx(shop.profit(order, levels).mean(), abs=5e-4)
    assert shop.expected_profit(order, family, theta) == expected
    integrated = shop.expected_profit(order, by_scipy_alone(family), theta)
    assert integrated == pytest.approx(shop.expected_profit(order, family, theta), abs=1e-8)
    assert ovp.Oracle(shop, family, theta).order == pytest.approx(truth.ppf(shop.fractile))


@every_family
@pytest.mark.parametrize("sold_out", [0, 4])
def test_ovp_and_pto_use_the_right_likelihood(family, theta, truth, sold_out):
    rng, shop = np.random.default_rng(1), SHOPS[1]
    sales, censored = truth.rvs(12, random_state=rng), np.arange(12) < sold_out

    def log_likelihood(**parameters):
        demand = family.distribution(**parameters)
        seen = demand.logpmf(sales) if family.discrete else demand.logpdf(sales)
        return np.where(censored, demand.logsf(sales - family.discrete), seen).sum(axis=-1)

    points = {name: value * rng.uniform(0.7, 1.4, 40) for name, value in theta.items()}
    weights = np.exp(log_likelihood(**{k: v[:, None] for k, v in points.items()}))
    grid = np.arange(60.0) if family.discrete else np.linspace(0, 60, 60_001)
    cdf = family.distribution(**points).cdf(grid[:, None]) @ weights / weights.sum()
    expected = grid[np.argmax(cdf >= shop.fractile)]
    for same in (family, by_scipy_alone(family)):
        assert ovp.OVP(shop, same, points)(sales, censored=censored) == pytest.approx(
            expected, abs=1e-3
        )

    fit = optimize.minimize(
        lambda x: -log_likelihood(**dict(zip(theta, np.exp(x), strict=True))),
        np.log(list(theta.values())),
        method="Nelder-Mead",
        options={"xatol": 1e-8, "fatol": 1e-12},
    )
    best = family.distribution(**dict(zip(theta, np.exp(fit.x), strict=True))).ppf(shop.fractile)
    assert ovp.PTO(shop, family)(sales, censored=censored) == pytest.approx(best, rel=1e-6)


@every_family
def test_exact_scores_match_simulation_with_one_parameter_unknown(family, theta, truth):
    unknown = next(name for name in ("scale", "mean", "mu") if name in theta)
    partly = type(family)(**{k: v for k, v in theta.items() if k != unknown})
    for policy in (ovp.PTO(SHOPS[1], partly), ovp.OVP(SHOPS[1], partly, stats.gamma(4, 0, 3))):
        world = (policy, SHOPS[1], family, theta, 5)
        score, simulated = ovp.evaluate(*world), ovp.evaluate(*world, simulate=True, datasets=2000)
        assert score.exact == (unknown != "mu")
        assert abs(score.profit - simulated.profit) < 4 * (simulated.stderr + score.stderr)
        assert 0 < score.regret < 30


@pytest.mark.parametrize("shop", SHOPS)
class TestConjugateForms:
    @pytest.mark.parametrize("shape", [0.3, 1, 7])
    def test_gamma_with_inverse_gamma(self, shop, shape):
        predictive = stats.betaprime(shape, 3 + 10 * shape, scale=40 + sum(HISTORY))
        policy = ovp.OVP(shop, ovp.Gamma(shape=shape), stats.invgamma(3, scale=40))
        assert policy(HISTORY) == pytest.approx(predictive.ppf(shop.fractile), rel=1e-8)

    @pytest.mark.parametrize("family", [ovp.Exponential(), ovp.Gamma(shape=1)], ids=repr)
    def test_censored_exponential_with_inverse_gamma(self, shop, family):
        censored = np.arange(10) < np.arange(11)[:, None]
        expected = stats.lomax(13 - np.arange(11), scale=40 + sum(HISTORY)).ppf(shop.fractile)
        policy = ovp.OVP(shop, family, stats.invgamma(3, scale=40))
        assert policy(np.tile(HISTORY, (11, 1)), censored=censored) == pytest.approx(expected, 1e-8)

    def test_censored_gamma_of_shape_two_with_inverse_gamma(self, shop):
        # A sell-out at s has the chance (1 + s/θ) exp(-s/θ): a mixture of two inverse gammas.
        a, b, s = 3 + 2 * 9, 40 + sum(HISTORY), HISTORY[-1]
        parts, weights = stats.betaprime(2, [a, a + 1], scale=b), np.array([1, s * a / b])
        expected = optimize.brentq(
            lambda q: np.average(parts.cdf(q), weights=weights) - shop.fractile, 0, 1e3
        )
        policy = ovp.OVP(shop, ovp.Gamma(shape=2), stats.invgamma(3, scale=40))
        assert policy(HISTORY, censored=np.arange(10) == 9) == pytest.approx(expected, rel=1e-8)

    def test_poisson_with_gamma(self, shop):
        histories = np.random.default_rng(2).poisson(
            np.geomspace(0.01, 5000, 150)[:, None], (150, 6)
        )
        expected = stats.nbinom(2 + histories.sum(axis=1), 6.25 / 7.25).ppf(shop.fractile)
        assert (ovp.OVP(shop, ovp.Poisson(), stats.gamma(2, scale=4))(histories) == expected).all()

    def test_negative_binomial_with_beta_prime(self, shop):
        expected = stats.betanbinom(2, 3 + 2 * len(COUNTS), 4 + sum(COUNTS)).ppf(shop.fractile)
        belief = stats.betaprime(4, 3, scale=2)
        assert ovp.OVP(shop, ovp.NegativeBinomial(dispersion=0.5), belief)(COUNTS) == expected

    def test_normal_and_lognormal_with_normal(self, shop):
        def expected(values, sd, prior):
            variance = 1 / (1 / prior.var() + 10 / sd**2)
            mean = variance * (prior.mean() / prior.var() + sum(values) / sd**2)
            return stats.norm(mean, np.sqrt(variance + sd**2)).ppf(shop.fractile)

        prior, of_logs = stats.norm(30, 5), stats.norm(-1, 2)
        order = ovp.OVP(shop, ovp.Normal(sd=8), prior)(HISTORY)
        assert order == pytest.approx(expected(HISTORY, 8, prior), rel=1e-8)
        order = ovp.OVP(shop, ovp.LogNormal(sigma=0.7), of_logs)(HISTORY)
        assert np.log(order) == pytest.approx(expected(np.log(HISTORY), 0.7, of_logs), abs=1e-8)

    @pytest.mark.parametrize("n", [4, 1000])
    def test_normal_with_both_unknown_and_flat_beliefs_is_students_t(self, shop, n):
        history = np.random.default_rng(3).normal(100, 10, n)
        flat = {"mean": stats.uniform(-1e5, 2e5), "sd": stats.loguniform(1e-3, 1e5)}
        predictive = stats.t(n - 1, history.mean(), history.std(ddof=1) * np.sqrt(1 + 1 / n))
        order = ovp.OVP(shop, ovp.Normal(), flat)(history)
        assert order == pytest.approx(predictive.ppf(shop.fractile), rel=1e-6)


@pytest.mark.parametrize("row", REFERENCE["ovp_gamma_on_history"], ids=str)
def test_two_parameter_reference(row):
    localization = {name: distribution(call) for name, call in row["localization"].items()}
    order = ovp.OVP(shop_of(row), ovp.Gamma(), localization)(HISTORY)
    assert order == pytest.approx(row["order"], rel=1e-6)


def test_a_sample_of_one_parameter_combines_with_a_density_of_the_other():
    mixed = ovp.OVP(SHOPS[1], ovp.Gamma(), {"shape": [1.3], "scale": stats.norm(20, 1)})
    known = ovp.OVP(SHOPS[1], ovp.Gamma(shape=1.3), stats.norm(20, 1))
    assert mixed(HISTORY) == pytest.approx(known(HISTORY), rel=1e-8)


def test_snyder_and_shen_example_4_2():
    row = REFERENCE["textbook"]["cases"][0]
    order = ovp.Oracle(shop_of(row), ovp.Normal(mean=50, sd=8)).order
    assert order == pytest.approx(row["order"], abs=1e-8)
    assert shop_of(row).expected_profit(order, ovp.Normal(sd=8), 50) == pytest.approx(row["profit"])


@pytest.mark.parametrize(
    ("case", "family", "theta"), [(1, ovp.Poisson(), 6), (2, ovp.LogNormal(sigma=0.3), 6)]
)
def test_snyder_and_shen_example_4_7_and_problem_4_8b(case, family, theta):
    row = REFERENCE["textbook"]["cases"][case]
    shop = ovp.Newsvendor(price=row["overage"] + row["underage"], cost=row["overage"])
    order = ovp.OVP(shop, family, [theta])([5])
    assert order == pytest.approx(row["order"], rel=1e-9)
    perfect = row["underage"] * distribution(row["demand"]).mean()
    mismatch = perfect - shop.expected_profit(order, family, theta)
    assert mismatch == pytest.approx(row["mismatch_cost"], rel=1e-6)


def test_orders_are_never_negative():
    thin, family = ovp.Newsvendor(price=1.05, cost=1), ovp.Normal(sd=10)
    assert ovp.OVP(thin, family, stats.norm(3, 1))([2, 4]) == ovp.PTO(thin, family)([2, 4]) == 0


@pytest.mark.parametrize("family", [case[0] for case in CASES[1:4]], ids=repr)
def test_pto_orders_a_constant_history(family):
    assert ovp.PTO(SHOPS[1], family)([7, 7, 7]) == pytest.approx(7, rel=1e-6)


@pytest.mark.parametrize("family", [ovp.Poisson(), ovp.NegativeBinomial()], ids=repr)
def test_pto_orders_nothing_after_no_counts(family):
    assert ovp.PTO(SHOPS[1], family)([0, 0, 0]) == 0


def test_a_rounded_zero_is_a_demand_below_the_threshold():
    shapes, scales = np.array([0.5, 2, 4]), np.array([9, 3, 1])
    demand = stats.gamma(shapes, scale=scales)
    weights = demand.cdf(0.5) * demand.pdf(3) * demand.pdf(8)
    policy = ovp.OVP(PAPER_SHOP, ovp.Gamma(zero_below=0.5), {"shape": shapes, "scale": scales})
    assert np.average(demand.cdf(policy([3, 0, 8])), weights=weights) == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("family", "points"), [(ovp.Gamma(shape=2), [1, 2]), (ovp.Poisson(), [1, 2])], ids=repr
)
def test_a_sell_out_too_unlikely_for_a_double_still_picks_the_largest_point(family, points):
    order = ovp.OVP(SHOPS[1], family, points)([1, 5000], censored=[False, True])
    assert order == pytest.approx(ovp.Oracle(SHOPS[1], family, 2).order)


def test_sell_outs_with_a_sharp_family_and_a_vague_localization():
    # Demand is nearly the mean itself, so the order is a quantile of the cut localization.
    policy = ovp.OVP(SHOPS[1], ovp.Normal(sd=0.1), stats.norm(100, 30))
    expected = stats.truncnorm(-1, np.inf, 100, 30).ppf(SHOPS[1].fractile)
    assert policy([70], censored=[True]) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("family", "history", "message"),
    [
        (ovp.Poisson(), [1, 2.5], r"2\.5 at position 1; Gamma\(\)"),
        (ovp.NegativeBinomial(), [[1, 2], [0.1, 3]], r"0\.1 at position \(1, 0\); Gamma\(\)"),
        (ovp.LogNormal(), [4, 0], r"0 at position 1; NegativeBinomial\(\)"),
        (ovp.Gamma(), [0, 4], r"0 at position 0; Gamma\(zero_below"),
    ],
)
def test_impossible_data_are_named_with_a_family_that_fits(family, history, message):
    localization = {name: [1, 2] for name in family.unknown}
    for policy in (ovp.PTO(PAPER_SHOP, family), ovp.OVP(PAPER_SHOP, family, localization)):
        with pytest.raises(ValueError, match=message):
            policy(history)


def test_a_count_policy_is_not_scored_on_fractions():
    with pytest.raises(ValueError, match="whole numbers"):
        ovp.evaluate(ovp.PTO(PAPER_SHOP, ovp.Poisson()), PAPER_SHOP, ovp.Exponential(), 20, 10)


@pytest.mark.parametrize(
    ("policy", "censored", "message"),
    [
        (ovp.PTO(PAPER_SHOP, ovp.Exponential()), [True, True], "every day sold out"),
        (ovp.SAA(PAPER_SHOP), [True, False], "use OVP or PTO"),
        (ovp.SAA(PAPER_SHOP), [True], "shape"),
        (ovp.SAA(PAPER_SHOP), [2, 0], "only True and False"),
        (ovp.SAA(PAPER_SHOP), ["no", "no"], "only True and False"),
        (ovp.SAA(PAPER_SHOP), [True, None], "only True and False"),
    ],
)
def test_bad_censoring_is_refused(policy, censored, message):
    with pytest.raises(ValueError, match=message):
        policy([3, 4], censored=censored)


def test_regret_is_undefined_when_the_oracle_stays_closed():
    score = ovp.evaluate(ovp.PTO(PAPER_SHOP, ovp.Poisson()), PAPER_SHOP, ovp.Poisson(), 0.3, 5)
    assert score.oracle_profit == 0 < score.lost_profit
    with pytest.raises(ValueError, match="undefined when the oracle earns nothing"):
        _ = score.regret


@pytest.mark.parametrize("history", [[7], [7] * 10])
def test_gamma_copes_with_a_history_that_shows_no_spread(history):
    # Given the shape the scale is conjugate, which leaves one integral to do on a grid.
    shape, n, belief = np.geomspace(1e-3, 1e6, 4000), len(history), stats.lognorm(1, scale=3)
    a, b = 3 + n * shape, 40 + 7 * n
    evidence = n * (shape * np.log(7) - special.gammaln(shape)) + special.gammaln(a) - a * np.log(b)
    weights = special.softmax(evidence + belief.logpdf(shape) + np.log(shape))
    policy = ovp.OVP(SHOPS[1], ovp.Gamma(), {"shape": belief, "scale": stats.invgamma(3, 0, 40)})
    level = weights @ stats.betaprime(shape, a, scale=b).cdf(policy(history))
    assert level == pytest.approx(SHOPS[1].fractile, abs=1e-6)
