"""A continuous localization of one parameter, from a scipy distribution."""

from typing import Any

import numpy as np

from ovp_tutorial._arrays import Array, Indices, Mask
from ovp_tutorial._checks import LARGEST_VALUE
from ovp_tutorial._errors import UnusableHistoryError
from ovp_tutorial._pickling import PicklesWhole
from ovp_tutorial._reprs import describe

from ..families.base import Domain
from ..families.evidence import LogLikelihood
from ..integration.quadrature import NODES, WEIGHTS, Panels, integrate
from ..predictive.points import WeightedPoints
from .base import Localization
from .mixture import method
from .points import Points

# An interval this narrow, relative to where it lies, counts as a single point.
_RESOLUTION = 1e-9
_LEAST_MASS = 1e-9
_MOST_PANELS = 5_000


class Density(PicklesWhole, Localization):
    """A scipy distribution, cut to the values that the parameter may take.

    Integrals run over the log of a positive parameter, and the inverse hyperbolic sine of a real
    one, so that every scale from tiny to huge is within reach.
    """

    integrals = 1

    def __init__(self, name: str, domain: Domain, distribution: Any, tolerance: float) -> None:
        self.name, self.names = name, (name,)
        self.distribution = distribution
        self._tolerance = tolerance
        self._positive = domain == "positive"

        support = np.asarray(distribution.support(), dtype=float)
        if support.shape != (2,) or np.isnan(support).any():
            raise ValueError(
                f"the localization of {name} must be one distribution with valid parameters, "
                f"such as stats.norm(20, 1); its support is {support.tolist()}"
            )
        lowest = 1 / LARGEST_VALUE if self._positive else -LARGEST_VALUE
        self._bounds = np.clip(support, lowest, LARGEST_VALUE)
        self._ends = np.log(self._bounds) if self._positive else np.arcsinh(self._bounds)
        whole = Panels(np.zeros(1, dtype=np.intp), self._ends[:1], self._ends[1:])
        self._total = float(self._mass(whole)[0])
        if not self._total > _LEAST_MASS:
            raise ValueError(
                f"the localization has no mass on valid parameters: {name} must be {domain}, "
                f"and only {self._total:.2g} of the distribution is"
            )
        self._panels, self._atoms = self._partition(whole)
        self.size = len(NODES) * (len(self._panels.owner) + 4) + self._atoms.size

    def __repr__(self) -> str:
        return f"<{self.name}: {describe(self.distribution)}>"

    def update(self, likelihood: LogLikelihood, count: int, halvings: int = 0) -> WeightedPoints:
        def log_density(rows: Indices, position: Array) -> Array:
            # Histories share most panels, and scipy's densities are slow.
            _, first, again = np.unique(
                position[:, 0] + 1j * position[:, -1], return_index=True, return_inverse=True
            )
            prior = self._log_density(position[first])[again]
            return prior + likelihood(rows, {self.name: self._value(position)})

        panels = Panels(
            np.repeat(np.arange(count), len(self._panels.owner)),
            np.tile(self._panels.left, count),
            np.tile(self._panels.right, count),
        )
        owner, position, log_weights = integrate(
            log_density,
            panels,
            count,
            divisible=self._divisible,
            tolerance=self._tolerance,
            halvings=halvings,
        )
        points = WeightedPoints(count, owner, {self.name: self._value(position)}, log_weights)
        if self._atoms.size:
            points = WeightedPoints.join([points, self._atoms.update(likelihood, count)])
        return points.pruned()

    def check(self, points: WeightedPoints) -> None:
        weights = points.weights()
        heavy = points.select(weights > 1e-9)
        values = heavy.parameters[self.name]
        vanishing = self._positive & (values < 1e10 / LARGEST_VALUE)
        for lost, limit in ((vanishing, "0"), (np.abs(values) > LARGEST_VALUE / 1e10, "infinity")):
            if lost.any():
                raise UnusableHistoryError(
                    int(heavy.owner[lost][0]),
                    f"the updated localization piles up where {self.name} tends to {limit}, as "
                    "happens with an all-zero or constant history; use a localization that is "
                    "bounded away from there, such as a uniform one or a sample",
                )
        # Some of scipy's log-densities are the log of a density, which underflows near -745.
        heavy = points.select(weights > 1e-4)
        values = heavy.parameters[self.name]
        with np.errstate(all="ignore"):
            level = self.distribution.logpdf(values)
            faint = (level < -700) & (level > -746)
            for factor in (0.9, 1.1) if faint.any() else ():
                near = np.clip(values[faint] * factor, *self._inner_bounds())
                if (lost := np.isneginf(self.distribution.logpdf(near))).any():
                    raise UnusableHistoryError(
                        int(heavy.owner[faint][lost][0]),
                        f"the data point to values of {self.name} so far out that scipy's "
                        "density underflows there; use a wider localization",
                    )

    def _inner_bounds(self) -> Array:
        return np.nextafter(self._bounds, self._bounds[::-1])

    def _value(self, position: Array) -> Array:
        return np.exp(position) if self._positive else np.sinh(position)

    def _log_density(self, position: Array) -> Array:
        stretch = position if self._positive else np.logaddexp(position, -position) - np.log(2)
        with np.errstate(all="ignore"):
            level = self.distribution.logpdf(np.clip(self._value(position), *self._inner_bounds()))
        # Formulas overflow to NaN or infinity far out in a tail, where the density is nil.
        return np.where(np.isfinite(level), level, -np.inf) + stretch - np.log(self._total)

    def _mass(self, panels: Panels) -> Array:
        edges = np.stack([panels.left, panels.right])
        # At a pole, even the rounding of exp(log(bound)) would lose mass.
        values = self._value(edges)
        values[0, panels.left <= self._ends[0]] = self._bounds[0]
        values[1, panels.right >= self._ends[1]] = self._bounds[1]
        with np.errstate(all="ignore"):
            below, above = self.distribution.cdf(values), method(self.distribution, "sf")(values)
        mass = np.where(below[0] < 0.5, below[1] - below[0], above[0] - above[1])
        return np.maximum(mass, 0.0)

    def _divisible(self, panels: Panels) -> Mask:
        left, right = self._value(panels.left), self._value(panels.right)
        return right - left > _RESOLUTION * np.maximum(np.abs(left), np.abs(right))

    def _partition(self, panels: Panels) -> tuple[Panels, Points]:
        """Halve panels until quadrature agrees with the distribution function on each.

        That finds every peak, jump and kink of any distribution. What still disagrees at the
        finest resolution, such as a pole, becomes a point with the right mass.
        """
        smooth = jagged = panels.select(np.zeros(1, dtype=bool))
        while len(panels.owner):
            if len(panels.owner) + len(smooth.owner) > _MOST_PANELS:
                raise ValueError(
                    f"the localization of {self.name} is too irregular to integrate, or its pdf "
                    "and cdf disagree; pass a sample of it instead"
                )
            density = np.exp(self._log_density(panels.at(NODES)))
            estimate = (panels.right - panels.left) * (density @ WEIGHTS)
            agrees = np.abs(estimate - self._mass(panels) / self._total) < 1e-10
            divisible = self._divisible(panels)
            smooth = smooth.joined(panels.select(agrees))
            jagged = jagged.joined(panels.select(~agrees & ~divisible))
            panels = panels.select(~agrees & divisible).halved()
        with np.errstate(divide="ignore"):
            log_masses = np.log(self._mass(jagged) / self._total)
        atoms = Points({self.name: self._value((jagged.left + jagged.right) / 2)}, log_masses)
        return self._with_empty_runs_merged(smooth), atoms

    def _with_empty_runs_merged(self, panels: Panels) -> Panels:
        order = np.argsort(panels.left)
        left, right = panels.left[order], panels.right[order]
        empty = self._mass(panels)[order] < 1e-14 * self._total
        continues = empty[1:] & empty[:-1] & (left[1:] == right[:-1])
        left = np.delete(left, np.flatnonzero(continues) + 1)
        right = np.delete(right, np.flatnonzero(continues))
        return Panels(np.zeros(len(left), dtype=np.intp), left, right)
