"""How the planner would have done on a shop's own past."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ovp_tutorial._arrays import Array
from ovp_tutorial._checks import as_count
from ovp_tutorial._reprs import ShowsItsArguments
from ovp_tutorial.method.problems.newsvendor import Newsvendor

from ..backtesting.backtest import Replayable, backtest
from ..backtesting.backtest_result import Backtest
from ..tables.demand_table import as_demand_table
from .plan import driver_names, plan_orders
from .simple_rules import simple_orders
from .stage1_panel.calendar import calendar_of
from .stage1_panel.drivers import usual_where_unknown
from .stage1_panel.panel import incomplete

_PLAN = "Plan"
_SAME_WEEKDAY = "same 10 weekdays"
#: An item is scored once it has this many records.
_FEWEST = 7
_MOST_ITEMS = 300


class Planner(Replayable, ShowsItsArguments):
    """:func:`plan_orders` as a policy for :func:`backtest`.

    Each morning it is planned afresh from all earlier rows, with their sell-outs, and from that
    morning's drivers. A driver that is missing that morning, or is a word not seen before, is
    taken as usual. It takes its prices from the backtest.

    Examples
    --------
    >>> sales, shop = ovp.load_yaz(), ovp.Newsvendor(price=4, cost=1)
    >>> ovp.backtest({"Plan": ovp.Planner()}, shop, sales, n=10, start=755).orders.shape
    (35, 1)
    """

    def __init__(self, drivers: str | Sequence[str] = ()) -> None:
        self.drivers = driver_names(drivers)

    def orders(self, past: pd.DataFrame, ahead: pd.DataFrame, shop: Any) -> Array:
        # One new holiday must not end the replay. A column that is not there is refused below.
        recorded = [name for name in self.drivers if name in past and name in ahead]
        ahead = ahead.assign(**{name: usual_where_unknown(name, past, ahead) for name in recorded})
        plan = plan_orders(past, shop, ahead=ahead, drivers=self.drivers)
        return plan.table["order"].to_numpy(dtype=float)


@dataclass(frozen=True, repr=False)
class Check:
    """The result of :func:`check_plan`. Print it for the verdict."""

    verdict: str
    #: The simple rule that did best, in hindsight.
    rival: str
    #: What the plan earned beyond that rule, per period and for all the items scored together:
    #: ``mean``, and the ``low`` and ``high`` ends of its 95% interval.
    saving: pd.Series
    #: All the orders. The plan's are in the column "Plan".
    backtest: Backtest

    def __repr__(self) -> str:
        return self.verdict


def check_plan(
    demand: pd.DataFrame,
    shop: Newsvendor | Mapping[Any, Newsvendor],
    *,
    drivers: str | Sequence[str] = (),
    periods: int = 60,
    every: int = 1,
) -> Check:
    """Replay :func:`plan_orders` on your own past, against the best of the simple rules.

    Those order a quantile of the last 10 or 28 records or, for daily data, of the last 10 of the
    same weekday. Each is tried with all four of :func:`saa_variants`' ways to take a quantile.
    The last ``periods`` periods are scored, or with ``every`` as many that are so far apart. Of a
    large shop, 300 items are.

    Examples
    --------
    >>> check = ovp.check_plan(ovp.load_yaz(), ovp.Newsvendor(price=4, cost=1), periods=10)
    >>> list(check.saving.index)
    ['mean', 'low', 'high']
    """
    planner, periods, every = (
        Planner(drivers),
        as_count("periods", periods),
        as_count("every", every),
    )
    if not isinstance(demand, pd.DataFrame):
        raise TypeError(
            f"demand must be a frame, as read_demand returns, got a {type(demand).__name__}"
        )
    table = as_demand_table(demand)
    if (partial := incomplete(demand)).any():
        demand = demand[~partial]
        table = as_demand_table(demand)
    if len(table.items) > _MOST_ITEMS:
        names = table.items[np.argsort(table.items.astype(str))]
        chosen = names[np.linspace(0, len(names) - 1, _MOST_ITEMS).astype(int)]
        demand = demand[demand["item"].isin(chosen)]
        table = as_demand_table(demand)
    scorable = np.flatnonzero((np.cumsum(~np.isnan(table.demand), axis=1) > _FEWEST).any(axis=0))
    scored = scorable[::-every][:periods]
    if len(scored) < 8:
        raise ValueError(
            f"too few periods to tell: it takes {_FEWEST} to start from and 8 to score, and "
            f"{len(scored)} could be scored"
        )
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Some of the periods scored sold out")
        ours = backtest({_PLAN: planner}, shop, demand, _FEWEST, start=int(scored[-1]), every=every)
    cases = ours.demand.index
    rivals = simple_orders(demand, shop, cases)
    race = Backtest(ours.shop, ours.demand, pd.concat([ours.orders, rivals], axis=1))
    rows = table.items.get_indexer(cases.get_level_values("item"))
    columns = table.periods.get_indexer(cases.get_level_values("period"))
    rival, sold_out = (
        race.cheapest(list(rivals.columns)),
        float(table.censored[rows, columns].mean()),
    )
    unit = calendar_of(table.periods).pace.unit
    return Check(
        _verdict(race, list(rivals.columns), unit, sold_out), rival, race.saving(_PLAN, rival), race
    )


def _verdict(race: Backtest, rivals: list[str], unit: str, sold_out: float) -> str:
    best = race.cheapest(rivals)
    mean, low, high = race.saving(_PLAN, best)
    wins = all(race.saving(_PLAN, rival)["low"] > 0 for rival in rivals)
    # A shopkeeper need not hear which way of taking a quantile it was.
    days = best.partition(" (")[0]
    days = "last 10 of the same weekday" if days == _SAME_WEEKDAY else f"{days} {unit}s"
    finding = (
        "The plan beats"
        if wins
        else "The plan loses to"
        if high < 0
        else "These data cannot tell the plan from"
    )
    items, periods = (race.demand.index.unique(level).size for level in ("item", "period"))
    sentences = [
        f"{finding} the best simple rule, a quantile of the {days}.",
        f"Over {periods:,} {unit}s and {items:,} item{'s' * (items > 1)} it would have earned "
        f"{abs(mean):,.2f} {'more' if mean >= 0 else 'less'} a {unit} "
        f"(95% interval {low:+,.2f} to {high:+,.2f}).",
    ]
    if sold_out:
        sentences.append(
            f"{sold_out:.0%} of these cases sold out and were scored on their sales, which counts "
            "against the rule that orders more."
        )
    return " ".join(sentences)
