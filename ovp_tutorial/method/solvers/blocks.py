"""Histories are solved a block at a time, to bound memory."""

from ovp_tutorial._arrays import Indices

_BLOCK_POINTS = 200_000


def blocks_of(rows: Indices, points_each: float) -> list[Indices]:
    """Cut history numbers into blocks of about the same number of parameter points."""
    size = max(1, int(_BLOCK_POINTS / points_each))
    return [rows[start : start + size] for start in range(0, len(rows), size)]
