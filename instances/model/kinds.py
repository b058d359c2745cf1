"""The former constructors, until their last callers use `make_problem`."""

from typing import Any

import numpy as np

from instances.model.constructor import make_problem
from instances.model.problems import Problem

shop_problem = project_problem = make_problem


def resource_problem(
    *, capacity: int = 1, demand: Any = None, cumulative: bool = False, **parts: Any
) -> Problem:
    if cumulative or (demand is not None and np.not_equal(demand, 1).any()):
        return make_problem(capacity=capacity, demand=demand, **parts)
    return make_problem(machines=capacity, **parts)
