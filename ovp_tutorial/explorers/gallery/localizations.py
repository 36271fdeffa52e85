"""Two localizations, side by side."""

from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from ovp_tutorial._arrays import Array
from ovp_tutorial.method.localizations.beliefs import hedge
from ovp_tutorial.method.localizations.sample import weighted
from ovp_tutorial.method.policies.mean_rules import OperationalStatistics
from ovp_tutorial.method.policies.ovp import OVP, NoData

from ..description import (
    Axis,
    Button,
    Control,
    Description,
    Drag,
    Group,
    Panel,
    Scene,
    Series,
    lengths,
    steps,
)
from ..explorer import Explorer
from .shared import (
    FAMILY,
    OVP_COLOR,
    SECOND_COLOR,
    in_words,
    peak_one,
    percent,
    regrets,
    shop_at,
    stretches,
)

_THETAS = np.linspace(5, 45, 401)
#: A drawn localization has a height at each of these means, written as a letter from a to z.
_KNOTS = range(5, 46)
_FLOP_OR_HIT = "aaaabgpwzwpgbaaaaaaaaacgmqsqmgcaaaaaaaaaa"
#: The standard deviation of U[18, 22].
_UNIFORM_WIDTH = 2 / 3**0.5
_PAPER = {
    "N(20, 1)": ("normal", 1),
    "N(20, 2)": ("normal", 2),
    "U[18, 22]": ("uniform", _UNIFORM_WIDTH),
}
_COLORS = {"a": OVP_COLOR, "b": SECOND_COLOR}
_PARTS = ("shape", "centre", "width", "hedge", "drawing")


class _Side(NamedTuple):
    policy: OVP
    outline: tuple[Any, Array]
    regret: Array
    no_data_regret: Array
    code: str


def _belief(shape: str, centre: float, width: float, share: float) -> tuple[Any, str]:
    """Return the distribution of that shape, mean and standard deviation, and its code."""
    if shape == "normal":
        belief, code = stats.norm(centre, width), f"stats.norm({centre:g}, {width:g})"
    elif shape == "uniform":
        low, span = centre - width * 3**0.5, width * 12**0.5
        belief, code = stats.uniform(low, span), f"stats.uniform({low:g}, {span:g})"
    else:
        variance = np.log1p((width / centre) ** 2)
        sigma, median = np.sqrt(variance), centre * np.exp(-variance / 2)
        belief, code = (
            stats.lognorm(sigma, scale=median),
            f"stats.lognorm({sigma:g}, scale={median:g})",
        )
    if share:
        return hedge(belief, share / 100), f"ovp.hedge({code}, {share / 100:g})"
    return belief, code


@lru_cache(maxsize=64)
def _side(
    shape: str, centre: float, width: float, share: float, drawing: str, n: int, price: float
) -> _Side | None:
    outline: tuple[Any, Array]
    if shape == "drawn":
        heights = [ord(letter) - ord("a") for letter in drawing]
        if not any(heights):
            return None
        belief, outline = weighted(_KNOTS, heights), (_KNOTS, np.array(heights) / 25)
        code = f"ovp.weighted(range(5, 46), {heights})"
    else:
        belief, code = _belief(shape, centre, width, share)
        outline = _THETAS, peak_one(belief.logpdf(_THETAS))
    world = (shop_at(price), FAMILY, belief)
    policy, no_data = OVP(*world), NoData(*world)
    return _Side(policy, outline, regrets(policy, _THETAS, n), regrets(no_data, _THETAS, n), code)


def _scene(n: int, price: float, truth: float, twins: str, view: str, **values: Any) -> Scene:
    to_beat = float(regrets(OperationalStatistics(shop_at(price)), 1.0, n))
    curves: dict[str, Any] = {"yardstick": ([5, 45], to_beat), "yardstick dot": (truth, to_beat)}
    curves |= {f"truth {panel}": (truth, 0) for panel in range(3)}
    sides, figures = {}, []
    details = [
        f"Over true means from 5 to 45, operational statistics has a regret of {percent(to_beat)}."
    ]
    for key in "ab":
        shape, centre, width, *rest = (values[f"{part}_{key}"] for part in _PARTS)
        if (side := _side(shape, centre, width, *rest, n, price)) is None:
            figures.append(f"{key.upper()} not drawn yet")
            curves[f"prompt {key}"] = [5, 45], 0
            continue
        sides[key], here = side, float(regrets(side.policy, truth, n))
        curves |= {f"density {key}": side.outline, f"regret {key}": (_THETAS, side.regret)}
        curves[f"dot {key}"] = truth, here
        if shape != "drawn":
            curves[f"handle {key}"] = centre + width, np.interp(centre + width, *side.outline)
        if twins == "shown":
            curves[f"twin {key}"] = _THETAS, side.no_data_regret
        figures.append(f"{key.upper()} {percent(here)}")
        details.append(
            f"{key.upper()} has {percent(here)} at a true mean of {truth:g}, and beats operational "
            f"statistics {in_words(_THETAS, stretches(_THETAS, to_beat - side.regret))}."
        )
    rules = {key: side.regret for key, side in sides.items()}
    if len(rules) == 2 and np.array_equal(rules["a"], rules["b"]):
        rules = {"both": rules["a"]}
    wins = _wins(rules, to_beat)
    curves |= {f"wins {key}": (edges, 0) for key, edges in wins.items() if edges}
    names = {"a": "A", "b": "B", "both": "A, like B,", "yardstick": "operational statistics"}
    verdicts = (f"{names[key]} wins {in_words(_THETAS, edges)}" for key, edges in wins.items())
    details.append(f"Of these rules, {'; '.join(verdicts)}.")
    reading = (
        f"Regret at a true mean of {truth:g}: {', '.join(figures)}, "
        f"operational statistics {percent(to_beat)}."
    )
    return Scene(curves, reading, " ".join(details), _code(sides, n, price, truth))


def _wins(curves: dict[str, Array], to_beat: float) -> dict[str, list[float]]:
    """Return where each rule has the least regret."""
    rules = curves | {"yardstick": np.full(len(_THETAS), to_beat)}
    wins = {}
    for key, regret in rules.items():
        others = [other for name, other in rules.items() if name != key] or [regret + 1]
        wins[key] = stretches(_THETAS, np.min(others, axis=0) - regret)
    return wins


def _code(sides: dict[str, _Side], n: int, price: float, truth: float) -> str:
    beliefs = "".join(f'    "{key.upper()}": {side.code},\n' for key, side in sides.items())
    return f"""from scipy import stats
import ovp_tutorial as ovp

shop, family = ovp.Newsvendor(price={price:g}, cost=1), ovp.Exponential()
localizations = {{
{beliefs}}}
for name, localization in localizations.items():
    policy = ovp.OVP(shop, family, localization)
    print(name, ovp.evaluate(policy, shop, family, theta={truth:g}, n={n}).regret)"""


def _controls(key: str, usual_width: float) -> Group:
    shape, centre, width, share, drawing = (f"{part}_{key}" for part in _PARTS)
    side, drawn = key.upper(), (shape, "drawn")
    widths = sorted([*steps(0.5, 8, 0.05), _UNIFORM_WIDTH])
    controls = [
        Control(shape, "Shape", ("normal", "uniform", "lognormal", "drawn"), "normal"),
        Control(centre, "Centre", steps(10, 30, 0.1), 20, unless=drawn),
        Control(width, "Width", widths, usual_width, unless=drawn),
        Control(share, "Hedge, %", steps(0, 50, 0.5), 0, unless=drawn),
        Control(drawing, "", (), _FLOP_OR_HIT),
    ]
    buttons = [
        Button(name, {shape: kind, centre: 20, width: sd, share: 0})
        for name, (kind, sd) in _PAPER.items()
    ]
    buttons.append(Button(f"Draw {side} yourself", {shape: "drawn", drawing: "a" * len(_KNOTS)}))
    return Group(f"Localization {side}", controls, buttons, _COLORS[key])


def _panels(means: Axis, regret: Axis) -> list[Panel]:
    density = Axis("(density, peak = 1)", (0, 1), ends=(0, 1.05))
    strips = [
        Panel(
            f"Localization {key.upper()}",
            means,
            density,
            "strip",
            Drag(f"centre_{key}", f"width_{key}", f"drawing_{key}", _KNOTS),
        )
        for key in "ab"
    ]
    return [*strips, Panel("Regret", means, regret, "large", Drag("truth"))]


def _series() -> dict[str, Series]:
    yardstick = Series.of(2, "Operational statistics", label_at=0.05)
    series = {"wins yardstick": replace(yardstick, label="Both lose", mark="bands")}
    series["wins both"] = Series(2, "Both win", mark="bands")
    for strip, (key, color) in enumerate(_COLORS.items()):
        side, dashes = key.upper(), (4, 1.5) if strip else ()
        series |= {
            f"wins {key}": Series(2, f"{side} wins", color, mark="bands"),
            f"density {key}": Series(strip, f"Localization {side}", color, mark="area", label_at=0),
            f"prompt {key}": Series(strip, f"Draw {side} here", color, (2, 2), label_at=0.6),
            f"truth {strip}": Series(strip, "", mark="marker"),
            f"handle {key}": Series(strip, "", color, mark="handle"),
            f"regret {key}": Series(2, f"OVP, {side}", color, dashes, label_at=0.93),
            f"twin {key}": Series.of(
                2, "No data", label=f"No data, {side}", color=color, label_at=0.2
            ),
        }
    series |= {"yardstick": yardstick, "truth 2": Series(2, "Truth", mark="marker")}
    series["yardstick dot"] = replace(yardstick, label="", mark="dots")
    return series | {f"dot {k}": Series(2, "", color, mark="dots") for k, color in _COLORS.items()}


def compare_localizations() -> Explorer:
    """Compare two localizations by their regret at each true mean.

    A localization's centre is its mean and its width is its standard deviation, before it is hedged
    or cut at zero. Drag one to move it, drag its ring to widen it, or draw your own.
    """
    shop = [
        Control("truth", "True mean", steps(5, 45, 0.1), 20),
        Control("n", "Days, N", lengths(2, 300), 10),
        Control("price", "Price", steps(1.2, 10, 0.05), 2),
        Control("view", "Scale", ("log", "linear", "zoomed in"), "log"),
        Control("twins", "No data", ("hidden", "shown"), "hidden"),
    ]
    means = Axis("True mean θ (units)", range(5, 46, 5))
    in_logs = Axis("(%, log scale)", (0.001, 0.01, 0.1, 1, 10, 100, 1000), log=True, unit="%")
    views = {
        "linear": _panels(means, Axis("(%)", range(0, 41, 10), unit="%")),
        "zoomed in": _panels(
            replace(means, ticks=range(17, 25)), Axis("(%)", steps(0, 1.5, 0.5), unit="%")
        ),
    }
    groups = [_controls("a", 1), _controls("b", 6), Group("The shop and the view", shop)]
    title, panels = "Compare two localizations", _panels(means, in_logs)
    return Explorer(Description("localizations", title, groups, panels, _series(), _scene, views))
