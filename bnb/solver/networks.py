"""Any problem as tasks with precedences, and as the resources that they share."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from instances.compiled.job_arrays import order_of
from instances.compiled.network import Network, Resource
from instances.compiled.vector import Grid, Ints
from instances.model.modes import Modes
from instances.model.problems import Problem

MOST_GROUPS = 200
"""Of the sets of machines that tasks may choose among, only so many, the most used, become resources."""

Group = tuple[int, ...]
"""Of machines."""


def network_of(problem: Problem, head: Ints, duration: Ints, tail: Ints, arcs: Grid | None = None) -> Network:
    """The problem's renewable pools, and its arcs or those given, with these times. It raises `head` and
    `tail`."""
    pools = problem.pools
    demand = pools.demand.reshape(len(pools), len(head)) * (duration > 0)
    kept = pools.is_renewable if pools.budgets else slice(None)
    return Network.of_tasks(
        (head, duration, tail),
        (demand[kept].T.copy(), pools.capacity[kept].copy()),
        problem.arcs if arcs is None else arcs,
    )


def resources_of(problem: Problem) -> Iterator[Resource]:
    return (resource for _, resource in named_resources(problem))


def named_resources(problem: Problem) -> Iterator[tuple[str | None, Resource]]:
    """Each machine, each job of an open shop, and each pool, with the tasks that surely take them.

    Machines among which tasks may choose also make a resource together, on which those tasks have their least
    durations. A lone resource has no name, and nor has a job.
    """
    machines, pools, takes_time = problem.machines, problem.pools, problem.tasks.duration > 0
    if problem.modes is not None and machines.count:
        for group, resource in machine_resources(machines.count, problem.modes, takes_time):
            yield ", ".join(str(machines.label(each)) for each in group), resource
    elif machines.count:
        yield None, Resource.of_demands(takes_time * 1, machines.count)
    if problem.jobs.is_open:
        yield from ((None, job) for job in one_at_a_time(problem.job, takes_time, int(problem.job.max()) + 1))
    for pool in np.flatnonzero(pools.is_renewable).tolist():
        name = pools.names[pool] if pools.names else None
        yield name, Resource.of_demands(pools.demand[pool] * takes_time, int(pools.capacity[pool]))


def machine_resources(count: int, modes: Modes, takes_time: np.ndarray) -> Iterator[tuple[Group, Resource]]:
    """Each machine by itself, and then the groups of several."""
    first = modes.first_rows()
    is_counted = takes_time & (np.minimum.reduceat(modes.machine, first) >= 0)
    has_no_choice = np.logical_and.reduceat(modes.machine == modes.machine[first[modes.task]], first)
    alone = one_at_a_time(np.maximum(0, modes.machine[first]), is_counted & has_no_choice, count)
    yield from (((machine,), resource) for machine, resource in enumerate(alone))
    for group in machine_groups(modes) if not has_no_choice.all() else ():
        is_confined = np.logical_and.reduceat(np.isin(np.arange(count), group)[modes.machine], first)
        yield group, Resource.of_demands((is_confined & is_counted) * 1, len(group))


def one_at_a_time(owner: Ints, is_counted: np.ndarray, owners: int) -> Iterator[Resource]:
    """A resource for each owner, from the owner of each task."""
    order = order_of(owner)
    order = order[is_counted[order]]
    ones = np.ones_like(order)
    for first, end in pairwise(np.searchsorted(owner[order], np.arange(owners + 1)).tolist()):
        yield Resource(order[first:end], ones[first:end], 1)


def machine_groups(modes: Modes) -> list[Group]:
    """The sets of several machines that tasks choose among, and the larger sets that those join into."""
    machine, cuts = modes.machine.tolist(), [*modes.first_rows().tolist(), len(modes)]
    choices = (tuple(sorted({*machine[first:end]})) for first, end in pairwise(cuts) if end > first + 1)
    uses = Counter(group for group in choices if len(group) > 1 and group[0] >= 0)
    joined: dict[int, set[int]] = {}
    for group in uses:
        parts = {id(part): part for each in group for part in [joined.setdefault(each, {each})]}
        if len(parts) > 1:
            whole = set().union(*parts.values())
            joined |= dict.fromkeys(whole, whole)
    wholes = {id(whole): whole for whole in joined.values()}.values()
    groups = [
        *(tuple(sorted(whole)) for whole in wholes),
        *(group for group, _ in uses.most_common(MOST_GROUPS)),
    ]
    return list(dict.fromkeys(groups))[:MOST_GROUPS]
