"""The bound at a chronological node: JPPS from the node's own time, on real and redundant resources.

Each task not placed must do part of its work before any given time, and that work must fit beside the
tasks still running. One sweep over the latest starts and ends tests every such time. O(n) a resource.
"""

import numpy as np

from bnb.search.chronological.path import Path, running_after
from instances.compiled.jit import jit
from instances.compiled.job_arrays import order_of
from instances.compiled.network import Network, Resource, capacities, demand_grid
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints


class Energy(Struct):
    level: Ints
    """How long before the target each event lies, decreasing: a latest start or a latest end."""
    task: Ints
    change: Grid
    """By resource, then event: how the load changes there."""
    demand: Grid
    """By resource, then task."""
    capacity: Ints

    def __init__(self, network: Network, redundant: list[Resource]) -> None:
        level = np.concatenate((network.tail + network.duration, network.tail))
        events = order_of(-level)
        self.level, self.task = level[events], events % len(network)
        self.demand = np.concatenate((network.demand.T, demand_grid(redundant, len(network)))).copy()
        self.capacity = np.concatenate((network.capacity, capacities(redundant)))
        self.change = np.concatenate((self.demand, -self.demand), axis=1).take(events, axis=1)


@jit
def is_overloaded(energy: Energy, path: Path, now: int, target: int) -> bool:
    """No task that is not placed may have its latest start before `now`."""
    running = running_after(path, now)
    for resource in range(len(energy.capacity)):
        demand, change = energy.demand[resource], energy.change[resource]
        time, excess, ended, rate = now, 0, 0, -energy.capacity[resource]
        for task in running:
            rate += demand[task]
        for event, level in enumerate(energy.level):
            moment = max(now, target - level)
            while ended < len(running) and path.end[running[ended]] < moment:
                excess += rate * (path.end[running[ended]] - time)
                if excess > 0:
                    return True
                time, rate, ended = path.end[running[ended]], rate - demand[running[ended]], ended + 1
            excess += rate * (moment - time)
            if excess > 0:
                return True
            time, rate = moment, rate + change[event] * path.is_open[energy.task[event]]
    return False
