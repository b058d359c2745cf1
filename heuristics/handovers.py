"""Arcs that keep some tasks of a schedule from ever overloading a resource, however they are shifted.

Each unit of a resource is handed on from task to task, as in the partial order schedules of Policella,
Cesta, Oddi and Smith. O(n × tasks that hold units at one time).
"""

import numpy as np

from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE, order_of
from instances.compiled.network import Resource
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints


class Handovers(Struct):
    start: Ints
    end: Ints
    demand: Ints
    holders: Ints
    """The tasks that hold units, and have not yet handed them all on."""
    held: Ints
    pairs: Grid
    """Each handover empties its giver or fills its taker, so there are at most two for each task."""

    def __init__(self, start: Ints, end: Ints, demand: Ints) -> None:
        self.start, self.end, self.demand = start, end, demand
        (self.holders, self.held), self.pairs = ints(2, len(start)), ints(2 * len(start), 2)


def handovers(resource: Resource, start: Ints, end: Ints) -> Grid:
    """Rows of two tasks, of which the first must end before the second starts."""
    order = order_of(start[resource.tasks])
    tasks = resource.tasks[order]
    state = Handovers(start[tasks], end[tasks], resource.demand[order])
    return np.asarray(tasks[state.pairs[: hand_on(state)]])


@jit
def hand_on(state: Handovers) -> int:
    """Each task takes its units from those that ended last, and only then any that no task has had.

    Return the number of pairs.
    """
    holders, held, count, pairs = state.holders, state.held, 0, 0
    for task, demand in enumerate(state.demand):
        need = demand
        while need:
            latest = NONE
            for position, holder in enumerate(holders[:count]):
                is_later = latest == NONE or state.end[holder] > state.end[holders[latest]]
                latest = position if state.end[holder] <= state.start[task] and is_later else latest
            if latest == NONE:
                break
            giver = holders[latest]
            units = min(need, held[giver])
            need, held[giver] = need - units, held[giver] - units
            state.pairs[pairs, 0], state.pairs[pairs, 1], pairs = giver, task, pairs + 1
            if not held[giver]:
                holders[latest], count = holders[count - 1], count - 1
        holders[count], held[task], count = task, demand, count + 1
    return pairs
