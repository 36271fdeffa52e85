"""Find where a likelihood lives: in which rows of a chart, and between which positions."""

from typing import NamedTuple

import numpy as np

from ovp_tutorial._arrays import Array, Indices
from ovp_tutorial._errors import UnusableHistoryError
from ovp_tutorial.method.families.evidence import LogLikelihood

from .chart import Chart

# A window ends where the log-likelihood is this far below its peak, at 7 standard deviations. That
# leaves room for a localization which favours the window's edge ten-thousandfold.
_DEPTH = 24.0
# So this many steps across a window are at most a standard deviation or so each, and a sum over
# such steps has a bell curve's area to five digits.
_STEPS = 14
_PROBES = np.linspace(0, 1, 17)
# Probes in all rows together, for a likelihood that is 0 nearly everywhere.
_SEARCHES = 2**14
# Positions are logs, so this is a relative accuracy.
_NARROWEST = 1e-8
# Stands in for the log of 0, which cannot be subtracted from itself.
_IMPOSSIBLE = -1e300


class Windows(NamedTuple):
    """Stretches of a chart's rows, each with the step that it has to be summed in."""

    owner: Indices
    row: Indices
    low: Array
    high: Array
    step: Array


def find_windows(chart: Chart, likelihood: LogLikelihood, count: int) -> Windows:
    """Return the windows of ``count`` histories, by zooming in on each row's peak."""
    owner, row = np.divmod(np.arange(count * len(chart.spreads)), len(chart.spreads))
    low, high = (np.full(len(row), end) for end in chart.ends)
    peak, zooming, searched = np.empty(len(row)), np.arange(len(row)), False
    while len(zooming):
        width = high[zooming] - low[zooming]
        probes = low[zooming, None] + width[:, None] * _PROBES
        values = log_likelihoods(
            chart, likelihood, owner[zooming, None], row[zooming, None], probes
        )
        peak[zooming] = values.max(axis=1)
        low[zooming], high[zooming] = _around_peak(probes, values)
        floor = peak.reshape(count, -1).max(axis=1)[owner] - _DEPTH
        closing_in = (high[zooming] - low[zooming] < width / 2) & (width > _NARROWEST)
        zooming = zooming[closing_in & (_ceiling(values) >= floor[zooming])]
        if not searched and (blind := np.flatnonzero(peak == _IMPOSSIBLE)).size:
            low[blind], high[blind] = _search(chart, likelihood, owner[blind], row[blind])
            zooming = np.union1d(zooming, blind)
        searched = True
    if (lost := floor <= _IMPOSSIBLE).any():
        raise UnusableHistoryError(
            int(owner[lost][0]), "no parameter could be found at which the data are possible"
        )
    kept = peak >= floor
    return Windows(owner[kept], row[kept], low[kept], high[kept], (high - low)[kept] / _STEPS)


def log_likelihoods(
    chart: Chart, likelihood: LogLikelihood, owner: Indices, row: Indices, positions: Array
) -> Array:
    """Return a finite value at each of a table of positions, given a column of owners and rows."""
    with np.errstate(all="ignore"):
        values = likelihood(owner, chart.parameters(row, positions))
    return np.broadcast_to(np.where(np.isfinite(values), values, _IMPOSSIBLE), positions.shape)


def _search(chart: Chart, likelihood: LogLikelihood, owner: Indices, row: Indices) -> Array:
    """Return ends around a possible position, in rows where the first probes met none.

    That happens when a family's demand has bounds, so that a history rules out most positions.
    """
    ends = np.empty((2, len(row)))
    probes = np.linspace(*chart.ends, _SEARCHES // len(chart.spreads))[None]
    for index in range(len(row)):
        values = log_likelihoods(
            chart, likelihood, owner[[index], None], row[[index], None], probes
        )
        ends[:, [index]] = _around_peak(probes, values)
    return ends


def _around_peak(probes: Array, values: Array) -> tuple[Array, Array]:
    """Return the nearest probe on either side of those that are near the highest."""
    near = values >= values.max(axis=1, keepdims=True) - _DEPTH
    rows, last = np.arange(len(values)), probes.shape[1] - 1
    before, after = near.argmax(axis=1) - 1, last - near[:, ::-1].argmax(axis=1) + 1
    return probes[rows, np.maximum(before, 0)], probes[rows, np.minimum(after, last)]


def _ceiling(values: Array) -> Array:
    """Return the most that a concave function can reach between the probes."""
    rows, best = np.arange(len(values)), np.clip(values.argmax(axis=1), 1, len(_PROBES) - 2)
    climb = values[rows, best] - np.minimum(values[rows, best - 1], values[rows, best + 1])
    return values.max(axis=1) + climb
