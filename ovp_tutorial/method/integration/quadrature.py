"""Adaptive Gauss-Legendre quadrature of many densities at once, in logs.

scipy's integrators share one set of nodes across a batch and return only the integral. Here
each history needs nodes of its own, because a million demands leave a spike that may lie
anywhere, and the solver reuses those nodes at every step.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from ovp_tutorial._arrays import Array, Indices, Mask
from ovp_tutorial._errors import UnusableHistoryError

from .logs import NEGLIGIBLE, log_totals

_ROOTS, _WEIGHTS = legendre.leggauss(16)
NODES, WEIGHTS = (_ROOTS + 1) / 2, _WEIGHTS / 2

# Besides its nodes, a panel is probed twice at each end, so that nothing can hide between the
# outermost node and the edge. The pair shows which way the density slopes there.
PROBES = np.concatenate([[1e-9, 1e-7], NODES, [1 - 1e-7, 1 - 1e-9]])
_NODES_TO_ENDS = np.linalg.solve(
    legendre.legvander(_ROOTS, 15).T, legendre.legvander(2 * PROBES[[0, -1]] - 1, 15).T
)
_MOST_ROUNDS = 120
_MOST_PANELS = 20_000

LogDensity = Callable[[Indices, Array], Array]


class Panels(NamedTuple):
    """Intervals, each of which belongs to one density of the batch."""

    owner: Indices
    left: Array
    right: Array

    def at(self, fractions: Array) -> Array:
        """Return the positions at the given fractions of each panel."""
        return self.left[:, None] + (self.right - self.left)[:, None] * fractions

    def select(self, keep: Mask) -> "Panels":
        """Keep the marked panels."""
        return Panels(self.owner[keep], self.left[keep], self.right[keep])

    def halved(self) -> "Panels":
        """Cut each panel in two."""
        middle = (self.left + self.right) / 2
        return Panels(
            np.tile(self.owner, 2),
            np.concatenate([self.left, middle]),
            np.concatenate([middle, self.right]),
        )

    def joined(self, other: "Panels") -> "Panels":
        """Append other panels."""
        return Panels(
            np.concatenate([self.owner, other.owner]),
            np.concatenate([self.left, other.left]),
            np.concatenate([self.right, other.right]),
        )


def interpolation_miss(at_probes: Array) -> Array:
    """Return by how much the polynomial through each panel's nodes misses its two ends.

    Gauss's rule has twice that degree, so for a smooth function its error is about the square.
    """
    return np.abs(at_probes[:, 2:-2] @ _NODES_TO_ENDS - at_probes[:, [0, -1]]).max(axis=1)


class _Survey(NamedTuple):
    """What the probes show of each panel."""

    at_nodes: Array
    log_mass: Array
    log_error: Array
    hides_peak: Mask


def _survey(log_density: LogDensity, panels: Panels) -> _Survey:
    values = log_density(panels.owner[:, None], panels.at(PROBES))
    rows, highest = np.arange(len(values)), values.argmax(axis=1)
    top = values[rows, highest]
    top = np.where(np.isfinite(top), top, 0.0)
    noise = 1e-14 * np.abs(top)

    density = np.exp(values - top[:, None])
    miss = interpolation_miss(density)
    with np.errstate(divide="ignore"):
        scale = top + np.log(panels.right - panels.left)
        # The floor keeps a panel whose whole mass sits on an end probe.
        log_mass = scale + np.log(density[:, 2:-2] @ WEIGHTS + 1e-300 * density.max(axis=1))
        log_error = scale + np.log(np.maximum(miss - noise, 0.0))

    inner = np.clip(highest, 1, len(PROBES) - 2)
    beside = np.minimum(values[rows, inner - 1], values[rows, inner + 1])
    gain = top - np.maximum(values[:, 0], values[:, -1])
    hides_peak = (gain > noise) & np.isfinite(beside) & (top - beside > 2 + noise)
    return _Survey(values[:, 2:-2], log_mass, log_error, hides_peak)


def integrate(
    log_density: LogDensity,
    panels: Panels,
    count: int,
    *,
    divisible: Callable[[Panels], Mask],
    tolerance: float,
    halvings: int,
) -> tuple[Indices, Array, Array]:
    """Return the owner, position and log weight of nodes that integrate each density.

    A panel is halved while its error counts against its owner's total, or while it may hide a
    peak, however low that looks so far.
    """
    survey = _survey(log_density, panels)
    for _ in range(_MOST_ROUNDS):
        total = log_totals(panels.owner, survey.log_mass, count)[panels.owner]
        rough = (survey.log_error > total + np.log(tolerance)) | survey.hides_peak
        rough[rough] = divisible(panels.select(rough))
        if not rough.any() or np.bincount(panels.owner).max() > _MOST_PANELS:
            break
        halves = panels.select(rough).halved()
        panels = panels.select(~rough).joined(halves)
        pairs = zip(survey, _survey(log_density, halves), strict=True)
        survey = _Survey._make(np.concatenate([old[~rough], new]) for old, new in pairs)
    if rough.any():
        raise UnusableHistoryError(
            int(panels.owner[rough][0]),
            "the updated localization is too irregular to integrate; pass a sample of it instead",
        )

    with np.errstate(invalid="ignore"):
        matters = survey.log_mass - total > -NEGLIGIBLE
    panels, values = panels.select(matters), survey.at_nodes[matters]
    if halvings:
        for _ in range(halvings):
            panels = panels.halved()
        values = log_density(panels.owner[:, None], panels.at(NODES))
    log_weights = values + np.log((panels.right - panels.left)[:, None] * WEIGHTS)
    return np.repeat(panels.owner, len(NODES)), panels.at(NODES).ravel(), log_weights.ravel()
