"""The least time that a machine spends on set-ups, for each set of families that it might have to serve."""

import numpy as np

from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.shop import SetupTable
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints

MOST_FAMILIES = 10
"""Where a machine has more, several count as one."""


class Tours(Struct):
    distance: Grid
    first: Ints
    """The time to reach each family at the start."""
    ending_in: Grid
    """By set of families, then the last of them."""

    def __init__(self, distance: Grid, first: Ints) -> None:
        self.first = first
        self.distance, self.ending_in = distance, np.full((2 ** len(distance), len(distance)), INFINITY)


def tours_of(setups: SetupTable, machine: int, tasks: Ints, from_start: bool = False) -> tuple[Ints, Ints]:
    """A bit for the family of each task that may use a machine, and the set-up time for each set of bits.

    The machine may pass through other families on the way, so the triangle inequality is not needed. With
    `from_start`, it begins with its initial family.
    """
    if machine == NONE:
        return ints(len(tasks)), ints(1)
    families, place = np.unique(setups.family[tasks], return_inverse=True)
    count = min(len(families), MOST_FAMILIES)
    group = np.arange(len(families)) * count // len(families)
    cuts = group.searchsorted(np.arange(count))
    times = setups.time[setups.table[machine] + families][:, families]
    distance = np.minimum.reduceat(np.minimum.reduceat(times, cuts), cuts, axis=1)
    for through in range(count):
        distance = np.minimum(distance, distance[:, through, None] + distance[through])
    from_initial = setups.time[setups.table[machine] + setups.initial[machine], families]
    first = np.minimum.reduceat(from_initial, cuts) * from_start
    tours = Tours(np.ascontiguousarray(distance), np.minimum(first, (first[:, None] + distance).min(axis=0)))
    extend_tours(tours)
    return 1 << group[place], np.append(0, tours.ending_in[1:].min(axis=1))


@jit
def extend_tours(tours: Tours) -> None:
    """Held and Karp's recursion."""
    count = len(tours.distance)
    for families in range(1, len(tours.ending_in)):
        for last in range(count):
            others = families ^ (1 << last)
            if others < families:
                least = INFINITY if others else tours.first[last]
                for before in range(count):
                    least = min(least, tours.ending_in[others, before] + tours.distance[before, last])
                tours.ending_in[families, last] = least
