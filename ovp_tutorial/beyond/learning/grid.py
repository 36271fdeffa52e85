"""Points on a chart: coarse everywhere, and as fine as each window asks."""

from typing import NamedTuple

import numpy as np

from ovp_tutorial._arrays import Array, Indices
from ovp_tutorial.method.families.evidence import LogLikelihood

from .chart import COARSE_STEP, Chart
from .windows import Windows, log_likelihoods

# Rows are laid end to end on one line, this far apart, so that a single number places a point.
# The log of any demand is within half of it.
_ROW_LENGTH = 2048.0
# Enough for thousands of steady siblings. Beyond it, the finest steps are widened.
_MOST_POINTS = 50_000
# Points in one row of a table of likelihoods: about as many as the smallest window has.
_BATCH = 16


class Samples(NamedTuple):
    """The points at which some histories' likelihoods were taken."""

    owner: Indices
    place: Array
    #: The log of the likelihood times the stretch of its row that the point stands for.
    log_mass: Array


class Grid:
    """Parameter points, each of which stands for a stretch of its row."""

    def __init__(self, chart: Chart, *wanted: Windows) -> None:
        self.chart = chart
        rows = np.arange(len(chart.spreads))
        widest = COARSE_STEP
        if len(rows) == 1:
            # One row is cheap enough to be fine throughout, so a saved copy serves unlike items.
            widest = max(np.median(wanted[0].step) / 4, COARSE_STEP / 32)
        low, high, step = (np.full(len(rows), value) for value in (*chart.ends, widest))
        coarse = Windows(rows, rows, low, high, step)
        windows = Windows._make(map(np.concatenate, zip(coarse, *wanted, strict=True)))
        #: Where the points lie on the line of rows, in rising order.
        self.places = np.unique(_lattice(windows)[1])
        while len(self.places) > _MOST_POINTS:
            windows = windows._replace(step=np.maximum(windows.step, 2 * windows.step.min()))
            self.places = np.unique(_lattice(windows)[1])
        self.row, self.position = row_and_position(self.places)
        self.widths = _widths(self.row, self.places)

    def sample(self, likelihood: LogLikelihood, windows: Windows) -> Samples:
        """Take each likelihood at the grid's points within its windows.

        A history that the grid was not laid for gets whatever further points it needs.
        """
        start = _ROW_LENGTH * windows.row
        first = np.searchsorted(self.places, start + windows.low, side="left")
        beyond = np.searchsorted(self.places, start + windows.high, side="right")
        window, index = _ranges(first, beyond)
        own_window, own_place = _lattice(windows)
        lacking = self.places[self.nearest(own_place)] != own_place
        window = np.concatenate([window, own_window[lacking]])
        place = np.concatenate([self.places[index], own_place[lacking]])
        order = np.lexsort((place, window))
        window, place = window[order], place[order]

        values = self._log_likelihoods(likelihood, windows, window, place)
        return Samples(windows.owner[window], place, values + np.log(_widths(window, place)))

    def _log_likelihoods(
        self, likelihood: LogLikelihood, windows: Windows, window: Indices, place: Array
    ) -> Array:
        # A family's costliest terms are the same along a window, so its points go in as rows.
        sizes = np.bincount(window)
        _, rank = _ranges(np.zeros_like(sizes), sizes)
        column = rank % _BATCH
        line, heads = np.cumsum(column == 0) - 1, window[column == 0, None]
        table = np.repeat(windows.low[heads], _BATCH, axis=1)
        table[line, column] = row_and_position(place)[1]
        values = log_likelihoods(
            self.chart, likelihood, windows.owner[heads], windows.row[heads], table
        )
        return values[line, column]

    def nearest(self, places: Array) -> Indices:
        """Return the number of the point that stands for each place."""
        return np.searchsorted((self.places[1:] + self.places[:-1]) / 2, places)


def row_and_position(places: Array) -> tuple[Indices, Array]:
    """Return the coordinates of places on the line of rows."""
    row = np.round(places / _ROW_LENGTH)
    return row.astype(np.intp), places - _ROW_LENGTH * row


def _lattice(windows: Windows) -> tuple[Indices, Array]:
    """Return the window and the place of evenly spaced points across each window.

    Steps are rounded down to a power of two, so that overlapping windows share their points.
    """
    step = np.minimum(2 ** np.floor(np.log2(windows.step)), COARSE_STEP)
    first, last = np.ceil(windows.low / step), np.floor(windows.high / step)
    window, multiple = _ranges(first.astype(np.intp), last.astype(np.intp) + 1)
    return window, _ROW_LENGTH * windows.row[window] + step[window] * multiple


def _ranges(starts: Indices, stops: Indices) -> tuple[Indices, Indices]:
    """Return ``range(start, stop)`` for each pair, end to end, after the number of each pair."""
    lengths = stops - starts
    pair = np.repeat(np.arange(len(starts)), lengths)
    return pair, np.arange(lengths.sum()) + (stops - np.cumsum(lengths))[pair]


def _widths(group: Indices, places: Array) -> Array:
    """Return the trapezoid rule's weights, for places that rise within each group."""
    gaps = np.where(np.diff(group) == 0, np.diff(places), 0.0)
    return (np.append(gaps, 0) + np.append(0, gaps)) / 2
