"""The centre and the extent of a set of weights on a grid."""

from typing import NamedTuple

import numpy as np
from scipy import special

from ovp_tutorial._arrays import Array

from .grid import Grid
from .windows import Windows

# A bell has one part in a million beyond this many standard deviations.
_REACH = 5.0
# Two steps to a standard deviation show a bell. But a history that always sold out has a likelihood
# with a cliff, as sharp as a day's noise. Eight place that to a few percent of the bell's width.
_STEPS_PER_DEVIATION = (2, 8)


class Outline(NamedTuple):
    """The mean and the standard deviation of the position and, if there are rows, of the spread."""

    centre: Array
    deviation: Array

    @staticmethod
    def of(grid: Grid, weights: Array) -> "Outline":
        """Return the outline of weights. It is never narrower than the grid can show."""
        coordinates, shares = _coordinates(grid), weights / weights.sum()
        centre = coordinates @ shares
        steps = np.array([shares @ grid.widths, *np.diff(grid.chart.spreads)[:1]])
        variance = (coordinates - centre[:, None]) ** 2 @ shares
        return Outline(centre, np.sqrt(variance + (steps / 2) ** 2))

    def scores(self, grid: Grid) -> Array:
        """Return each point's coordinates in standard deviations from the centre."""
        return (_coordinates(grid) - self.centre[:, None]) / self.deviation[:, None]

    def windows(self, grid: Grid) -> Windows:
        """Return the windows that a grid needs to show a bell with this outline."""
        low, high = self.centre - _REACH * self.deviation, self.centre + _REACH * self.deviation
        spreads = grid.chart.spreads[:, None]
        rows = np.flatnonzero(((spreads >= low[1:]) & (spreads <= high[1:])).all(axis=1))
        first, last = np.clip([low[0], high[0]], *grid.chart.ends)
        widest, finest = self.deviation[0] / np.array(_STEPS_PER_DEVIATION)
        step = np.clip(
            grid.chart.noise(rows, self.centre[0] + 2 * self.deviation[0]) / 2, finest, widest
        )
        return Windows(rows, rows, np.full(len(rows), first), np.full(len(rows), last), step)

    def hedge(self, grid: Grid) -> Array:
        """Return weights that add up to 1 and fall off slowly, like a Cauchy density.

        However alike the siblings are, they reach a factor of e before they halve. Above the bell
        they also fall as one over the mean, as operational statistics' localization does. Without
        that, expected demand would be set by where the chart happens to end.
        """
        wider = self._replace(deviation=1 + self.deviation)
        above = np.maximum(grid.position - self.centre[0] - 2 * self.deviation[0], 0)
        log_density = -np.log1p(wider.scores(grid) ** 2).sum(axis=0) - above
        return special.softmax(np.log(grid.widths) + log_density)


def _coordinates(grid: Grid) -> Array:
    both = np.stack([grid.position, grid.chart.spreads[grid.row]])
    return both[: len(grid.chart.family.unknown)]
