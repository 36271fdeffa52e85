"""A sample of parameters in which some points count for more than others."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ovp_tutorial._arrays import Array
from ovp_tutorial._checks import as_finite
from ovp_tutorial._labels import matched_together
from ovp_tutorial._reprs import call


@dataclass(frozen=True, repr=False, eq=False)
class WeightedSample:
    """Points and their shares, as :func:`weighted` returns them."""

    points: Array | dict[str, Array]
    weights: Array

    def __repr__(self) -> str:
        return call("weighted", self.points, self.weights)


def weighted(points: Any, weights: Any) -> WeightedSample:
    """Return the localization that gives each point a share in proportion to its weight.

    Use it for a localization drawn by hand, or to bring a learned one back from a file.

    Parameters
    ----------
    points
        Values of the one unknown parameter. For several, a dict or a frame of them by name.
    weights
        One for each point. None may be negative, and they need not add up to 1.

    Examples
    --------
    >>> shop = ovp.Newsvendor(price=2, cost=1)
    >>> mostly_quiet = ovp.weighted([10, 30], [3, 1])
    >>> round(ovp.OVP(shop, ovp.Exponential(), mostly_quiet)([12, 25]), 2)
    9.23
    """
    named = isinstance(points, Mapping) or hasattr(points, "columns")
    names = list(points) if named else []
    columns = {f"points[{name!r}]": points[name] for name in names} if named else {"points": points}
    given = matched_together({"weights": weights, **columns})
    shares = as_finite("weights", given.pop("weights"), signed=False)
    if shares.ndim != 1 or not shares.any():
        raise ValueError("weights must be a list of numbers, of which at least one is above 0")
    arrays = [np.array(as_finite(label, values)) for label, values in given.items()]
    for label, values in zip(given, arrays, strict=True):
        if values.shape != shares.shape:
            raise ValueError(
                f"{label} must have one value for each of the {len(shares):,} weights, got shape "
                f"{values.shape}"
            )
    kept = dict(zip(names, arrays, strict=True)) if named else arrays[0]
    return WeightedSample(kept, shares / shares.sum())
