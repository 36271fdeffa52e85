"""Bisection that interpolates where that is safe: Chandrupatla's method, for a batch.

scipy's ``find_root`` is the same method. Its bookkeeping took several times as long as our slopes.
"""

from collections.abc import Callable

import numpy as np

from ovp_tutorial._arrays import Array, Indices

#: A point for each problem, over the function's value there.
End = tuple[Array, Array]


def find_roots(
    rising: Callable[[Array, Indices], Array],
    low: End,
    high: End,
    *,
    relative: float = 0.0,
    absolute: float = 1e-100,
) -> Array:
    """Return where each function first reaches 0, or the nearer end if that is not between them.

    ``rising(points, rows)`` gives the values of the problems that are numbered ``rows``.
    """
    roots = np.where(low[1] >= 0, low[0], high[0])
    rows = np.flatnonzero((low[1] < 0) & (high[1] >= 0))
    # The newest point and the opposite one always have the root between them.
    newest, opposite = np.array(low)[:, rows], np.array(high)[:, rows]
    share = np.full(len(rows), 0.5)
    while len(rows):
        trial = newest[0] + share * (opposite[0] - newest[0])
        latest = np.array([trial, rising(trial, rows)])
        crossed = (latest[1] < 0) != (newest[1] < 0)
        opposite, dropped = np.where(crossed, [newest, opposite], [opposite, newest])
        newest = latest
        roots[rows] = np.where(np.abs(newest[1]) < np.abs(opposite[1]), trial, opposite[0])

        with np.errstate(all="ignore"):
            least = (relative * np.abs(trial) + absolute) / np.abs(opposite[0] - trial) / 2
            share = np.minimum(np.maximum(_next_share(newest, opposite, dropped), least), 1 - least)
        if not (wide := least < 0.5).all():
            rows, share = rows[wide], share[wide]
            newest, opposite = newest[:, wide], opposite[:, wide]
    return roots


def _next_share(newest: Array, opposite: Array, dropped: Array) -> Array:
    """Return how far across the bracket to look: by a parabola, or halfway if that bends back."""
    (a, fa), (b, fb), (c, fc) = newest, opposite, dropped
    place, height = (a - b) / (c - b), (fa - fb) / (fc - fb)
    is_safe = (height**2 < place) & ((1 - height) ** 2 < 1 - place)
    by_parabola = fa / (fb - fc) * (fc / (fb - fa) - (c - a) / (b - a) * fb / (fc - fa))
    return np.where(is_safe, by_parabola, 0.5)
