"""Restate a reader's convex program in numbers near 1, before a solver sees it.

A solver's tolerances are absolute, and cvxpy gives each nonlinear term a variable of that term's
own size. So it is not enough to rescale the orders: every term has to be rescaled from within.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from ovp_tutorial._arrays import Array, Mask
from ovp_tutorial.method.solvers.conic import refuse_unsolvable, solve_program

#: Maps a cvxpy vector of orders to a cost and a list of constraints.
Program = Callable[[Any], tuple[Any, list[Any]]]

# Whole orders cannot be rescaled, so terms are made this large instead, or as large as the orders.
# Then a single unit still shows above a solver's tolerance.
_LARGEST_WHOLE = 1e6
_TRIALS = 4
# A solver is good to eight digits of the whole cost.
_LEAST_STAKE = 1e-7


def minimize_in_any_unit(program: Program, typical: Array, whole: Mask) -> Array:
    """Return the best orders from 0 up, given a rough size for each and which are whole."""
    import cvxpy as cp

    size = float(np.clip(typical[whole].max(initial=1), 1, _LARGEST_WHOLE))
    units = np.where(whole, 1.0, typical / size)
    variables = [cp.Variable(nonneg=True, integer=bool(each)) for each in whole]
    orders = cp.hstack([unit * each for unit, each in zip(units, variables, strict=True)])
    cost, constraints = program(orders)
    # The last constraint keeps an order that the cost leaves out in the program.
    stated = cp.Problem(cp.Minimize(cost), [*constraints, cp.hstack(variables) >= 0])
    refuse_unsolvable(stated)
    factors = np.random.default_rng(0).uniform(0.5, 1.5, (len(variables), _TRIALS))
    trials = np.where(whole, np.ceil(typical), size)[:, None] * factors
    scaler = _Scaler({each.id: row for each, row in zip(variables, trials, strict=True)}, size)
    limits = [scaler.constraint(limit) for limit in stated.constraints]
    stakes = scaler.stakes(cost)
    least, most = (stakes[stakes > 0].min(), stakes.max()) if stakes.any() else (1.0, 1.0)
    money = np.sqrt(least * most) / size
    best = money * solve_program(cp.Problem(cp.Minimize(scaler.term(cost) / money), limits))
    if least < _LEAST_STAKE * min(most, abs(best)):
        raise ValueError(
            f"product {np.argmax(stakes == least)} moves the cost {most / least:.0e} times less "
            "than the others, which a solver cannot see; order it by itself"
        )
    found = np.maximum(np.asarray(orders.value), 0.0)
    return np.where(whole, np.round(found), found)


class _Scaler:
    """Rewrites expressions as equal ones, whose terms are near ``size`` at the usual orders."""

    def __init__(self, trials: dict[int, Array], size: float) -> None:
        self._trials, self._size = trials, size

    def stakes(self, cost: Any) -> Array:
        """Return how much each order moves the cost. A fixed part of the cost moves no order."""
        changes = np.array([np.ptp(self._tried(cost, moving=each)) for each in self._trials])
        changes = np.nan_to_num(changes, posinf=0.0)
        return np.where(changes > 1e-14 * changes.max(), changes, 0.0)

    def constraint(self, constraint: Any) -> Any:
        import cvxpy as cp

        if not isinstance(constraint, cp.constraints.Inequality | cp.constraints.Equality):
            return constraint
        # Each row by itself, since one may be in dollars and the next in tons.
        factor = self._size / np.maximum(*map(self._sizes, constraint.args)).clip(min=1e-100)
        sides = (cp.multiply(factor, self.term(side)) for side in constraint.args)
        return type(constraint)(*sides)

    def term(self, term: Any) -> Any:
        import cvxpy as cp

        if not term.args or term.is_constant():
            return term
        inner, kind = [self.term(each) for each in term.args], _kinds().get(type(term))
        if kind is None:
            return term.copy(inner)
        units = [np.mean(self._sizes(each)) / self._size for each in term.args]
        unit = (max(units) if kind == "linear" else units[0]) or 1.0
        if kind == "linear":
            return unit * term.copy([each / unit for each in inner])
        if kind == "power":
            return unit ** float(term.p.value) * term.copy([inner[0] / unit])
        if kind == "form":
            return (
                unit**2
                * units[1]
                * term.copy([inner[0] / unit, cp.Constant(inner[1].value / units[1])])
            )
        if kind == "ratio":
            return unit**2 / units[1] * term.copy([inner[0] / unit, inner[1] / units[1]])
        if kind == "huber":
            return unit**2 * cp.huber(inner[0] / unit, term.M.value / unit)
        return cp.log(inner[0] / unit) + np.log(unit)

    def _sizes(self, term: Any) -> Array:
        return np.nan_to_num(np.abs(self._tried(term)), posinf=0.0).max(axis=0)

    def _tried(self, term: Any, moving: int | None = None) -> Array:
        """Return a term's values at a few orders. At just one, it might be 0 by chance."""
        values = []
        for trial in range(_TRIALS):
            for variable in term.variables():
                # A variable of the reader's own has no usual size.
                tried = self._trials.get(variable.id, np.ones(_TRIALS))
                value = tried[trial if moving in (None, variable.id) else 0]
                variable.save_value(np.full(variable.shape, value))
            with np.errstate(all="ignore"):
                values.append(term.value)
        for variable in term.variables():
            variable.save_value(None)
        return np.array(values, dtype=float)


@cache
def _kinds() -> dict[type, str]:
    """Return how each of cvxpy's atoms grows with its arguments. Any other is left as it is."""
    import cvxpy as cp

    x = cp.Variable(3)
    linear = [cp.abs(x), cp.maximum(x, 0), cp.minimum(x, 0), cp.max(x), cp.min(x), cp.geo_mean(x)]
    linear += [cp.norm1(x), cp.norm_inf(x), cp.pnorm(x, 2), cp.pnorm(x, 3), cp.sum_largest(x, 2)]
    return dict.fromkeys(map(type, linear), "linear") | {
        type(cp.power(x, 3)): "power",
        type(cp.quad_form(x, np.eye(3))): "form",
        type(cp.quad_over_lin(x, 1)): "ratio",
        type(cp.huber(x)): "huber",
        type(cp.log(x)): "log",
    }
