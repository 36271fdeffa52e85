"""Independent localizations of different parameters, integrated one inside the other."""

import numpy as np

from ovp_tutorial._arrays import Array, Indices, Parameters
from ovp_tutorial._errors import UnusableHistoryError

from ..families.evidence import LogLikelihood
from ..predictive.points import WeightedPoints
from .base import Localization


class Independent(Localization):
    """The product of two localizations.

    Each outer point gets inner points of its own. So the nodes follow the likelihood even along
    a thin curved ridge, such as that of a Gamma's shape and scale.
    """

    def __init__(self, outer: Localization, inner: Localization) -> None:
        self._outer, self._inner = outer, inner
        self.names = outer.names + inner.names
        self.integrals = outer.integrals + inner.integrals
        self.size = outer.size * inner.size

    def __repr__(self) -> str:
        return f"{self._outer!r} and {self._inner!r}"

    def update(self, likelihood: LogLikelihood, count: int, halvings: int = 0) -> WeightedPoints:
        def inside(rows: Indices, given: Parameters, halvings: int) -> WeightedPoints:
            def conditional(places: Indices, parameters: Parameters) -> Array:
                held = {name: values[places] for name, values in given.items()}
                return likelihood(rows[places], {**held, **parameters})

            try:
                return self._inner.update(conditional, len(rows), halvings)
            except UnusableHistoryError as error:
                raise UnusableHistoryError(int(rows[error.row]), str(error)) from None

        def marginal(rows: Indices, parameters: Parameters) -> Array:
            shape = np.broadcast_shapes(rows.shape, *(v.shape for v in parameters.values()))
            flat = {name: np.broadcast_to(v, shape).ravel() for name, v in parameters.items()}
            return inside(np.broadcast_to(rows, shape).ravel(), flat, 0).log_totals().reshape(shape)

        outer = self._outer.update(marginal, count, halvings)
        inner = inside(outer.owner, outer.parameters, halvings)
        held = {name: values[inner.owner] for name, values in outer.parameters.items()}
        log_weights = inner.log_weights + (outer.log_weights - inner.log_totals())[inner.owner]
        points = WeightedPoints(
            count, outer.owner[inner.owner], {**held, **inner.parameters}, log_weights
        )
        return points.pruned()

    def check(self, points: WeightedPoints) -> None:
        self._outer.check(points)
        self._inner.check(points)
