"""Several beliefs, scored against one spread of true parameters."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ovp_tutorial._checks import as_range
from ovp_tutorial.method.families.base import Family
from ovp_tutorial.method.problems.newsvendor import Newsvendor

from .arena import Arena


def scoreboard(
    beliefs: Mapping[Any, Any],
    truth: Any,
    *,
    shop: Newsvendor | None = None,
    family: Family | None = None,
    n: int = 10,
    over: tuple[float, float] | None = None,
) -> pd.DataFrame:
    """Return the average loss and the worst regret of OVP with each belief, and of a yardstick.

    The average loss is the share of the oracle's expected profit that is lost, over true parameters
    drawn from ``truth``. No rule has less than OVP with ``truth`` itself. The yardstick has no
    belief: it is operational statistics for exponential demand, and otherwise PTO.

    Parameters
    ----------
    beliefs
        Localizations of any form, by name.
    truth
        A localization too.
    shop, family, n
        By default the paper's: a price of 2, a cost of 1, exponential demand and ten days. The
        family has one unknown parameter. If the score is partly simulated, the table has a
        column more, with the standard error of the average.
    over
        The lowest and highest true parameter at which the worst regret is sought. By default
        they lie well beyond the middle of every belief, as 5 and 45 do for 20. The table's
        ``attrs["over"]`` holds them.

    Examples
    --------
    >>> from ovp_tutorial.experiments import scoreboard
    >>> beliefs = {"Sure": stats.norm(20, 1), "Vague": stats.norm(20, 6)}
    >>> scoreboard(beliefs, truth=stats.norm(20, 1))["average loss %"].round(2).tolist()
    [0.19, 1.82, 7.27]
    """
    arena = Arena(shop, family, n)
    rules = arena.rules_for(beliefs)
    low, high = arena.usual_range(beliefs.values()) if over is None else as_range("over", over)
    thetas, rows = arena.grid(low, high), {}
    for name, rule in rules.items():
        (loss, error), regret = arena.average_loss(rule, truth), arena.score(rule, thetas).regret
        # On a flat curve, rounding must not decide where the worst is.
        place = np.argmax(regret >= np.max(regret) - 1e-5)
        rows[name] = [loss, np.max(regret), thetas[place], error]
    columns = ["average loss %", "worst regret %", "worst at", "standard error"]
    table = pd.DataFrame.from_dict(rows, orient="index", columns=columns)
    if not table["standard error"].any():
        table = table.drop(columns="standard error")
    table.attrs["over"] = low, high
    return table
