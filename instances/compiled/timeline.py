"""All that ties the times of tasks together, as arcs of signed length between points.

A *point* is a stretch of time of fixed length. A task is one point, of its least duration, from its start.
A task whose duration depends on its machine has a second point, as long as the first, up to its end.
"""

import numpy as np

from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, order_of
from instances.compiled.network import Network
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints

EARLIER, LATER, LENGTH = range(3)
"""An arc: the later point starts at least so long after the earlier one starts. It may be negative."""


class Timeline(Struct):
    head: Ints
    duration: Ints
    tail: Ints
    deadline: Ints
    """INFINITY where there is none."""
    end: Ints
    """For each task, the point with which it ends. The point with which it starts has its own number."""
    arcs: Grid
    """Sorted by their earlier points."""
    first_arc: Ints

    def __init__(self, times: tuple[Ints, Ints, Ints], deadline: Ints, end: Ints, arcs: Grid) -> None:
        (self.head, self.duration, self.tail), self.deadline, self.end = times, deadline, end
        self.arcs = arcs[order_of(arcs[:, EARLIER].copy())]
        self.first_arc = self.arcs[:, EARLIER].searchsorted(np.arange(len(deadline) + 1))

    @staticmethod
    def of(network: Network, deadline: Ints | None = None, spare: Ints | None = None) -> "Timeline":
        """The network's precedences. `spare` says by how much each task may last longer than its least."""
        size = len(network)
        varying = ints(0) if spare is None else spare.nonzero()[0]
        task, end = np.append(np.arange(size), varying), np.arange(size)
        end[varying] = size + np.arange(len(varying))
        before, after = network.after.pairs()
        arcs = [(end[before], after, network.duration[before]), (varying, end[varying], ints(len(varying)))]
        if spare is not None:
            arcs.append((end[varying], varying, -spare[varying]))
        latest = np.full(len(task), INFINITY)
        latest[end] = INFINITY if deadline is None else deadline
        times = network.head[task], network.duration[task], network.tail[task]
        return Timeline(times, latest, end, np.concatenate(arcs, axis=1).T)

    def __len__(self) -> int:
        return len(self.head)

    def with_arcs(self, arcs: Grid) -> "Timeline":
        times = self.head, self.duration, self.tail
        return Timeline(times, self.deadline, self.end, np.concatenate((self.arcs, arcs)))

    def with_points(self, duration: Ints) -> "Timeline":
        """This timeline with more points of these lengths, which are no tasks."""
        zeros = np.zeros_like(duration)
        times = np.append(self.head, zeros), np.append(self.duration, duration), np.append(self.tail, zeros)
        return Timeline(times, np.append(self.deadline, zeros + INFINITY), self.end, self.arcs)

    def mirror(self) -> "Timeline":
        """The same arrays with time reversed, for the tails. It has no deadlines."""
        times, never = (self.tail, self.duration, self.head), np.full(len(self), INFINITY)
        return Timeline(times, never, self.end, mirrored(self.arcs, self.duration))


def mirrored(arcs: Grid, duration: Ints) -> Grid:
    """Arcs between tails that say the same as these between heads. Further columns are kept."""
    earlier, later, length = arcs[:, :3].T
    return np.column_stack((later, earlier, length + duration[later] - duration[earlier], arcs[:, 3:]))


@jit
def arcs_from(timeline: Timeline, point: int) -> range:
    return range(timeline.first_arc[point], timeline.first_arc[point + 1])
