"""Step 3: how far demand strays from its forecast, as a mixture of negative binomials."""

import numpy as np
from scipy import special

from ovp_tutorial._arrays import Array, Mask

from ..stage2_records.baseline import chance_of_at_least
from ..sums import discount

#: From a standing order to an item that sells in rare lumps.
DISPERSIONS = np.array([3e-5, 3e-4, 0.0015, *np.geomspace(0.004, 6, 8)])
_HALF_LIFE = 70
#: The siblings' mixture counts as much as this many of an item's own records.
_SIBLINGS = 3
#: Neighbouring dispersions look alike, so plain EM creeps. A stride of 2 would never settle.
_ROUNDS, _STRIDE = 24, 1.8


def weigh_dispersions(
    counts: Array, censored: Mask, weights: Array, means: Array, prior: Array | None
) -> tuple[Array, Array]:
    """Return each item's weights on the dispersions, and the siblings' weights.

    Each period may draw its own dispersion. So an item that is mostly steady and now and then
    wild gets a narrow centre and long tails, which no single negative binomial has.
    """
    size = 1 / DISPERSIONS[:, None, None]
    logs = special.gammaln(counts + size) - special.gammaln(size)
    logs -= counts * np.log1p(size / means) + size * np.log1p(means / size)
    if censored.any():
        tails = chance_of_at_least(counts[censored], size[..., 0], means[censored] / size[..., 0])
        logs[:, censored] = np.log(np.maximum(tails, 1e-300))
    # By item, dispersion and period.
    likelihood = np.exp(logs - logs.max(axis=0)).transpose(1, 0, 2).copy()
    weights = weights * discount(_HALF_LIFE) ** np.arange(counts.shape[1])[::-1]

    siblings = np.full(len(DISPERSIONS), 1 / len(DISPERSIONS)) if prior is None else prior
    shares = np.tile(siblings, (len(counts), 1))
    for _ in range(_ROUNDS):
        mixed = (shares[:, None] @ likelihood)[:, 0]
        claimed = shares * (likelihood @ (weights / mixed)[..., None])[..., 0]
        if prior is None:
            siblings = (claimed.sum(axis=0) + 1) / (claimed.sum() + len(DISPERSIONS))
        shares *= ((claimed + _SIBLINGS * siblings) / shares) ** _STRIDE
        shares /= shares.sum(axis=1, keepdims=True)
    return shares, siblings
