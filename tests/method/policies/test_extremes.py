"""Accuracy at the edges of the stated range, and limits beyond it."""

import itertools
import re
import tracemalloc

import numpy as np
import pytest
from scipy import optimize, special, stats
from support import PAPER_SHOP, ROOT, exponential_order

import ovp_tutorial as ovp
from ovp_tutorial import experiments

FAMILY = ovp.Exponential()
LENGTHS, SCALES = [1, 10, 1000, 10**6], [1e-6, 1, 1e9]
# As multiples of the localization's centre.
MEANS = np.array([1e-4, 0.3, 1, 1.7, 1e4])
extreme_fractiles = pytest.mark.parametrize("fractile", [0.001, 0.999])


def shop_with(fractile):
    return ovp.Newsvendor(price=1 / (1 - fractile), cost=1)


def by_zooming(shop, localization, mean, n):
    """Simpson's rule on a dense grid of logs, redrawn until it just covers the weights."""
    low, high = np.clip(
        localization.support(), localization.median() / 1e30, localization.median() * 1e30
    )
    low, high = np.log([low, high]) + np.array([1e-14, -1e-14])
    for _ in range(8):
        logs = np.linspace(low, high, 8001)
        log_prior = localization.logpdf(np.exp(logs)) + logs
        log_weights = log_prior - n * (logs + mean * np.exp(-logs))
        heavy = np.flatnonzero(log_weights >= log_weights.max() - 40)
        low, high = logs[max(heavy[0] - 1, 0)], logs[min(heavy[-1] + 1, 8000)]
    simpson = np.log([1, *[4, 2] * 3999, 4, 1])
    return exponential_order(shop, np.exp(logs), log_prior + simpson, mean, n)


@extreme_fractiles
@pytest.mark.parametrize(
    "shape",
    [
        lambda scale: stats.norm(scale, 1e-5 * scale),
        lambda scale: stats.lognorm(3, scale=scale),
        lambda scale: stats.invgamma(0.3, scale=scale),
        lambda scale: stats.uniform(0.9 * scale, 0.2 * scale),
    ],
    ids=["narrow", "wide", "heavy-tailed", "bounded"],
)
def test_one_peak_at_every_scale_and_length(fractile, shape):
    shop = shop_with(fractile)
    for n in LENGTHS:
        expected = np.array([by_zooming(shop, shape(1.0), mean, n) for mean in MEANS])
        for scale in SCALES:
            orders = ovp.OVP(shop, FAMILY, shape(scale)).from_mean(scale * MEANS, n=n)
            assert orders == pytest.approx(scale * expected, rel=1e-7, abs=0), (n, scale)


@extreme_fractiles
@pytest.mark.parametrize("sharpness", [5, 10_000])
def test_two_peaks_against_a_mixture_of_closed_forms(fractile, sharpness):
    shop, centres = shop_with(fractile), np.array([1.0, 30.0])
    for n, scale in itertools.product(LENGTHS, SCALES):
        rates, means = sharpness * centres * scale, scale * np.geomspace(1e-2, 1e3, 400)
        peaks = [stats.invgamma(sharpness, scale=rate) for rate in rates]
        orders = ovp.OVP(shop, FAMILY, ovp.hedge(peaks[0], 0.3, wide=peaks[1])).from_mean(
            means, n=n
        )
        for mean, order in zip(means[::13], orders[::13], strict=True):
            totals, power = rates + n * mean, sharpness + n
            odds = sharpness * np.log(30) - power * np.log1p((rates[1] - rates[0]) / totals[0])
            weights = special.softmax([np.log(0.7), np.log(0.3) + odds])
            expected = optimize.brentq(
                lambda q, w=weights, t=totals, p=power: (
                    w @ -np.expm1(-p * np.log1p(q / t)) - fractile
                ),
                0,
                1e7 * scale,
                xtol=1e-300,
            )
            assert order == pytest.approx(expected, rel=1e-7, abs=0), (n, scale, mean)


@extreme_fractiles
@pytest.mark.parametrize("n", LENGTHS)
def test_other_families_at_the_extremes(fractile, n):
    shop = shop_with(fractile)
    for scale in SCALES:
        order = ovp.OVP(shop, ovp.Gamma(shape=0.4), stats.invgamma(2, 0, scale)).from_mean(
            50 * scale, n=n
        )
        expected = stats.betaprime(0.4, 2 + 0.4 * n, scale=scale * (1 + 50 * n)).ppf(fractile)
        assert order == pytest.approx(expected, rel=1e-7, abs=0)
        family, belief = ovp.Normal(sd=scale), stats.norm(20 * scale, scale)
        expected = stats.norm((20 + 500 * n) / (1 + n), np.sqrt(1 + 1 / (1 + n))).ppf(fractile)
        order = ovp.OVP(shop, family, belief).from_mean(500 * scale, n=n)
        assert order == pytest.approx(scale * expected, rel=1e-7, abs=0)
    for mean in (0, 3, 10**5):
        order = ovp.OVP(shop, ovp.Poisson(), stats.gamma(2, scale=4)).from_mean(mean, n=n)
        assert order == stats.nbinom(2 + n * mean, (n + 0.25) / (n + 1.25)).ppf(fractile)


def documented_memory():
    """Return each row of the performance page's table of memory, as code and megabytes."""
    page = (ROOT / "book" / "reference" / "performance.md").read_text(encoding="utf-8")
    table = page.partition("A million histories of ten days")[2].partition("\n\n")[0]
    return {name: float(size) for name, size in re.findall(r"\| `(\w+)`.*\| (\d+) \|", table)}


@pytest.mark.parametrize(
    "policy",
    [
        ovp.OVP(PAPER_SHOP, FAMILY, stats.norm(20, 1)),
        ovp.PTO(PAPER_SHOP, ovp.Gamma()),
        ovp.SAA(PAPER_SHOP),
        ovp.MomentDRO(PAPER_SHOP),
        ovp.WassersteinDRO(PAPER_SHOP, radius=1),
    ],
    ids=lambda policy: type(policy).__name__,
)
def test_a_million_histories_take_the_documented_memory(policy):
    histories = np.random.default_rng(0).exponential(20, (1_000_000, 10))
    tracemalloc.start()
    policy(histories)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak / 1e6 < 1.25 * documented_memory()[type(policy).__name__]


SETTING, TWO = experiments.SETTINGS["N(20, 1)"], {"shape": stats.gamma(2), "scale": stats.gamma(9)}


@pytest.mark.parametrize(
    "ask",
    [
        lambda: ovp.evaluate(np.mean, PAPER_SHOP, FAMILY, 20, 10, datasets=10**12),
        lambda: ovp.evaluate(np.mean, PAPER_SHOP, FAMILY, 20, 10**9),
        lambda: ovp.evaluate(np.mean, PAPER_SHOP, FAMILY, np.ones(10**6), 10),
        lambda: ovp.evaluate(
            ovp.OVP(PAPER_SHOP, ovp.Gamma(), TWO), PAPER_SHOP, FAMILY, 20, 5, datasets=10**6
        ),
        lambda: ovp.OVP(PAPER_SHOP, ovp.Gamma(), TWO)(np.ones((10**5, 2))),
        lambda: ovp.OVP(PAPER_SHOP, ovp.Gamma(), TWO | {"shape": np.ones(10**5)}),
        lambda: ovp.SampledOVP(lambda q, d: q, FAMILY, [20, 20], scenarios=10**9),
        lambda: ovp.backtest({"mean": np.mean}, PAPER_SHOP, np.ones((100, 5000)), n=2000),
        lambda: experiments.compare_policies(SETTING, points=10**9),
        lambda: experiments.tune_radius(ovp.KLDRO, SETTING, datasets=10**9),
    ],
)
def test_a_request_too_large_to_finish_is_refused_with_its_limit(ask):
    with pytest.raises(ValueError, match=r"past the limit of [\d,]+; "):
        ask()
