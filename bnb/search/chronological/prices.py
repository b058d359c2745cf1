"""The bound at a chronological node from the weights of the linear program over patterns.

Whatever runs together weighs at most some rate, which changes from interval to interval. The weighted work
that is left must fit under those rates, so each moment spent on a light pattern uses up a fixed allowance.
"""

import numpy as np

from bnb.search.chronological.path import Path, running_after
from bounds.linear.patterns import Patterns
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE, first_at_least
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints


class Prices(Struct):
    target: int
    """They hold for this target and all lower ones."""
    weight: Ints
    intervals: int
    end: Ints
    rate: Ints
    beyond: Ints
    """The weighted work that fits after each interval's end."""

    def __init__(self, size: int) -> None:
        self.weight, (self.end, self.rate, self.beyond) = ints(size), ints(3, 2 * size)
        self.target = NONE

    def take(self, program: Patterns, is_mirrored: bool) -> None:
        """The weights lose their low bits where times are so large that sums would overflow."""
        simplex, time, count = program.simplex, program.time, len(program.limit)
        largest = int(simplex.heaviest.max() + simplex.weight.max()) * (
            program.target + int(program.need.sum())
        )
        shift = max(0, largest.bit_length() - 61)
        rate = simplex.heaviest >> shift
        if is_mirrored:
            time, rate = program.target - time[::-1], rate[::-1]
        carried = (rate * np.diff(time)).cumsum()
        self.target, self.intervals, self.weight[:] = program.target, count, simplex.weight >> shift
        self.end[:count], self.rate[:count], self.beyond[:count] = time[1:], rate, carried[-1] - carried


@jit
def allowance(prices: Prices, path: Path, now: int) -> int:
    """How much more weighted work would fit after `now` than is left. Under zero, the node fails."""
    interval = first_at_least(prices.end[: prices.intervals - 1], now)
    spare = prices.beyond[interval] + prices.rate[interval] * (prices.end[interval] - now)
    for task in running_after(path, now):
        spare -= prices.weight[task] * (path.end[task] - now)
    for task, weight in enumerate(prices.weight):
        spare -= weight * path.network.duration[task] * path.is_open[task]
    return spare
