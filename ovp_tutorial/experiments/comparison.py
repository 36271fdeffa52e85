"""One of the paper's experiments: OVP against the benchmarks, on common data."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ovp_tutorial._arrays import Array
from ovp_tutorial._checks import Seed, as_count, as_generator, within_limit
from ovp_tutorial._progress import progress
from ovp_tutorial.method.evaluation.evaluate import evaluate, limit_simulation
from ovp_tutorial.method.evaluation.score import Score
from ovp_tutorial.method.families.exponential import Exponential
from ovp_tutorial.method.policies.base import Policy
from ovp_tutorial.method.policies.mean_rules import OperationalStatistics, RobustMean
from ovp_tutorial.method.policies.ovp import OVP, NoData
from ovp_tutorial.method.policies.plug_in import PTO
from ovp_tutorial.method.policies.robust.kl import KLDRO
from ovp_tutorial.method.policies.robust.moment import MomentDRO
from ovp_tutorial.method.policies.robust.wasserstein import WassersteinDRO
from ovp_tutorial.method.policies.saa import SAA

from .settings import Setting, as_setting
from .tuning import RadiusCurve, tune_radius


@dataclass(frozen=True)
class Comparison:
    """The outcome of an experiment. The dicts are keyed by the policies' names."""

    setting: Setting
    #: The true parameters that the policies were scored at.
    thetas: Array
    #: The separate sample of the localization that OVP and the no-data rule were given.
    solving_sample: Array
    policies: dict[str, Policy]
    #: The search for each tuned radius.
    tuning: dict[str, RadiusCurve]
    #: Scores by the paper's Algorithm 2.
    simulated: dict[str, Score]
    #: Scores by quadrature, for the rules that read only the sample mean.
    exact: dict[str, Score]

    def summary(self) -> pd.DataFrame:
        """Return each policy's profit and regret, averaged over ``thetas``."""
        rows = {
            name: {
                "profit": np.mean(score.profit),
                "regret %": np.mean(score.regret),
                "standard error": np.linalg.norm(score.regret_stderr) / len(self.thetas),
                "exact regret %": np.mean(self.exact[name].regret) if name in self.exact else None,
            }
            for name, score in self.simulated.items()
        }
        return pd.DataFrame.from_dict(rows, orient="index", dtype=float)


def compare_policies(
    setting: Setting, *, points: int = 50, datasets: int = 200, rng: Seed = 0
) -> Comparison:
    """Tune the radii, then score OVP, the no-data rule and the seven benchmarks.

    ``points`` is the paper's M, the size of each sample of the localization, and ``datasets``
    is the number of histories at each true parameter. The defaults are the paper's.

    Examples
    --------
    >>> from ovp_tutorial.experiments import SETTINGS, compare_policies
    >>> table = compare_policies(SETTINGS["N(20, 1)"], points=10, datasets=50).summary()
    >>> table["regret %"].idxmax()
    'Moment DRO'
    """
    shop, family, points = as_setting(setting).shop, Exponential(), as_count("points", points)
    limit_simulation(points * as_count("datasets", datasets, at_least=2), setting.n)
    within_limit("points", points, 10_000, "a continuous localization needs none")
    solving, scoring, tuning, data = map(int, as_generator(rng).integers(2**32, size=4))
    sample, thetas = setting.draw_thetas(points, solving), setting.draw_thetas(points, scoring)
    curves = {
        "Wasserstein DRO": tune_radius(WassersteinDRO, setting, rng=tuning),
        "KL DRO": tune_radius(KLDRO, setting, rng=tuning),
    }
    policies = {
        "OVP": OVP(shop, family, sample),
        "No data": NoData(shop, family, sample),
        "Operational statistics": OperationalStatistics(shop),
        "Robust mean": RobustMean(shop),
        "PTO": PTO(shop, family),
        "SAA": SAA(shop),
        "Wasserstein DRO": WassersteinDRO(shop, radius=curves["Wasserstein DRO"].best),
        "KL DRO": KLDRO(shop, radius=curves["KL DRO"].best),
        "Moment DRO": MomentDRO(shop),
    }
    simulated, exact = {}, {}
    for name, policy in progress(policies.items(), "Scoring"):
        world = (shop, setting.truth, thetas, setting.n)
        simulated[name] = evaluate(policy, *world, simulate=True, datasets=datasets, rng=data)
        if policy.reads_only_mean and (score := evaluate(policy, *world)).exact:
            exact[name] = score
    return Comparison(setting, thetas, sample, policies, curves, simulated, exact)
