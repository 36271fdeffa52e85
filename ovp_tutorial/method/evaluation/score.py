"""The result of an evaluation."""

from dataclasses import dataclass

import numpy as np

from ovp_tutorial._arrays import Array, unwrap


@dataclass(frozen=True)
class Score:
    """A policy's out-of-sample performance. Each figure has the shape of ``theta``."""

    #: Expected profit, averaged over the histories that could have been seen.
    profit: float | Array
    #: The standard error of ``profit``; 0 when it is exact.
    stderr: float | Array
    #: Expected profit with the true parameter known.
    oracle_profit: float | Array
    #: Whether ``profit`` came from quadrature rather than simulation.
    exact: bool

    @property
    def lost_profit(self) -> float | Array:
        """The oracle's profit less the policy's. Unlike ``regret``, it is always defined."""
        return unwrap(np.subtract(self.oracle_profit, self.profit))

    @property
    def regret(self) -> float | Array:
        """The share of the oracle's profit that the policy loses, in percent."""
        return self._percent(np.asarray(self.lost_profit))

    @property
    def regret_stderr(self) -> float | Array:
        """The standard error of ``regret``, in percentage points."""
        return self._percent(np.asarray(self.stderr))

    def _percent(self, amount: Array) -> float | Array:
        if np.any(np.less_equal(self.oracle_profit, 0)):
            raise ValueError(
                "percentage regret is undefined when the oracle earns nothing, and here it earns "
                f"{np.min(self.oracle_profit):z.4g}; use lost_profit instead"
            )
        return unwrap(100 * amount / self.oracle_profit)
