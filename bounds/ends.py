"""The least idle time at both ends of a schedule, where no job can fill both.

JPPS lets a job of small head and small tail do some work at the very start and some at the very end. This
splits the window of each such job in the middle, depth first, and takes the least bound of the leaves. A
node takes the window between the first time that the resource can be full and the last, in O(n).
"""

from instances.compiled.heap import Heap, pop, push
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE, Jobs, restore_order
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints

JOB, SIDE, OLD_TIME, OTHER_TIME, BOUND = range(5)
"""A level of the path. OTHER_TIME is what the untried side would be raised to, or NONE once it is tried."""
DEEPEST = 200
MOST_WORK = 20_000_000


class Ends(Struct):
    jobs: Jobs
    mirror: Jobs
    running: Heap
    path: Grid
    culprit: int
    """The job that the current node's bound most relies on at both ends, or NONE."""
    least_work: int
    """Capacity × the bound of the best leaf, before rounding."""
    head: Ints
    tail: Ints
    """Those of the best leaf. A schedule by these wastes least at its ends."""

    def __init__(self, jobs: Jobs) -> None:
        self.jobs, self.running, self.path = jobs.copy(), Heap(len(jobs)), ints(DEEPEST, 5)
        self.mirror, self.head, self.tail = self.jobs.mirror(), jobs.head.copy(), jobs.tail.copy()

    def best_leaf(self) -> Jobs:
        return Jobs(self.head, self.jobs.duration, self.tail, self.jobs.demand, self.jobs.capacity)


@jit
def ends_bound(ends: Ends, lower: int) -> int:
    """Given a bound, a better one if there is. A job that starts before some time then ends that much
    earlier than `lower`, and so than any schedule: that is a tail."""
    jobs, depth, ends.least_work = ends.jobs, 0, INFINITY
    for _ in range(MOST_WORK // (10 * len(jobs.head)) + 1):
        bound = max(weigh(ends, lower), ends.path[depth - 1, BOUND] if depth else 0)
        if bound < ends.least_work and ends.culprit != NONE and depth < DEEPEST:
            split(ends, ends.path[depth], lower, bound)
            depth += 1
            continue
        if bound < ends.least_work:
            ends.head[:], ends.tail[:], ends.least_work = jobs.head, jobs.tail, bound
        depth = backtrack(ends, depth)
        if depth == 0 or ends.least_work <= jobs.capacity * (lower - 1):
            return max(lower, -(-ends.least_work // jobs.capacity))
    return max(lower, -(-ends.path[0, BOUND] // jobs.capacity))


@jit
def weigh(ends: Ends, lower: int) -> int:
    """Capacity × the node's bound."""
    jobs = ends.jobs
    begin = end_of_idling(jobs, ends.running, lower // 3)
    level = end_of_idling(ends.mirror, ends.running, lower // 3)
    work, most, ends.culprit = 0, -1, NONE
    for job, duration in enumerate(jobs.duration):
        before, after = begin - jobs.head[job], level - jobs.tail[job]
        work += jobs.demand[job] * max(0, duration - max(0, before) - max(0, after))
        if min(before, after) > most and min(begin, level) and lower - begin - level > duration:
            most, ends.culprit = min(before, after), job
    return jobs.capacity * (begin + level) + work if work else 0


@jit
def end_of_idling(jobs: Jobs, running: Heap, limit: int) -> int:
    """The head before which the jobs, each started at its head, leave the most of the resource idle.

    It looks no further than `limit`, nor past a time at which they would take twice the resource.
    """
    load = time = idle = most_idle = best = running.size = 0
    for job in jobs.by_head:
        head = jobs.head[job]
        if head > limit or load > 2 * jobs.capacity + 4:
            break
        while running.size and -running.key[0] <= head:
            idle, time = idle + (jobs.capacity - load) * (-running.key[0] - time), -running.key[0]
            load -= jobs.demand[pop(running)]
        idle, time = idle + (jobs.capacity - load) * (head - time), head
        if idle > most_idle:
            most_idle, best = idle, head
        push(running, -head - jobs.duration[job], job)
        load += jobs.demand[job]
    return best


@jit
def split(ends: Ends, level: Ints, lower: int, bound: int) -> None:
    """Try first to keep the job at the end that it is nearer to."""
    jobs, job = ends.jobs, ends.culprit
    slack = lower - jobs.head[job] - jobs.duration[job] - jobs.tail[job]
    side = int(jobs.head[job] < jobs.tail[job])
    level[JOB], level[BOUND] = job, bound
    level[OTHER_TIME] = times_of(ends, 1 - side)[job] + slack - slack // 2
    enter(ends, level, side, times_of(ends, side)[job] + slack // 2 + 1)


@jit
def backtrack(ends: Ends, depth: int) -> int:
    """Go to the deepest untried side, and return its depth; or 0."""
    while depth:
        level = ends.path[depth - 1]
        times_of(ends, level[SIDE])[level[JOB]] = level[OLD_TIME]
        if level[OTHER_TIME] != NONE and level[BOUND] < ends.least_work:
            enter(ends, level, 1 - level[SIDE], level[OTHER_TIME])
            level[OTHER_TIME] = NONE
            break
        depth -= 1
    return depth


@jit
def enter(ends: Ends, level: Ints, side: int, time: int) -> None:
    times = times_of(ends, side)
    level[SIDE], level[OLD_TIME], times[level[JOB]] = side, times[level[JOB]], time
    restore_order(ends.jobs)


@jit
def times_of(ends: Ends, side: int) -> Ints:
    return ends.jobs.tail if side else ends.jobs.head
