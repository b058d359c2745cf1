"""Any problem as tasks with precedences, and as the resources that they share."""

import numpy as np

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


def resources_of(problem: Problem) -> list[Resource]:
    takes_time = problem.tasks.duration > 0
    if isinstance(problem, JobShop):
        order = problem.machine.argsort(kind="stable")
        order = order[takes_time[order]]
        machines = np.split(
            order, np.searchsorted(problem.machine[order], range(1, len(problem.machine_labels)))
        )
        return [Resource(tasks, np.ones_like(tasks), 1) for tasks in machines]
    assert isinstance(problem, ResourceProblem | Project)
    demands, capacities = np.atleast_2d(problem.demand), np.atleast_1d(problem.capacity).tolist()
    users = [np.flatnonzero(demand * takes_time) for demand in demands]
    return [Resource(*each) for each in zip(users, map(np.take, demands, users), capacities, strict=True)]
