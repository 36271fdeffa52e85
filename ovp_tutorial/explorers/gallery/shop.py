"""Run a shop for a day, or for a thousand, under three rules."""

from typing import Any

import numpy as np
from scipy import stats

from ovp_tutorial._arrays import Array
from ovp_tutorial.method.policies.ovp import OVP, NoData
from ovp_tutorial.method.policies.plug_in import PTO, Oracle

from ..description import Axis, Button, Control, Description, Group, Panel, Scene, Series, steps
from ..explorer import Explorer
from .shared import FAMILY, OVP_COLOR, shop_at

_DAYS = 10
_MOST_DRAWS = 5_000
_MOST_SHOWN = 80
# A running total is drawn at no more than this many points.
_MOST_POINTS = 250
_LABELS = {"PTO": "Data alone", "No data": "Belief alone", "OVP": "Both: OVP"}
_WORDS = {"PTO": "data alone", "No data": "belief alone", "OVP": "OVP"}


def _demands(luck: int, draws: int) -> Array:
    """Return ten days and a tomorrow for each draw, with mean 1, just as the page draws them."""
    mixed = np.arange(draws * (_DAYS + 1), dtype=np.uint32) + np.uint32(luck * 100_003)
    # This is MurmurHash3's last step, which turns a count into what passes for random bits.
    for shift, factor in ((16, 0x85EBCA6B), (13, 0xC2B2AE35), (16, 1)):
        mixed = (mixed ^ (mixed >> shift)) * np.uint32(factor)
    return -np.log((mixed + 0.5) / 2**32).reshape(draws, _DAYS + 1)


def _dollars(amount: float) -> str:
    return f"{'−' * (round(amount) < 0)}${abs(round(amount)):,}"


def _scene(truth: float, width: float, draws: int, luck: int) -> Scene:
    shop, belief = shop_at(), stats.norm(20, width)
    rules = {
        "Oracle": Oracle(shop, FAMILY, truth),
        "PTO": PTO(shop, FAMILY),
        "No data": NoData(shop, FAMILY, belief),
        "OVP": OVP(shop, FAMILY, belief),
    }
    demands = truth * _demands(luck, draws)
    histories, tomorrows = demands[:, :_DAYS], demands[:, _DAYS]
    orders = {name: np.asarray(rule(histories)) for name, rule in rules.items()}
    totals = {
        name: np.cumsum([0, *np.asarray(shop.profit(q, tomorrows))]) for name, q in orders.items()
    }
    shown = [*range(0, draws, -(-draws // _MOST_POINTS)), draws]
    curves: dict[str, Any] = {
        "days": (np.minimum(histories[-1], _MOST_SHOWN), len(rules)),
        "tomorrow": (min(tomorrows[-1], _MOST_SHOWN), 0),
    }
    curves |= {f"total {k}": (shown, (totals[k] - totals["Oracle"])[shown]) for k in rules}
    for row, name in zip((3, 2, 1), _LABELS, strict=True):
        curves[f"order {name}"] = [0, orders[name][-1]], row
    placed = ", ".join(f"{label} {orders[name][-1]:.1f}" for name, label in _WORDS.items())
    earned = ", ".join(f"{label} {_dollars(totals[name][-1])}" for name, label in _WORDS.items())
    today = f"The days average {histories[-1].mean():.1f}. Orders: {placed}."
    so_far = f"Profit after {draws:,} draw{'s' * (draws > 1)}: {earned}."
    best = f"Knowing the true mean would have earned {_dollars(totals['Oracle'][-1])} in all."
    rest = f"Tomorrow brings {tomorrows[-1]:.1f}. {best}"
    so_far += " That is the limit: start again." * (draws == _MOST_DRAWS)
    # The first few draws are about the orders, and the rest about the profits.
    first, second = (today, so_far) if draws < 100 else (so_far, today)
    return Scene(curves, first, f"{second} {rest}")


def play_the_shop() -> Explorer:
    """Draw ten days, see what each rule orders, and add up what the orders earn the next day."""
    buttons = [
        Button("Draw ten days", adds={"draws": 1}),
        Button("Draw 1,000 times", adds={"draws": 1000}),
        Button("Start again", {"draws": 1}, {"luck": 1}),
    ]
    counts = [
        Control("draws", "", range(1, _MOST_DRAWS + 1), 1),
        Control("luck", "", range(1, 5001), 1),
    ]
    world = [
        Control("truth", "True mean", steps(5, 45, 0.5), 25),
        Control("width", "Give or take", steps(1, 8, 0.1), 4, OVP_COLOR),
    ]
    groups = [
        Group("Loaves cost $1 and sell for $2", counts, buttons),
        Group("The shopkeeper believes in a mean of 20", world),
    ]
    loaves = Axis(
        f"Loaves (more than {_MOST_SHOWN} shows as {_MOST_SHOWN})", range(0, _MOST_SHOWN + 1, 20)
    )
    panels = [
        Panel("One draw", loaves, Axis("(ten days, three orders)", ends=(0, 4.8), rows=True)),
        Panel("Profit so far", Axis("Draws"), Axis("($, less the oracle's)")),
    ]
    series = {
        "days": Series(0, "Past demand", "#8C8C8C", mark="dots", label_at=0.1),
        "tomorrow": Series(0, "Tomorrow", mark="marker"),
        "total Oracle": Series.of(1, "Oracle", label="Oracle: knows the mean", label_at=0.3),
    }
    for name, label in _LABELS.items():
        series[f"order {name}"] = Series.of(0, name, label=label, mark="segments", label_at=0)
        series[f"total {name}"] = Series.of(1, name, label=label)
    return Explorer(Description("shop", "Play the shop", groups, panels, series, _scene))
