"""Small problems with each of the further constraints, and results made by hand for them."""

import numpy as np

from bnb.results.result import Result
from bnb.solver.outcome import Outcome, Statistics
from instances.checker import check
from instances.model.kinds import project_problem, resource_problem, shop_problem
from instances.model.links import FS, SS
from instances.model.resources import Options
from instances.model.setups import ALL_MACHINES, Setups
from instances.model.tasks import NEVER, Tasks


def paints(*family):
    """From red to white takes 5, and back 2."""
    return Setups(family, ("red", "white"), [(ALL_MACHINES, 0, 1, 5), (ALL_MACHINES, 1, 0, 2)])


def by_hand(problem, start, machine=None, lower=0):
    start, machine = np.array(start), None if machine is None else np.array(machine)
    value, faults = check(problem, start, machine)
    assert not faults
    status, nothing = "optimal" if lower == value else "feasible", Statistics((1,), {}, {}, {}, (), ())
    return Result(problem, Outcome(status, lower, value, start, machine, 1, 0.001, "start", False, nothing))


BOOTH = resource_problem(tasks=Tasks([3, 0, 4, 1], names=("A", "B", "C", "D")), setups=paints(0, 1, 1, 0))
LATHES = shop_problem(
    tasks=Tasks([4, 4, 4]),
    job=[0, 1, 2],
    machine=Options([0, 0, 1, 1, 2, 2], [0, 1] * 3, [4, 6, 4, 4, 4, 5]),
    machine_labels=("Old", "New"),
    setups=paints(0, 1, 0),
)
OPEN = shop_problem(tasks=Tasks([4, 5, 1]), job=[0, 0, 1], machine=[0, 1, 0], is_open=True)
LAGGED = project_problem(
    tasks=Tasks([2, 3, 1]), capacity=[2], demand=[[1, 1, 2]], lags=[(0, 1, SS, 1, 4), (1, 2, FS, 2, NEVER)]
)
