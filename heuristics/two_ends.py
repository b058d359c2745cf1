"""Sequences for identical machines that waste little at either end of the schedule.

With many jobs to a machine, the value is the load plus the idle time at the two ends, since the middle can
always be balanced. The J-heuristic never idles needlessly at the start, nor its mirror at the end.
"""

import numpy as np

from heuristics.interval_colouring import machines_for
from heuristics.jackson import JSchedule, j_heuristic
from instances.compiled.job_arrays import Jobs, order_of
from instances.compiled.vector import Ints, ints


def from_both_ends(jobs: Jobs, start: Ints) -> tuple[Ints, Ints]:
    """Keep the first half of a J-schedule, and schedule the rest in the mirror.

    Returns a key that orders the jobs of each machine, and their machines. The machines that end the first
    half soonest take the longest sequences of the second.
    """
    order = order_of(start)
    early, late = order[: len(order) // 2], order[len(order) // 2 :]
    mirror = Jobs(jobs.tail[late], jobs.duration[late], jobs.head[late], jobs.demand[late], jobs.capacity)
    schedule = JSchedule(mirror)
    j_heuristic(mirror, schedule)
    key, machine = start.copy(), ints(len(jobs))
    key[late] = start.max() + schedule.value - schedule.start
    machine[early] = machines_by_end(start[early], jobs.duration[early], jobs.capacity)
    machine[late] = jobs.capacity - 1 - machines_by_end(schedule.start, mirror.duration, jobs.capacity)
    return key, machine


def machines_by_end(start: Ints, duration: Ints, count: int) -> Ints:
    machine, end = machines_for(start, duration), ints(count)
    np.maximum.at(end, machine, start + duration)
    return end.argsort(kind="stable").argsort()[machine]
