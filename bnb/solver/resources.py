"""Any problem as tasks with precedences, and as the resources that they share."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from instances.compiled.jobs import order_of
from instances.compiled.network import Network, Resource
from instances.compiled.vector import Ints
from instances.model.problems import Problem


def network_of(problem: Problem, head: Ints, duration: Ints, tail: Ints) -> Network:
    """The problem's arcs and pools, with these times. It raises `head` and `tail`."""
    pools = problem.pools
    demand = pools.demand.reshape(len(pools), len(head)) * (duration > 0)
    return Network.of_tasks((head, duration, tail), (demand.T.copy(), pools.capacity.copy()), problem.arcs)


def resources_of(problem: Problem) -> Iterator[Resource]:
    return (resource for _, resource in named_resources(problem))


def named_resources(problem: Problem) -> Iterator[tuple[str | None, Resource]]:
    """Each machine and each pool. Identical machines make one resource, and a lone resource has no name."""
    machines, pools, takes_time = problem.machines, problem.pools, problem.tasks.duration > 0
    if machines.options is not None:
        order = order_of(machines.options.machine)
        order = order[takes_time[order]]
        cuts = np.searchsorted(machines.options.machine[order], np.arange(machines.count + 1))
        ones = np.ones_like(order)
        for machine, (first, end) in enumerate(pairwise(cuts.tolist())):
            yield str(machines.label(machine)), Resource(order[first:end], ones[first:end], 1)
    elif machines.count:
        yield None, Resource.of_demands(takes_time * 1, machines.count)
    for pool, capacity in enumerate(pools.capacity.tolist()):
        name = pools.names[pool] if pools.names else None
        yield name, Resource.of_demands(pools.demand[pool] * takes_time, capacity)
