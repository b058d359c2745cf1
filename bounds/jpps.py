"""The value of Jackson's pseudo-preemptive schedule (JPPS), in integers. O(nm log n) on capacity m.

Cut each job into a stream of pieces: the piece at offset s has head r + s and *level* (tail) q + p − s.
JPPS serves the released pieces, highest level first, at the speed of the whole capacity. Between two
heads the order of arrivals doesn't matter, so one sweep down the levels spends the capacity of that
whole interval. A job joins the sweep at its top level, and leaves at its tail or where its released
pieces end. At most m jobs a sweep leave the second way, as each has had its full demand throughout.

Carlier and Pinson (2004), Theorems 2 and 3, and section 5 for demands.
"""

from fractions import Fraction

import numpy as np

from instances.compiled.heap import Heap, pop, push
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE, Jobs
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints

FLOWING, STARVED, SUSPENDED, FINISHED = range(4)
"""A starved job has no released piece left. It is suspended if the sweep then passes its tail."""
STEP_ALLOWANCE = 300_000
"""An allowance that keeps the sweeps within a tenth of a second, for where a time limit must hold."""


class Jpps(Struct):
    tops: Heap
    """The levels at which demand joins the sweep, with that demand."""
    tails: Heap
    streams: Heap
    """Jobs by r + p + q. At time t, a job's released pieces reach down to that level minus t."""
    state: Ints
    starved: Ints
    starved_count: int
    length: Ints
    """Each job's r + p + q, by the head at which it was released."""
    resumed: int
    """How often a starved job has come back. This is all the work beyond O(n log n)."""
    allowance: int
    """The value is exact unless `resumed` would pass half of this."""
    value: int
    rounding: int
    """Capacity × what rounding up has added to the value."""
    level: int
    """The level whose work sets the value, unless a single job does."""

    def __init__(self, size: int, allowance: int = INFINITY) -> None:
        self.tops, self.tails, self.streams = Heap(4 * size + 2), Heap(size), Heap(size)
        self.state, self.starved, self.length = ints(3, size)
        self.allowance = allowance


def sweep_length(jobs: Jobs) -> int:
    """The most jobs that can run at once, and so leave one sweep for want of released pieces."""
    demand = np.sort(jobs.demand[jobs.demand > 0])
    return int(demand.cumsum(dtype=float).searchsorted(jobs.capacity, "right"))


def exact_jpps(jobs: Jobs) -> Fraction:
    jpps = Jpps(len(jobs))
    return jpps_value(jobs, jpps) - Fraction(jpps.rounding, jobs.capacity)


@jit
def jpps_value(jobs: Jobs, jpps: Jpps) -> int:
    """The value, rounded up. Jobs of no demand count only by their own length.

    Once the allowance runs short, a job is released with the one before it, which is still a bound. The
    earliest heads matter most, so half of it is there from the start, and the rest comes job by job.
    """
    jpps.value = jpps.rounding = jpps.tops.size = jpps.tails.size = jpps.streams.size = jpps.resumed = 0
    time, allowed, income = 0, jpps.allowance // 2, jpps.allowance // (2 * len(jobs.head) + 1)
    for job in jobs.by_head:
        allowed += income + 1
        if jobs.head[job] + jobs.duration[job] + jobs.tail[job] >= jpps.value:
            jpps.value, jpps.rounding = jobs.head[job] + jobs.duration[job] + jobs.tail[job], 0
        if jobs.demand[job]:
            if jobs.head[job] > time and jpps.resumed < allowed:
                sweep(jobs, jpps, time, jobs.head[job])
                time = jobs.head[job]
            jpps.state[job], jpps.length[job] = FLOWING, time + jobs.duration[job] + jobs.tail[job]
            push(jpps.tops, jpps.length[job] - time, jobs.demand[job])
            push(jpps.tails, jobs.tail[job], job)
            push(jpps.streams, jpps.length[job], job)
    sweep(jobs, jpps, time, INFINITY)
    return jpps.value


@jit
def work_of(jpps: Jpps) -> int:
    """What the last `jpps_value` took, in a ledger's units."""
    return 100 * len(jpps.state) + 50 * jpps.resumed


@jit
def sweep(jobs: Jobs, jpps: Jpps, begin: int, end: int) -> None:
    """Serve the highest pieces released by `end` with the capacity between `begin` and `end`."""
    tops, tails, streams = jpps.tops, jpps.tails, jpps.streams
    budget = INFINITY if end == INFINITY else jobs.capacity * (end - begin)
    spent = density = level = jpps.starved_count = 0
    while tails.size:
        top = tops.key[0] if tops.size else NONE
        dry = streams.key[0] - end if streams.size else NONE
        event = max(top, tails.key[0], dry)
        if density * (level - event) > budget - spent:
            whole, part = divmod(budget - spent, density)
            push(tops, level - whole, density - part)
            if part:
                push(tops, level - whole - 1, part)
            break
        spent += density * (level - event)
        level = event
        if event == top:
            density += pop(tops)
        elif event == tails.key[0]:
            density -= reach_tail(jobs, jpps, pop(tails), begin, spent)
        else:
            density -= starve(jobs, jpps, pop(streams))
    resume_starved(jobs, jpps, end)


@jit
def reach_tail(jobs: Jobs, jpps: Jpps, job: int, begin: int, spent: int) -> int:
    """Return the demand that leaves the sweep at a job's tail, after so much work has been `spent`."""
    if jpps.state[job] == STARVED:
        jpps.state[job] = SUSPENDED
        return 0
    jpps.state[job] = FINISHED
    time, rounding = divmod(-spent, jobs.capacity)
    value = begin - time + jobs.tail[job]
    if value > jpps.value:
        jpps.value, jpps.rounding, jpps.level = value, rounding, jobs.tail[job]
    elif value == jpps.value:
        jpps.rounding = min(jpps.rounding, rounding)
    return jobs.demand[job]


@jit
def starve(jobs: Jobs, jpps: Jpps, job: int) -> int:
    """Return the demand that leaves the sweep where a job's released pieces end."""
    if jpps.state[job] == FINISHED:
        return 0
    jpps.state[job] = STARVED
    jpps.starved[jpps.starved_count] = job
    jpps.starved_count += 1
    return jobs.demand[job]


@jit
def resume_starved(jobs: Jobs, jpps: Jpps, time: int) -> None:
    jpps.resumed += jpps.starved_count
    for job in jpps.starved[: jpps.starved_count]:
        push(jpps.tops, jpps.length[job] - time, jobs.demand[job])
        push(jpps.streams, jpps.length[job], job)
        if jpps.state[job] == SUSPENDED:
            push(jpps.tails, jobs.tail[job], job)
        jpps.state[job] = FLOWING
