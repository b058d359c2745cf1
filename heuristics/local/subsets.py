"""A subset whose sum lies in a range, or else nearest to it, by meeting in the middle. O(2^(n/2)).

Unlike a table of sums, it takes no longer when times are finer. Horowitz and Sahni (1974).
"""

import numpy as np

from instances.compiled.chance import Chance, below
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints

MOST_ITEMS = 28


class Subsets(Struct):
    sums: Grid
    """For each half of the items, the sums of its subsets in increasing order."""
    members: Grid
    """Those subsets, a bit for each item."""
    work: int

    def __init__(self, most_items: int) -> None:
        self.sums, self.members = np.empty((2, 2, 1 << (most_items + 1) // 2), np.int64)


@jit
def nearest_subset(subsets: Subsets, sizes: Ints, low: int, high: int, shunned: int, chance: Chance) -> int:
    """As a bit for each item. Ties are broken at random, and the subset `shunned` is a last resort."""
    middle = len(sizes) // 2
    left, right = list_sums(subsets, 0, sizes, 0, middle), list_sums(subsets, 1, sizes, middle, len(sizes))
    subsets.work += 6 * (len(left) + len(right))
    chosen, least, ties, fitting = shunned, INFINITY, 0, len(right) - 1
    for position, part in enumerate(left):
        while fitting > 0 and part + right[fitting] > high:
            fitting -= 1
        for other in range(fitting, min(fitting + 2, len(right))):
            distance = max(0, low - part - right[other], part + right[other] - high)
            if distance <= least and subsets.members[0, position] | subsets.members[1, other] != shunned:
                ties, least = ties + 1 if distance == least else 1, distance
                if ties == 1 or below(chance, ties) == 0:
                    chosen = subsets.members[0, position] | subsets.members[1, other]
    return chosen


@jit
def list_sums(subsets: Subsets, half: int, sizes: Ints, first: int, end: int) -> Ints:
    """Each item doubles the list, by a merge from the top of the sums without it and those with it."""
    sums, members, count = subsets.sums[half], subsets.members[half], 1
    sums[0] = members[0] = 0
    for item in range(first, end):
        size, without, within = sizes[item], count - 1, count - 1
        while within >= 0:
            takes = int(sums[within] + size >= sums[max(0, without)]) | int(without < 0)
            source, place = within if takes else without, without + within + 1
            sums[place], members[place] = sums[source] + size * takes, members[source] | takes << item
            within, without = within - takes, without - 1 + takes
        count *= 2
    return sums[:count]
