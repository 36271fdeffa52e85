"""The best order when the parameters are known."""

import numpy as np

from ovp_tutorial._arrays import Array, Parameters

from ..families.base import Family
from ..predictive.certain import Certain, is_certain
from ..predictive.mixture import Predictive
from ..problems.base import Problem
from .minimize import minimize


def oracle_orders(problem: Problem, family: Family, parameters: Parameters) -> Array:
    """Return the best order at each of the known parameters, which have one shape."""
    if (orders := problem.formula(family, parameters)) is not None:
        return orders
    flat = {name: values.ravel() for name, values in parameters.items()}
    certain = is_certain(family, flat)
    orders = np.empty(len(certain))
    for chosen, demand in ((certain, Certain), (~certain, Predictive.known)):
        if chosen.any():
            theirs = {name: values[chosen] for name, values in flat.items()}
            orders[chosen] = minimize(problem, demand(family, theirs))
    return orders.reshape(next(iter(parameters.values())).shape)
