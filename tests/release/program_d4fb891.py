"""A program written against the release d4fb891. The expected values are what that gave.

Never edit it to suit a change, unless the change corrects a wrong result.
"""

import io
import pickle
from importlib import resources

import ovp_tutorial.policies.robust.kl as kl
from numpy.testing import assert_allclose
from ovp_tutorial.datasets import load_yaz
from ovp_tutorial.evaluation.backtest import backtest
from ovp_tutorial.families.counts import Poisson
from ovp_tutorial.families.exponential import Exponential
from ovp_tutorial.localizations.learned import learn_localization
from ovp_tutorial.own_data.orders import order_table
from ovp_tutorial.planning.plan import plan_orders
from ovp_tutorial.planning.replay import check_plan
from ovp_tutorial.policies import relearned, shared_budget
from ovp_tutorial.policies.base import Policy
from ovp_tutorial.policies.ovp import OVP
from ovp_tutorial.problems.newsvendor import Newsvendor
from ovp_tutorial.reading.read import read_demand
from scipy import stats

import ovp_tutorial
from ovp_tutorial import datasets, experiments


class Yesterday(Policy):
    def _orders(self, histories):
        return histories[:, -1]


shop, history = Newsvendor(price=5, cost=2), [3.1, 41.7, 12.4]
policy = OVP(shop, Exponential(), stats.norm(20, 4))
assert isinstance(policy, ovp_tutorial.Policy)
assert pickle.loads(b"covp_tutorial.policies.ovp\nOVP\n.") is OVP
learned = learn_localization(Poisson(), [[0, 1, 0], [2, 1, 3], [9, 12, 7]])
sales = load_yaz().query("period < '2013-11-01'")
rules = {"OVP": relearned.RelearnedOVP(shop, Poisson()), "Yesterday": Yesterday()}
read = read_demand(io.StringIO("Week;Rye\n1;4\n2;3\n3;8\n"))
found = [
    pickle.loads(pickle.dumps(policy))(history),
    kl.KLDRO(shop, radius=0.1)(history),
    shared_budget.SharedBudget([policy, policy], 40)([history, history])[0],
    OVP(shop, Poisson(), learned)([4, 6, 5]),
    backtest(rules, shop, sales, 10).relative_cost("Yesterday").loc["OVP", "mean"],
    order_table(read, shop)["order"].item(),
    ovp_tutorial.evaluation.evaluate.evaluate(policy, shop, Exponential(), 25, 10).regret,
]
assert_allclose(found, [18.044233, 12.4, 10, 5, 0.907246, 5, 2.326236], rtol=1e-5)

assert len(plan_orders(sales, shop, ahead=2).table) == 14
assert "Plan" in check_plan(sales, shop, periods=8).backtest.orders
assert datasets.load_bakery is ovp_tutorial.load_bakery
assert (resources.files(datasets) / "LICENSE-ddop").is_file()
assert experiments.settings.SETTINGS is experiments.SETTINGS
