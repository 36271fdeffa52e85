"""Weigh a grid's points so that the siblings' histories are as likely as can be."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize

from ovp_tutorial._arrays import Array

from .grid import Grid
from .outline import Outline

# Bumps cover this many standard deviations either way, which holds 99% of a bell.
_BUMPS_REACH = 2.5
# More freedom always gains some log-likelihood, by fitting noise. To stay, it must gain more than
# noise often does.
_GAIN_TO_TILT = 3.0
# No weight falls further than this in its log, so that a history is never impossible.
_LOWEST_LOG = -200.0


class _Bend(NamedTuple):
    #: Bumps along the position and along the spread, of which a short history says less.
    counts: tuple[int, int]
    #: About how far one may raise the log-density.
    height: float
    gain_to_stay: float


# Gentle bumps give a bell skew. Sharp ones part it into clusters.
_GENTLE, _SHARP = _Bend((9, 4), 1.0, 5.0), _Bend((25, 1), 4.0, 20.0)


class Siblings(NamedTuple):
    """The distinct histories, as a fit sees them."""

    #: A sparse table: each history's likelihood at each point, up to a factor of its own.
    likelihoods: Any
    #: How often each history occurs.
    repeats: Array


def fit_weights(
    grid: Grid, siblings: Siblings, start: Outline, hedge: Array, *, plain: bool
) -> Array:
    """Return the weights that, with those of the ``hedge`` added, best explain the siblings.

    They are a bell: a normal density of the chart's coordinates. Unless it is to stay ``plain``,
    it may be tilted, so that the mean goes with the spread, and bent by a few smooth bumps.
    """
    fit = _Fit(grid, siblings, start, hedge)
    found = fit.best(np.repeat([1.0, 0.0], fit.axes))
    if plain:
        return fit.weights(found.x)

    # Each richer fit starts from the one before, and pays a price for all the freedom that it has.
    least, price = found.fun, _GAIN_TO_TILT * (fit.axes - 1)
    richer = fit.best(np.append(found.x, np.zeros(fit.axes - 1)))
    if richer.fun + price < least:
        found, least = richer, richer.fun + price
    for bend in (_GENTLE, _SHARP):
        price += bend.gain_to_stay
        richer = fit.best(np.append(richer.x, fit.add_bumps(bend)))
        if richer.fun + price >= least:
            break
        found, least = richer, richer.fun + price
    return fit.weights(found.x)


class _Fit:
    """The marginal likelihood as a function of one vector.

    That holds the bell's sharpness and shift along each axis, then perhaps its tilt, and then
    perhaps the heights of the bumps.
    """

    def __init__(self, grid: Grid, siblings: Siblings, start: Outline, hedge: Array) -> None:
        self._scores, self._log_widths = start.scores(grid), np.log(grid.widths)
        self._siblings, self._of_hedge = siblings, siblings.likelihoods @ hedge
        self._by_point = siblings.likelihoods.T
        self.axes, self._share = len(self._scores), 1 - hedge.sum()
        self._bumps = np.empty((0, len(grid.widths)))

    def add_bumps(self, bend: _Bend) -> Array:
        """Make room for more bumps, and return heights at which they change nothing."""
        added = bend.height * _bumps(self._scores, bend.counts)
        self._bumps = np.vstack([self._bumps, added])
        return np.zeros(len(added))

    def weights(self, unknowns: Array) -> Array:
        return self._share * np.exp(self._log_weights(unknowns)[0])

    def best(self, guess: Array) -> Any:
        # Told the curvature at the start, the search needs fewer steps.
        inverse = np.linalg.inv(self._curvature(guess))
        options = {"hess_inv0": (inverse + inverse.T) / 2}
        return optimize.minimize(
            self._misfit, guess, jac=True, method="BFGS", tol=1e-3, options=options
        )

    def _curvature(self, unknowns: Array) -> Array:
        """Return about that of the misfit, as if each sibling's parameters were seen exactly."""
        log_weights, distance = self._log_weights(unknowns)
        rates = np.vstack(self._rates(unknowns, distance))
        scatter = np.cov(rates, aweights=np.exp(log_weights), bias=True)
        return self._siblings.repeats.sum() * scatter + np.eye(len(unknowns))

    def _log_weights(self, unknowns: Array) -> tuple[Array, Array]:
        """Return the log weights, and each point's distance from the bell's top along each axis."""
        sharpness, shift, tilt, heights = self._parts(unknowns)
        distance = sharpness[:, None] * self._scores + shift[:, None]
        if len(tilt):
            distance[0] += tilt * self._scores[1]
        logs = heights @ self._bumps[: len(heights)] - (distance**2).sum(axis=0) / 2
        logs += self._log_widths
        logs -= logs.max()
        return logs - np.log(np.exp(np.maximum(logs, _LOWEST_LOG)).sum()), distance

    def _rates(self, unknowns: Array, distance: Array) -> list[Array]:
        """Return how fast each point's log-density rises with each part of the unknowns."""
        *_, tilt, heights = self._parts(unknowns)
        of_tilt = -distance[0] * self._scores[1 : 1 + len(tilt)]
        return [-distance * self._scores, -distance, of_tilt, self._bumps[: len(heights)]]

    def _parts(self, unknowns: Array) -> list[Array]:
        ends = [0, self.axes, 2 * self.axes, 3 * self.axes - 1, None]
        return [unknowns[start:end] for start, end in pairwise(ends)]

    def _misfit(self, unknowns: Array) -> tuple[float, Array]:
        (likelihoods, repeats), heights = self._siblings, self._parts(unknowns)[-1]
        log_weights, distance = self._log_weights(unknowns)
        weights = np.exp(np.maximum(log_weights, _LOWEST_LOG))
        marginals = self._share * (likelihoods @ weights) + self._of_hedge
        # One unit of entropy keeps a few siblings from collapsing the fit to a point, as dividing
        # by n - 1 does for a variance. The last term keeps the bumps low.
        log_density = log_weights - self._log_widths
        merit = repeats @ np.log(marginals) - weights @ log_density - heights @ heights / 2

        # The slope of the merit in each point's log-density, and from that in each unknown.
        pull = weights * (self._by_point @ (self._share * repeats / marginals) - log_density)
        pull -= weights * pull.sum()
        slopes = [rates @ pull for rates in self._rates(unknowns, distance)]
        slopes[-1] -= heights
        return -merit, -np.concatenate(slopes)


def _bumps(scores: Array, counts: tuple[int, int]) -> Array:
    """Return a row for each bump, with its height at each point."""
    bumps = np.ones((1, scores.shape[1]))
    for axis, count in zip(scores, counts, strict=False):
        if count == 1:
            continue
        centres, spacing = np.linspace(-_BUMPS_REACH, _BUMPS_REACH, count, retstep=True)
        along = np.exp(-np.minimum(((axis - centres[:, None]) / spacing) ** 2, -_LOWEST_LOG))
        bumps = (bumps[:, None] * along).reshape(-1, len(axis))
    return bumps
