"""Weights that would underflow, kept as their logs."""

import numpy as np

from ovp_tutorial._arrays import Array, Indices

#: A point this far below the total, in log weight, cannot move an order.
NEGLIGIBLE = 34.0


def log_totals(owner: Indices, log_values: Array, count: int) -> Array:
    """Return the log of the sum of ``exp(log_values)`` for each owner, without underflow."""
    top = np.full(count, -np.inf)
    np.maximum.at(top, owner, log_values)
    top[np.isinf(top)] = 0.0
    with np.errstate(divide="ignore"):
        return top + np.log(np.bincount(owner, np.exp(log_values - top[owner]), count))
