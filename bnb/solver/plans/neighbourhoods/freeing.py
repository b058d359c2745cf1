"""Which tasks a large neighbourhood frees: a window of time, or whole groups such as jobs, in turn."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from instances.compiled.vector import Ints

FIRST_SIZE, GROWTH = 10.0, 1.05
"""Each kind frees so many tasks at first: more once a search ends, fewer once it stalls."""
CONFLICTS = 100
"""A neighbourhood is given up after so many without a better schedule."""


class Freeing:
    def __init__(self, seed: int) -> None:
        self.random, self.kind = np.random.default_rng(seed), 0
        self.sizes = defaultdict[int, float](lambda: FIRST_SIZE)

    def kept(self, start: Ints, groupings: list[Ints]) -> NDArray[np.bool_]:
        """For the next neighbourhood, which tasks are not free. A grouping gives each task's group."""
        self.kind = (self.kind + 1) % (len(groupings) + 1)
        self.sizes[self.kind] = min(len(start), max(2, self.sizes[self.kind]))
        size = int(self.sizes[self.kind])
        if self.kind < len(groupings):
            rank = self.random.permutation(groupings[self.kind].max() + 1)[groupings[self.kind]]
            return np.asarray(rank > np.sort(rank)[size - 1])
        first, is_kept = int(self.random.integers(len(start))) - size // 2, np.ones(len(start), bool)
        is_kept[start.argsort(kind="stable")[max(0, first) : first + size]] = False
        return is_kept

    def adapt(self, has_ended: bool) -> None:
        """Hear whether the last neighbourhood was searched to its end."""
        self.sizes[self.kind] *= GROWTH if has_ended else 1 / GROWTH
