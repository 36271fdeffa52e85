"""Where one rule is ahead of another, in figures and in words."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ovp_tutorial._checks import as_finite


class Stretches(NamedTuple):
    """The result of :func:`where_ahead`. Print it for the words."""

    #: The start and the end of each stretch.
    spans: list[tuple[float, float]]
    words: str

    def __repr__(self) -> str:
        return self.words


def where_ahead(thetas: ArrayLike, lead: ArrayLike) -> Stretches:
    """Return the stretches of rising ``thetas`` where ``lead`` is above 0. There may be none.

    Examples
    --------
    >>> from ovp_tutorial.experiments import where_ahead
    >>> where_ahead([10, 20, 30], [-1, 3, -3]), where_ahead([10, 20, 30], [-1, -2, -3])
    (from 12.5 to 25.0, nowhere)
    """
    thetas, lead = as_finite("thetas", thetas), as_finite("lead", lead)
    if thetas.ndim != 1 or thetas.shape != lead.shape or (np.diff(thetas) < 0).any():
        raise ValueError("thetas must be a rising list, and lead must have a value for each")
    ahead = lead > 0
    turns = np.flatnonzero(np.diff(ahead))
    shares = lead[turns] / (lead[turns] - lead[turns + 1])
    crossings = thetas[turns] + shares * np.diff(thetas)[turns]
    edges = np.concatenate([thetas[:1][ahead[:1]], crossings, thetas[-1:][ahead[-1:]]]).tolist()
    spans, words = list(zip(edges[::2], edges[1::2], strict=True)), []
    for low, high in spans:
        to_the_end = high == thetas[-1]
        if low == thetas[0]:
            words.append("throughout" if to_the_end else f"up to {amount(high)}")
        else:
            words.append(f"from {amount(low)} " + ("up" if to_the_end else f"to {amount(high)}"))
    return Stretches(spans, " and ".join(words) or "nowhere")


def amount(value: float) -> str:
    """Return a demand or an order with the digits that are worth reading, at any scale."""
    if 0 < abs(value) < 1:
        return f"{value:#.2g}"
    return f"{value:,.{1 if abs(value) < 1000 else 0}f}"
