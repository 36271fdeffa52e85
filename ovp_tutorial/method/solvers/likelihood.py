"""Search for maximum likelihood estimates that have no formula."""

import numpy as np

from ovp_tutorial._arrays import Array, Indices, Parameters
from ovp_tutorial._errors import UnusableHistoryError

from ..families.base import Family
from ..families.evidence import LogLikelihood
from .golden_section import golden_section

# Logs of a positive parameter, or inverse hyperbolic sines of a real one.
_SCAN = np.linspace(-42.0, 42.0, 29)


def maximize_likelihood(
    family: Family, likelihood: LogLikelihood, count: int, known: Parameters
) -> dict[str, Array]:
    """Return all unknown parameters for ``count`` histories, given those that are ``known``.

    A known value of NaN marks a history that the family's formula does not cover.
    """
    estimates = {name: np.full(count, known.get(name, np.nan)) for name in family.unknown}
    rows = np.flatnonzero(np.isnan(list(estimates.values())).any(axis=0))
    if len(rows):
        held = {k: v[rows, None] for k, v in estimates.items() if not np.isnan(v[rows]).any()}
        for name, values in _search(family, likelihood, rows[:, None], held).items():
            estimates[name][rows] = values[:, 0]
    return estimates


def _search(
    family: Family, likelihood: LogLikelihood, rows: Indices, known: Parameters
) -> dict[str, Array]:
    """Bracket the peak by a scan, and close in by golden-section search.

    With two parameters, each trial of the first searches for the second.
    """

    def search(held: Parameters) -> tuple[dict[str, Array], Array]:
        name = next((name for name in family.unknown if name not in held), None)
        if name is None:
            with np.errstate(all="ignore"):
                values = likelihood(rows, held)
            return dict(held), np.where(np.isfinite(values), -values, np.inf)
        to_value = np.exp if family.domains[name] == "positive" else np.sinh

        def cost(position: Array) -> Array:
            return search({**held, name: to_value(position)})[1]

        peak = _SCAN[np.argmin([cost(np.full(rows.shape, spot)) for spot in _SCAN], axis=0)]
        step = _SCAN[1] - _SCAN[0]
        position = golden_section(cost, peak - step, peak + step, steps=44)
        return search({**held, name: to_value(position)})

    found, misfit = search(known)
    for name in found.keys() - known.keys():
        # A spread may shrink to nothing, as for a constant history, and still give an order.
        if (lost := np.isinf(misfit) | (np.abs(found[name]) > np.sinh(_SCAN[-1]))).any():
            raise UnusableHistoryError(
                int(rows[lost][0]), f"the likelihood has no maximum in {name}; OVP needs none"
            )
    return found
