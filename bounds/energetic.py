"""Energetic reasoning: a window must hold the part of each job that no shift can take out of it.

A test costs O(n²), and bisection over targets makes a bound of it. Baptiste, Le Pape and Nuijten (1999).
"""

from instances.compiled.jit import jit
from instances.compiled.job_arrays import Jobs, longest_job, sort_by
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints


class Energetic(Struct):
    jobs: Jobs
    mirror: Jobs
    time: Ints
    """As a window's end moves right, when each job's part starts (2j) and stops (2j + 1) growing."""
    events: Ints

    def __init__(self, jobs: Jobs) -> None:
        self.jobs, self.mirror, self.time = jobs, jobs.mirror(), ints(2 * len(jobs))
        self.events = self.time.argsort(kind="stable")


@jit
def overloads_from(jobs: Jobs, begin: int, target: int, test: Energetic) -> bool:
    """Whether some window that begins at `begin` is overloaded."""
    for job in range(len(jobs.head)):
        after = max(0, jobs.duration[job] - max(0, begin - jobs.head[job]))
        entry = max(begin, target - jobs.tail[job] - jobs.duration[job])
        test.time[2 * job], test.time[2 * job + 1] = entry, entry + after
    sort_by(test.events, test.time)
    time, excess, rate = begin, 0, -jobs.capacity
    for event in test.events:
        excess += rate * (test.time[event] - time)
        if excess > 0:
            return True
        time = test.time[event]
        rate += -jobs.demand[event >> 1] if event & 1 else jobs.demand[event >> 1]
    return False


@jit
def overloads(jobs: Jobs, target: int, test: Energetic) -> bool:
    for job in jobs.by_head:
        if overloads_from(jobs, jobs.head[job], target, test):
            return True
    for job in jobs.by_tail:
        if overloads_from(jobs, target - jobs.tail[job] - jobs.duration[job], target, test):
            return True
    return False


@jit
def is_refuted(test: Energetic, target: int) -> bool:
    """Whether the test shows that no schedule meets the target."""
    if longest_job(test.jobs) > target:
        return True
    return overloads(test.jobs, target, test) or overloads(test.mirror, target, test)


@jit
def energetic_bound(test: Energetic, lower: int, upper: int) -> int:
    """The least target that passes, given a bound and the value of a schedule. It tries the bound first."""
    target = lower
    while lower < upper:
        if is_refuted(test, target):
            lower = target + 1
        else:
            upper = target
        target = (lower + upper) // 2
    return lower
