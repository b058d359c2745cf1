"""The *loads* of a target: sets of jobs that fit on one machine, and leave the others no more than fits.

They are listed by size, smallest first. Equal jobs make no new loads: a load takes the first few of them.
"""

import numpy as np

from instances.compiled.jit import jit
from instances.compiled.job_arrays import first_at_least
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints

WORK, SIZE, JOBS = range(3)
"""The words of a load: these two, and then its jobs."""
WORDS = 2**23
"""64 MB. When the loads fill it, no more are listed."""


class Loads(Struct):
    duration: Ints
    """In increasing order. A job is a position in it."""
    work_before: Ints
    first_equal: Ints
    """For each job, the first of its duration."""
    words: Ints
    used: int
    count: int
    size: int
    """That of the loads being listed."""
    chosen: Ints
    """The jobs of the set in hand, longest first, each the last of its duration that is free."""
    depth: int
    work: int
    """Of the first `depth` of them. The next one is yet to be tried."""

    def __init__(self, duration: Ints) -> None:
        self.duration, self.work_before = duration, np.append(0, duration.cumsum())
        self.first_equal, self.chosen = duration.searchsorted(duration), ints(len(duration) + 1)
        self.words = np.empty(WORDS, np.int64)


@jit
def begin_size(loads: Loads, size: int) -> None:
    loads.size, loads.depth, loads.work, loads.chosen[0] = size, 0, 0, len(loads.duration) - 1


@jit
def is_full(loads: Loads) -> bool:
    return loads.used + JOBS + loads.size > len(loads.words)


@jit
def list_loads(loads: Loads, least: int, most: int, steps: int) -> bool:
    """Go on listing the sets whose work is from `least` to `most`. True once none of this size is left."""
    duration, before, chosen = loads.duration, loads.work_before, loads.chosen
    for _ in range(steps):
        depth, work = loads.depth, loads.work
        lacking = loads.size - depth
        job, room = chosen[depth], most - work - before[lacking - 1]
        if job >= 0 and duration[job] > room:
            job = first_at_least(duration[:job], room + 1) - 1
        if job + 1 < lacking or work + before[job + 1] - before[job + 1 - lacking] < least:
            if depth == 0:
                return True
            job = chosen[depth - 1]
            loads.depth, loads.work = depth - 1, work - duration[job]
            chosen[depth - 1] = loads.first_equal[job] - 1
        elif lacking > 1:
            chosen[depth], chosen[depth + 1] = job, job - 1
            loads.depth, loads.work = depth + 1, work + duration[job]
        elif not is_full(loads):
            chosen[depth] = job
            keep(loads, work + duration[job])
            chosen[depth] = loads.first_equal[job] - 1
    return False


@jit
def keep(loads: Loads, work: int) -> None:
    load = loads.words[loads.used :]
    load[WORK], load[SIZE] = work, loads.size
    for position, job in enumerate(loads.chosen[: loads.size]):
        repeats = position > 0 and loads.duration[job] == loads.duration[loads.chosen[position - 1]]
        load[JOBS + position] = load[JOBS + position - 1] + 1 if repeats else loads.first_equal[job]
    loads.used, loads.count = loads.used + JOBS + loads.size, loads.count + 1


@jit
def jobs_of(loads: Loads, address: int) -> Ints:
    return loads.words[address + JOBS : address + JOBS + loads.words[address + SIZE]]
