"""A schedule machine by machine, or resource by resource."""

from typing import NamedTuple

import numpy as np

from bnb.results.data import ResultData
from bnb.results.lateness import ends_of
from instances.model.arrays import Integers, exact_sum


class Station(NamedTuple):
    name: str
    tasks: Integers
    """In order of start."""
    work: int
    """Demand × time, in ticks."""
    capacity: int


def stations_of(result: ResultData) -> list[Station]:
    """Of identical machines, those up to the last that has work."""
    problem, start, machine = result.model, result.outcome.start, result.outcome.machine
    if start is None:
        return []
    duration, order = ends_of(problem, start, machine) - start, start.argsort(kind="stable")
    if machine is None:
        pools = zip(
            problem.pools.names or ["Resource"], problem.pools.demand, problem.pools.capacity, strict=False
        )
        return [
            Station(name, order[demand[order] > 0], int(duration @ demand), int(most))
            for name, demand, most in pools
        ]
    order = order[machine[order].argsort(kind="stable")]
    count = problem.machines.count if problem.is_shop else int(machine.max()) + 1
    groups = np.split(order, machine[order].searchsorted(np.arange(1, count)))
    labels = map(problem.machines.label, range(count))
    names = (label if isinstance(label, str) else f"Machine {label}" for label in labels)
    return [
        Station(name, tasks, exact_sum(duration[tasks]), 1) for name, tasks in zip(names, groups, strict=True)
    ]
