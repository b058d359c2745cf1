"""The tasks placed so far, in order of start."""

import numpy as np

from instances.compiled.jit import jit
from instances.compiled.network import Network, linked
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints


class Path(Struct):
    network: Network
    depth: int
    order: Ints
    start: Ints
    end: Ints
    by_end: Ints
    """The placed tasks by increasing end, so that those still running come last."""
    is_open: Ints
    """1 for a task that is not placed."""
    waiting: Ints
    """How many of each task's predecessors are not placed."""
    members: Ints
    """The set placed, 64 tasks to a word."""
    digest: int
    salt: Ints

    def __init__(self, network: Network) -> None:
        size = len(network)
        self.network, self.order, self.by_end = network, ints(size), ints(size)
        self.start, self.end, self.is_open = ints(size), ints(size), np.ones(size, np.int64)
        self.waiting, self.members = np.diff(network.before.first), ints((size + 63) // 64)
        self.salt = (np.arange(1, size + 1) * 0x1E3779B97F4A7C15) ** 3 >> 24


@jit
def place(path: Path, task: int, start: int) -> None:
    end = start + path.network.duration[task]
    path.order[path.depth], path.start[task], path.end[task] = task, start, end
    hole = path.depth
    while hole > 0 and path.end[path.by_end[hole - 1]] > end:
        path.by_end[hole] = path.by_end[hole - 1]
        hole -= 1
    path.by_end[hole] = task
    path.depth += 1
    toggle(path, task, -1)


@jit
def take_back(path: Path) -> int:
    """Remove the last task placed, and return it."""
    path.depth -= 1
    task, position = path.order[path.depth], path.depth
    moved = path.by_end[position]
    while moved != task:
        position -= 1
        moved, path.by_end[position] = path.by_end[position], moved
    toggle(path, task, 1)
    return task


@jit
def clear(path: Path) -> None:
    for task in path.order[: path.depth]:
        toggle(path, task, 1)
    path.depth = 0


@jit
def toggle(path: Path, task: int, change: int) -> None:
    path.is_open[task] += change
    path.members[task >> 6] ^= 1 << (task & 63)
    path.digest ^= path.salt[task]
    for successor in linked(path.network.after, task):
        path.waiting[successor] += change


@jit
def running_after(path: Path, time: int) -> Ints:
    """The placed tasks that end after `time`, by increasing end."""
    first = path.depth
    while first > 0 and path.end[path.by_end[first - 1]] > time:
        first -= 1
    return path.by_end[first : path.depth]
