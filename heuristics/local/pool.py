"""A few good schedules that differ from each other, and the blends from which new searches begin.

A weighted sum of two schedules' starts keeps every order on which the two agree, so it lies on a path
between them, as in path relinking. Where there is a choice, each task takes its machine from one of the two.
"""

import numpy as np

from instances.compiled.chance import Chance, below
from instances.compiled.jit import jit
from instances.compiled.jobs import INFINITY
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints

MEMBERS = 8


class Pool(Struct):
    start: Grid
    value: Ints
    size: int
    misses: int
    """How many schedules in a row have improved on no member."""
    near: float
    """Two schedules count as one if their starts differ by less than this in all."""
    tasks: int

    def __init__(self, duration: Ints, length: int) -> None:
        """`length` is that of a schedule."""
        self.start, self.value = ints(MEMBERS, length), np.full(MEMBERS, INFINITY)
        self.near, self.tasks = 0.4 * duration.sum(), len(duration)


@jit
def admit(pool: Pool, start: Ints, value: int) -> None:
    """The schedule competes with a member near it, or else with the worst. A stale pool is emptied."""
    rival = 0
    for member in range(len(pool.value)):
        if member < pool.size and distance(start[: pool.tasks], pool.start[member]) < pool.near:
            rival = member
            break
        if pool.value[member] > pool.value[rival]:
            rival = member
    pool.misses = 0 if value < pool.value[rival] else pool.misses + 1
    if pool.misses > 2 * MEMBERS:
        pool.value[:], pool.size, pool.misses = INFINITY, 0, 0
        rival = 0
    if value <= pool.value[rival]:
        pool.start[rival], pool.value[rival], pool.size = start, value, max(pool.size, rival + 1)


@jit
def distance(start: Ints, other: Ints) -> float:
    total = 0.0
    for task, time in enumerate(start):
        total += abs(time - other[task])
    return total


@jit
def blend(pool: Pool, chance: Chance, key: Ints) -> None:
    """Fill `key` from two members at random."""
    one = below(chance, pool.size)
    other, part = (one + 1 + below(chance, pool.size - 1)) % pool.size, 1 + below(chance, 2)
    for task in range(pool.tasks):
        key[task] = part * pool.start[one, task] + (3 - part) * pool.start[other, task]
    for place in range(pool.tasks, len(key)):
        key[place] = pool.start[one if below(chance, 3) < part else other, place]
