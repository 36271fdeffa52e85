"""A finite set of parameter points: the paper's sampled localization."""

import numpy as np

from ovp_tutorial._arrays import Array, Parameters

from ..families.evidence import LogLikelihood
from ..integration.logs import NEGLIGIBLE
from ..predictive.points import WeightedPoints
from .base import Localization


class Points(Localization):
    """Parameter points, each with a log weight."""

    integrals = 0

    def __init__(self, parameters: Parameters, log_weights: Array) -> None:
        self.parameters = parameters
        self.log_weights = log_weights
        self.names, self.size = tuple(parameters), len(log_weights)

    def __repr__(self) -> str:
        return f"<{' and '.join(self.names)}: {self.size:,} point{'s' * (self.size != 1)}>"

    def update(self, likelihood: LogLikelihood, count: int, halvings: int = 0) -> WeightedPoints:
        grid = {name: values[None, :] for name, values in self.parameters.items()}
        table = self.log_weights + likelihood(np.arange(count)[:, None], grid)
        table = np.broadcast_to(table, (count, self.size))
        top = table.max(axis=1, keepdims=True, initial=-np.inf)
        owner, place = np.nonzero((table >= top - NEGLIGIBLE) & np.isfinite(top))
        parameters = {name: values[place] for name, values in self.parameters.items()}
        return WeightedPoints(count, owner, parameters, table[owner, place])
