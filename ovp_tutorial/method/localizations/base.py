"""A localization turns a log-likelihood into weighted parameter points."""

from abc import ABC, abstractmethod

import numpy as np

from ovp_tutorial._arrays import Array, Indices, Parameters
from ovp_tutorial._errors import UnusableHistoryError

from ..families.base import Family
from ..families.evidence import LogLikelihood
from ..predictive.points import WeightedPoints


class Localization(ABC):
    """A distribution over a family's unknown parameters."""

    #: The parameters that it covers.
    names: tuple[str, ...]
    #: The number of integrals that an update needs: 0 for a finite set of points.
    integrals: int
    #: About how many points one history needs, to size batches by.
    size: int
    #: The relative error that its points may leave in an order, beyond the solver's own.
    roughness = 0.0

    @abstractmethod
    def update(self, likelihood: LogLikelihood, count: int, halvings: int = 0) -> WeightedPoints:
        """Return points weighted by localization times likelihood, for ``count`` histories.

        Each further halving makes any quadrature twice as fine.
        """

    def check_family(self, family: Family) -> None:
        """Raise ``ValueError`` unless it is a localization of this family's unknown parameters."""
        family.by_name("localization", dict.fromkeys(self.names))

    def check(self, points: WeightedPoints) -> None:  # noqa: B027
        """Raise ``ValueError`` if updated points lie where they cannot be trusted."""


def no_data(rows: Indices, parameters: Parameters) -> Array:
    """The log-likelihood of an empty history, which leaves a localization as it is."""
    return np.zeros(rows.shape)


def updated(
    localization: Localization, likelihood: LogLikelihood, rows: Indices, halvings: int = 0
) -> WeightedPoints:
    """Return checked points for the given histories, which are renumbered from 0."""

    def renumbered(local: Indices, parameters: Parameters) -> Array:
        # The search visits parameters as far out as 1e100, where a likelihood may overflow.
        with np.errstate(all="ignore"):
            values = likelihood(rows[local], parameters)
        return np.where(values < np.inf, values, -np.inf)

    try:
        points = localization.update(renumbered, len(rows), halvings)
        if (impossible := np.isneginf(points.log_totals())).any():
            raise UnusableHistoryError(
                int(impossible.argmax()),
                "the data are impossible at every parameter in the localization",
            )
        localization.check(points)
    except UnusableHistoryError as error:
        raise UnusableHistoryError(int(rows[error.row]), str(error)) from None
    return points
