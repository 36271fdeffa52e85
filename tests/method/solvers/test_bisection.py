import numpy as np
import pytest

from ovp_tutorial.method.solvers.bisection import bisect
from ovp_tutorial.method.solvers.interpolation import interpolate


def test_the_bracket_grows_and_shrinks_to_any_root():
    roots = np.array([1e-9, 0.3, 5, 1e12])
    assert bisect(lambda q: q - roots, np.ones(4)) == pytest.approx(roots, rel=1e-10, abs=0)


def test_a_cost_that_rises_from_the_start_orders_nothing():
    assert bisect(lambda q: q + 1, np.ones(1)).tolist() == [0]


@pytest.mark.parametrize(("slope", "message"), [(-1.0, "unbounded"), (np.nan, "NaN")])
def test_a_hopeless_search_ends_with_its_cause(slope, message):
    with pytest.raises(ValueError, match=message):
        bisect(lambda q: np.full_like(q, slope), np.ones(1))


@pytest.mark.parametrize(
    "function", [np.log1p, lambda x: 2 + np.tanh(300 * (x - 7)), lambda x: np.maximum(x - 9, 0)]
)
def test_interpolation_keeps_its_tolerance_at_steps_and_kinks(function):
    points = np.append(np.random.default_rng(0).exponential(10, 20_000), np.zeros(100))
    values = interpolate(function, points, tolerance=1e-9)
    assert values == pytest.approx(function(points), rel=1e-8, abs=0)
