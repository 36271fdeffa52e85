"""OVP that learns its localization from the very table that it orders for."""

import numpy as np
from numpy.typing import ArrayLike

from ovp_tutorial._arrays import Array
from ovp_tutorial._reprs import ShowsItsArguments
from ovp_tutorial.method.families.base import Family, as_family
from ovp_tutorial.method.policies.ovp import OVP
from ovp_tutorial.method.problems.base import Problem, as_problem

from .learned import LearnedLocalization, learn_localization
from .table import as_table


class RelearnedOVP(ShowsItsArguments):
    """Learn a localization from a table of sibling histories, and order for each of them.

    Unlike a :class:`Policy`, its order for one history depends on the others. It is meant for
    :func:`backtest`, which hands it each day's table of past demands and nothing later.

    Learning takes most of its time, and never reads the prices. To race several prices, give the
    policies one family object and one dict as ``memo``, and each table is learned once. The dict
    grows by some 300 kB a table for a hundred items and two parameters.

    Examples
    --------
    >>> policy = ovp.RelearnedOVP(ovp.Newsvendor(price=4, cost=1), ovp.Poisson())
    >>> policy([[0, 1, 0], [2, 1, 3], [9, 12, 7]]).argsort()
    array([0, 1, 2])
    """

    #: It cannot be asked about one history alone.
    needs_siblings = True
    _memo: dict | None = None

    def __init__(self, shop: Problem, family: Family, *, memo: dict | None = None) -> None:
        if memo is not None and not isinstance(memo, dict):
            raise TypeError(f"memo must be a dict, empty at first, got {memo!r}")
        self.shop, self.family, self._memo = as_problem(shop), as_family(family), memo

    def __call__(self, histories: ArrayLike) -> Array:
        """Return an order for each row of a table of shape (items, N)."""
        table = np.asarray(histories)
        return np.asarray(OVP(self.shop, self.family, self._learned(table))(table))

    def _learned(self, table: Array) -> LearnedLocalization:
        if self._memo is None:
            return learn_localization(self.family, table)
        sales, _ = as_table(self.family, table, None)
        key = sales.shape, sales.tobytes()
        if key not in self._memo or self._memo[key].family is not self.family:
            self._memo[key] = learn_localization(self.family, table)
        return self._memo[key]
