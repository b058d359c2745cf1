"""Any problem as tasks with precedences, and as the resources that they share."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from instances.compiled.jobs import order_of
from instances.compiled.network import Network, Resource
from instances.compiled.vector import Ints, ints
from instances.model.problems import JobShop, Problem, Project, ResourceProblem


def network_of(problem: Problem, head: Ints, duration: Ints, tail: Ints) -> Network:
    """The problem's arcs, and a project's resources, with these times. It raises `head` and `tail`."""
    arcs = problem.arcs if isinstance(problem, JobShop | Project) else ints(0, 2)
    if isinstance(problem, Project):
        resources = (problem.demand * (duration > 0)).T.copy(), problem.capacity.copy()
    else:
        resources = ints(len(head), 0), ints(0)
    return Network.of_tasks((head, duration, tail), resources, arcs)


def resources_of(problem: Problem) -> Iterator[Resource]:
    takes_time = problem.tasks.duration > 0
    if isinstance(problem, JobShop):
        order = order_of(problem.machine)
        order = order[takes_time[order]]
        cuts = np.searchsorted(problem.machine[order], np.arange(len(problem.machine_labels) + 1))
        ones = np.ones_like(order)
        for first, end in pairwise(cuts.tolist()):
            yield Resource(order[first:end], ones[first:end], 1)
    else:
        assert isinstance(problem, ResourceProblem | Project)
        capacities = np.atleast_1d(problem.capacity).tolist()
        for demand, capacity in zip(np.atleast_2d(problem.demand), capacities, strict=True):
            yield Resource.of_demands(demand * takes_time, capacity)
