"""The cheapest starts of a sequence of jobs on one machine, where it may pay to wait. O(n log n).

Less the work and the set-ups up to each job, the ends may only rise along the sequence. The least cost up to
a job is then a convex function of such an end, and its bends are kept in a heap (Garey, Tarjan and Wilfong,
1988). Prices for being late at all are not convex, and play no part.
"""

from heuristics.job_stage import JobStage, best_end, duration_on
from instances.compiled.heap import Heap, pop, push
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY
from instances.compiled.shop import setup_time
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints


class Timer(Struct):
    bends: Heap
    steepness: Ints
    """By how much the slope changes at the bend that each job has made."""
    busy: Ints
    """The work and the set-ups up to each job's end."""

    def __init__(self, size: int) -> None:
        self.bends, (self.steepness, self.busy) = Heap(size), ints(2, size)


@jit
def time_jobs(
    stage: JobStage, timer: Timer, machine: int, jobs: Ints, free: int, until: int, ready: Ints
) -> None:
    """`jobs[0]` ends at `free`. For the others, write times to `ready` such that they cost least if each
    starts as soon as it is ready. If it can, the last ends by `until`."""
    busy = timer.bends.size = 0
    for position in range(1, len(jobs)):
        job = jobs[position]
        busy += setup_time(stage.setups, machine, jobs[position - 1], job)
        free = max(free, stage.release[job] - busy)
        busy += duration_on(stage, job, machine)
        timer.busy[job], ready[job] = busy, max(free, add_job(stage, timer, job, busy))
    idle = until - busy
    for position in range(len(jobs) - 1, 0, -1):
        job = jobs[position]
        idle = min(idle, ready[job])
        end = min(idle + timer.busy[job], best_end(stage, job))
        ready[job] = max(stage.release[job], end - duration_on(stage, job, machine))


@jit
def add_job(stage: JobStage, timer: Timer, job: int, busy: int) -> int:
    """Return the last bend, from which on the cost falls no further."""
    costs, bends, steepness = stage.costs, timer.bends, timer.steepness
    push(bends, costs.due[job] - busy, job)
    steepness[job] = costs.early[0, job] + costs.tardy[0, job]
    rise = costs.rate[0, job] + costs.tardy[0, job]
    while bends.size and steepness[bends.item[0]] <= rise:
        rise -= steepness[pop(bends)]
    if not bends.size:
        return -INFINITY
    steepness[bends.item[0]] -= rise
    latest = stage.deadline[job] - busy
    if bends.key[0] > latest:
        merged = pop(bends)
        while bends.size and bends.key[0] > latest:
            steepness[merged] += steepness[pop(bends)]
        push(bends, latest, merged)
    return bends.key[0]
