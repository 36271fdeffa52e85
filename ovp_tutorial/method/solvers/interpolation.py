"""Evaluate a costly smooth function at many points, by solving at a few and interpolating."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from ovp_tutorial._arrays import Array

_DEGREE = 16
_NODES = chebyshev.chebpts2(_DEGREE + 1)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE)).T
_FEWEST_POINTS = 4 * len(_NODES)


def interpolate(function: Callable[[Array], Array], points: Array, *, tolerance: float) -> Array:
    """Return ``function(points)`` for points from 0 up, to a relative tolerance.

    The range of the logs is cut until a Chebyshev polynomial fits each piece, as its last
    coefficients show. A piece with too few points to repay the fit is computed directly.
    """
    values = np.full(len(points), np.nan)
    with np.errstate(divide="ignore"):
        logs = np.log(points)
    pieces = [np.flatnonzero(points > 0)]
    while pieces := [piece for piece in pieces if len(piece) >= _FEWEST_POINTS]:
        low, high = np.array([(logs[piece].min(), logs[piece].max()) for piece in pieces]).T
        centres, radii = (high + low) / 2, (high - low) / 2
        at_nodes = np.exp(centres[:, None] + radii[:, None] * _NODES)
        solved = function(at_nodes.ravel()).reshape(at_nodes.shape)
        unfitted = []
        for piece, centre, radius, known in zip(pieces, centres, radii, solved, strict=True):
            coefficients = known @ _TO_COEFFICIENTS
            offsets = logs[piece] - centre
            error, allowed = np.abs(coefficients[-3:]).max(), tolerance * known.min()
            if error <= allowed:
                values[piece] = chebyshev.chebval(offsets / (radius or 1.0), coefficients)
            elif radius > 1e-12:
                # Each round has a fixed cost, so a fit that is far off is cut finer at once.
                cuts = 8 if error > 1e5 * allowed else 3 if error > 100 * allowed else 2
                part = np.clip(((offsets / radius + 1) * cuts / 2).astype(int), 0, cuts - 1)
                unfitted += [piece[part == number] for number in range(cuts)]
        pieces = unfitted
    if (rest := np.isnan(values)).any():
        distinct, again = np.unique(points[rest], return_inverse=True)
        values[rest] = function(distinct)[again]
    return values
