"""Step 1: how much busier than usual each period is, for its weekday, season and drivers.

Demand has the mean level * exposure, and the log of the exposure is linear in some features.
Each item has its own effects, and their localization is a Student's t learned from the siblings.
"""

from typing import NamedTuple

import numpy as np

from ovp_tutorial._arrays import Array

from ..stage1_panel.calendar import DAILY, MONTHLY, WEEKLY, Pace
from ..stage1_panel.panel import Panel
from ..sums import around, discount

#: For each kind of feature, in logs: how large its effect may be in a shop that we know nothing
#: about, and how much it may differ between that shop's items.
_WEEKDAY, _DRIVER, _MONTH, _WAVE = (0.3, 0.07), (0.2, 0.05), (0.1, 0.035), (0.06, 0.035)
_SEASON, _GROWTH = (0.2, 0.035), (0.08, 0.02)
#: Demand is often proportional to a month's length, which is an effect of 1.
_MONTH_LENGTH = (1.0, 0.1)
#: It takes this many years to tell a season from a trend.
_YEARS_FOR_SEASON = 1.5
#: Our guess at how items differ counts as much as this many siblings.
_GUESS = 6
#: The t's degrees of freedom. Its heavy tails let an odd item keep effects of its own.
_TAILS = 4
#: A residual beyond this many standard deviations pulls on the effects no harder.
_FURTHEST = 2


class Features(NamedTuple):
    #: By item, period and feature.
    values: Array
    #: For each feature, the likely size of the common effect and of an item's departure from it.
    common: Array
    own: Array


class EffectsPrior(NamedTuple):
    """The localization of an item's effects."""

    mean: Array
    covariance: Array


def features_of(panel: Panel) -> Features:
    pace, dates = panel.calendar.pace, panel.calendar.dates(panel.steps)
    columns: list[tuple[Array, tuple[float, float]]] = []
    if dates is not None:
        seasonal = (dates[panel.past - 1] - dates[0]).days >= 365 * _YEARS_FOR_SEASON
        if pace is DAILY:
            columns += [(np.asarray(dates.day_of_week == day), _WEEKDAY) for day in range(7)]
        angle = 2 * np.pi * dates.day_of_year.to_numpy() / 365.25
        if seasonal and pace in (DAILY, WEEKLY):
            for k in (1, 2):
                size = (_WAVE[0] / k, _WAVE[1] / k)
                columns += [(np.sin(k * angle), size), (np.cos(k * angle), size)]
        elif seasonal and panel.calendar.kind != "day" and panel.calendar.step < 12:
            columns += [(np.asarray(dates.month == m), _MONTH) for m in np.unique(dates.month)]
            # Neighbouring months are alike, which lets a strong season through.
            columns += [(np.sin(angle), _SEASON), (np.cos(angle), _SEASON)]
            # Growth would otherwise pass for a season. It is followed three years back, and levels
            # off within about a year ahead.
            years = (dates - dates[panel.past - 1]).days.to_numpy() / 365.25
            columns.append((np.where(years > 0, np.tanh(years), years.clip(min=-3)), _GROWTH))
        elif pace is MONTHLY:
            columns.append((np.log(dates.days_in_month.to_numpy() / 30.4), _MONTH_LENGTH))
    columns += [(np.nan_to_num(table), _DRIVER) for table in panel.drivers]
    values = np.empty((*panel.sales.shape, len(columns)))
    for place, (column, _) in enumerate(columns):
        values[..., place] = column
    return Features(values, *np.reshape([sizes for _, sizes in columns], (-1, 2)).T)


class Effects:
    """Each item's effects, improved a step at a time. Without a prior, it learns one as it goes."""

    def __init__(self, features: Features, pace: Pace, prior: EffectsPrior | None) -> None:
        self._features, self._pace, self._learning = features, pace, prior is None
        items, _, count = features.values.shape
        self.prior = prior or EffectsPrior(np.zeros(count), np.diag(4 * features.own**2))
        self._effects = np.zeros((items, count)) + self.prior.mean
        #: A part of the exposure that is taken as known.
        self.offset: Array | float = 1.0
        self._oddness = np.ones((items, 1, 1))
        self._contrasts: Array | None = None
        self._doubt: np.ndarray = np.zeros((items, count, count))

    def exposure(self) -> Array:
        logs = _times(self._features.values, self._effects)
        return np.exp(logs.clip(-5, 5)) * self.offset

    def doubt(self, past: int) -> Array:
        """Return the variance of each coming period's log exposure, against the recent past's."""
        values = self._features.values
        recent = values[:, max(past - int(2 * self._pace.steady), 0) : past]
        apart = values[:, past:] - recent.mean(axis=1, keepdims=True)
        return np.sum(apart @ self._doubt * apart, axis=2)

    def improve(
        self, counts: Array, weights: Array, means: Array, dispersion: Array, *, afresh: bool
    ) -> None:
        """Take one Newton step on the past. ``afresh`` says that the weights have changed much."""
        if not self._effects.size:
            return
        past = counts.shape[1]
        precision = weights * means / (1 + dispersion * means)
        if afresh or self._contrasts is None:
            # The level absorbs whatever changes slowly, so only nearby contrasts count.
            values, steady = self._features.values[:, :past], self._pace.steady
            nearby = around(precision[..., None] * values, steady)
            self._contrasts = values - nearby / (around(precision, steady)[..., None] + 1e-12)
        recency = discount(self._pace.drift) ** np.arange(past)[::-1]
        weighted = (self._contrasts * (precision * recency)[..., None]).transpose(0, 2, 1)
        reach = _FURTHEST * np.sqrt(1 / means + dispersion)
        residuals = np.clip(counts / means - 1, -reach, np.minimum(reach + 2 / means, 20))
        information = weighted @ self._contrasts
        evidence = _times(weighted, residuals) + _times(information, self._effects)
        for _ in range(4):
            effects = self._combine(information, evidence)
        self._effects += np.clip(effects - self._effects, -1, 1)

    def _combine(self, information: Array, evidence: Array) -> Array:
        """Return the effects that weigh each item's evidence against the prior: one step of EM."""
        mean, covariance = self.prior
        pull = np.linalg.inv(covariance) / self._oddness
        doubt = np.linalg.inv(information + pull)
        self._doubt = doubt
        if self._learning:
            vague = np.diag(self._features.common**-2.0)
            pooled = (pull - pull @ doubt @ pull).sum(axis=0) + vague
            mean = np.linalg.solve(pooled, _times(pull @ doubt, evidence).sum(axis=0))
            # Doubt about the common effects reaches an item as far as it leans on them.
            self._doubt = doubt + doubt @ pull @ np.linalg.inv(pooled) @ pull @ doubt
        effects = _times(doubt, evidence + pull @ mean)
        apart = effects - mean
        scatter = apart[:, :, None] * apart[:, None, :] + doubt
        if self._learning:
            guess = _GUESS * np.diag(self._features.own**2)
            covariance = ((scatter / self._oddness).sum(axis=0) + guess) / (len(apart) + _GUESS)
            self.prior = EffectsPrior(mean, covariance)
        distance = (scatter * np.linalg.inv(covariance)).sum(axis=(1, 2), keepdims=True)
        self._oddness = (_TAILS + distance) / (_TAILS + len(mean))
        return effects


def _times(matrices: np.ndarray, vectors: Array) -> Array:
    return (matrices @ vectors[..., None])[..., 0]
