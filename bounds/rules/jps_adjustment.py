"""Head adjustment on one machine, from JPS. O(n log n + n × LEVELS).

Run JPS up to the head of job c. If c and the work left at some level q overrun the target, c follows
every job of tail q or more, and starts no sooner than JPS finishes them. Carlier and Pinson (2004), 4.1.
"""

from instances.compiled.heap import Heap, pop, push
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE, Jobs
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints

LEVELS = 64
"""Only so many of the most urgent unfinished jobs are counted. Up to this size the rule is whole."""


class JpsAdjustment(Struct):
    ready: Heap
    left: Ints
    end: Ints
    less_urgent: Ints
    """The unfinished jobs, released or not, in a ring by decreasing tail. It begins and ends at entry n."""
    more_urgent: Ints
    blocker: Ints
    """For each job, the least urgent job that it must follow."""

    def __init__(self, size: int) -> None:
        self.ready = Heap(size)
        self.left, self.end, self.less_urgent, self.more_urgent, self.blocker = ints(5, size + 1)


@jit
def adjust_by_jps(jobs: Jobs, target: int, raised: Ints, rule: JpsAdjustment) -> None:
    """Raise the entries of `raised` to the heads that the rule deduces."""
    size = previous = len(jobs.head)
    for job in jobs.by_tail:
        rule.left[job], rule.less_urgent[job], rule.more_urgent[previous] = jobs.duration[job], previous, job
        previous = job
    rule.less_urgent[size], rule.more_urgent[previous] = previous, size
    time = 0
    for job in jobs.by_head:
        run(rule, time, jobs.head[job])
        time, rule.blocker[job] = jobs.head[job], find_blocker(jobs, rule, job, target)
        push(rule.ready, jobs.tail[job], job)
    run(rule, time, INFINITY)
    for position in range(size - 2, -1, -1):
        job, more_urgent = jobs.by_tail[position], jobs.by_tail[position + 1]
        rule.end[job] = max(rule.end[job], rule.end[more_urgent])
    for job in range(size):
        if rule.blocker[job] != NONE:
            raised[job] = max(raised[job], rule.end[rule.blocker[job]])


@jit
def find_blocker(jobs: Jobs, rule: JpsAdjustment, job: int, target: int) -> int:
    blocker, other, end = NONE, len(jobs.head), jobs.head[job] + jobs.duration[job]
    for _ in range(LEVELS):
        other = rule.less_urgent[other]
        if jobs.tail[other] <= jobs.tail[job]:
            break
        end += rule.left[other]
        if end + jobs.tail[other] > target:
            blocker = other
    return blocker


@jit
def run(rule: JpsAdjustment, time: int, until: int) -> None:
    while rule.ready.size and time + rule.left[rule.ready.item[0]] <= until:
        job = pop(rule.ready)
        time = rule.end[job] = time + rule.left[job]
        rule.less_urgent[rule.more_urgent[job]] = rule.less_urgent[job]
        rule.more_urgent[rule.less_urgent[job]] = rule.more_urgent[job]
    if rule.ready.size:
        rule.left[rule.ready.item[0]] -= until - time
