"""Tasks of which no two can overlap. They make a redundant machine, on which JPS is a bound."""

import numpy as np

from bounds.jpps import Jpps, jpps_value
from instances.compiled.jit import jit
from instances.compiled.job_arrays import Jobs
from instances.compiled.network import Network, Resource, linked
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints

COMPATIBLE, RIVALS, ORDERED = range(3)
"""Two tasks are rivals if some resource cannot hold both, and no path of arcs orders them already."""


class Exclusions(Struct):
    """Call `relate` first."""

    network: Network
    relation: Grid
    by_duration: Ints
    machine: Jobs
    """A demand of 1 marks the tasks of the set in hand."""
    jpps: Jpps
    sets: Grid
    """Row j marks a set grown from task j: first its rivals, then any others, longest first."""
    value: Ints
    """The JPS value of each set, or 0 where a task has no rival."""
    is_candidate: Ints

    def __init__(self, network: Network) -> None:
        size = len(network)
        self.network, self.relation, self.sets = network, ints(size, size), ints(size, size)
        self.by_duration, self.jpps = (-network.duration).argsort(kind="stable"), Jpps(size)
        self.machine = Jobs(network.head, network.duration, network.tail, ints(size), 1)
        self.value, self.is_candidate = ints(2, size)

    def rivals(self) -> Grid:
        """Rows of two tasks."""
        first, second = (self.relation == RIVALS).nonzero()
        return np.column_stack((first, second))[first < second]

    def best_sets(self, count: int) -> list[Resource]:
        """The sets with the best bounds, each with three tasks or more that no set before it has."""
        chosen: list[Resource] = []
        is_new = self.value > 0
        while len(chosen) < count and is_new.any():
            row = self.sets[(self.value * is_new).argmax()]
            chosen.append(Resource.of_demands(row, 1))
            is_new &= self.sets @ (1 - row) >= 3
        return chosen


@jit
def exclusive_bound(table: Exclusions) -> int:
    """Grow the sets, and return the best of the sets' bounds. O(n²) and a JPS for each task."""
    best = 0
    for task in range(len(table.value)):
        if grow_set(table, task):
            table.sets[task] = table.machine.demand
            table.value[task] = jpps_value(table.machine, table.jpps)
            best = max(best, table.value[task])
    return best


@jit
def grow_set(table: Exclusions, seed: int) -> bool:
    is_member, is_candidate, has_rival = table.machine.demand, table.is_candidate, False
    is_member[:], is_candidate[:] = 0, table.relation[seed]
    is_member[seed] = 1
    for kind in (RIVALS, ORDERED):
        for task in table.by_duration:
            if is_candidate[task] == kind and table.network.duration[task]:
                is_member[task], has_rival = 1, True
                for other, relation in enumerate(table.relation[task]):
                    is_candidate[other] *= relation != COMPATIBLE
        if not has_rival:
            break
    return has_rival


@jit
def relate(table: Exclusions) -> None:
    network, relation = table.network, table.relation
    for task in network.order:
        for predecessor in linked(network.before, task):
            relation[task, predecessor] = ORDERED
            for other, kind in enumerate(relation[predecessor]):
                relation[task, other] |= kind
    for task in range(len(relation)):
        for other in range(task):
            kind = relation[task, other] | relation[other, task]
            for resource, capacity in enumerate(network.capacity):
                if (
                    kind == COMPATIBLE
                    and network.demand[task, resource] + network.demand[other, resource] > capacity
                ):
                    kind = RIVALS
            relation[task, other] = relation[other, task] = kind
