"""When the learning search goes back to its root, and what it forgets there."""

from bnb.search.learning.nogoods import Nogoods, forget, is_crowded
from bnb.search.learning.trail import Trail, settle_root
from instances.compiled.jit import jit
from instances.compiled.structs import Struct

RESTART_UNIT = 60
"""Conflicts between restarts, times Luby's sequence."""
FORGETTING_UNIT = 1000
"""The least number of conflicts between two looks at what can be forgotten."""
PATIENCE = 120
"""A nogood is forgotten when its levels × the conflicts since it last helped pass this × √conflicts."""


class Restarts(Struct):
    nogoods: Nogoods
    trail: Trail
    count: int
    next_restart: int
    next_forgetting: int

    def __init__(self, nogoods: Nogoods, trail: Trail) -> None:
        self.nogoods, self.trail = nogoods, trail


@jit
def is_due(restarts: Restarts) -> bool:
    nogoods, trail = restarts.nogoods, restarts.trail
    return nogoods.clock >= restarts.next_restart or is_crowded(nogoods) or trail.size == len(trail.entries)


@jit
def count_restart(restarts: Restarts) -> None:
    restarts.count += 1
    restarts.next_restart = restarts.nogoods.clock + RESTART_UNIT * luby(restarts.count)


@jit
def luby(index: int) -> int:
    """1, 1, 2, 1, 1, 2, 4, …, from index 1."""
    while True:
        power = 1
        while 2 * power <= index:
            power *= 2
        if index == 2 * power - 1:
            return power
        index -= power - 1


@jit
def tidy_root(restarts: Restarts) -> None:
    nogoods, trail = restarts.nogoods, restarts.trail
    settle_root(trail)
    if nogoods.clock >= restarts.next_forgetting or is_crowded(nogoods):
        patience = int(PATIENCE * nogoods.clock**0.5)
        forget(nogoods, trail, patience)
        while is_crowded(nogoods):
            patience //= 4
            forget(nogoods, trail, patience)
        restarts.next_forgetting = nogoods.clock + FORGETTING_UNIT
