"""Head adjustment on one machine, from JPS. O(n × BACKLOG).

Run JPS up to the head of job c. If c and the work left at some level q overrun the target, c follows
every job of tail q or more, and starts no sooner than JPS finishes them. Carlier and Pinson (2004), 4.1.
"""

from instances.compiled.jit import jit
from instances.compiled.jobs import INFINITY, NONE, Jobs
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints

BACKLOG = 64
"""Only so many of the most urgent unfinished jobs are kept. Dropping work weakens the rule, soundly."""


class JpsAdjustment(Struct):
    backlog: Ints
    """Released, unfinished jobs by increasing tail."""
    count: int
    left: Ints
    end: Ints
    blocker: Ints
    """For each job, the least urgent job that it must follow."""

    def __init__(self, size: int) -> None:
        self.backlog, self.left, self.end, self.blocker = ints(BACKLOG), ints(size), ints(size), ints(size)


@jit
def adjust_by_jps(jobs: Jobs, target: int, raised: Ints, rule: JpsAdjustment) -> None:
    """Raise the entries of `raised` to the heads that the rule deduces."""
    order, size = jobs.by_head, len(jobs.head)
    first = 0
    while first < size:
        time, last = jobs.head[order[first]], first
        while last < size and jobs.head[order[last]] == time:
            admit(jobs, rule, order[last])
            last += 1
        for job in order[first:last]:
            rule.blocker[job] = find_blocker(jobs, rule, job, target)
        run(rule, time, jobs.head[order[last]] if last < size else INFINITY)
        first = last
    for job in range(size):
        if rule.blocker[job] != NONE:
            raised[job] = max(raised[job], rule.end[rule.blocker[job]])


@jit
def admit(jobs: Jobs, rule: JpsAdjustment, job: int) -> None:
    backlog = rule.backlog
    rule.left[job], rule.end[job] = jobs.duration[job], 0
    if rule.count == BACKLOG:
        if jobs.tail[job] <= jobs.tail[backlog[0]]:
            return
        backlog[: BACKLOG - 1] = backlog[1:]
        rule.count -= 1
    hole = rule.count
    while hole > 0 and jobs.tail[backlog[hole - 1]] > jobs.tail[job]:
        backlog[hole] = backlog[hole - 1]
        hole -= 1
    backlog[hole] = job
    rule.count += 1


@jit
def find_blocker(jobs: Jobs, rule: JpsAdjustment, job: int, target: int) -> int:
    blocker, end = NONE, jobs.head[job] + jobs.duration[job]
    for position in range(rule.count - 1, -1, -1):
        other = rule.backlog[position]
        if jobs.tail[other] <= jobs.tail[job]:
            break
        end += rule.left[other]
        if end + jobs.tail[other] > target:
            blocker = other
    return blocker


@jit
def run(rule: JpsAdjustment, time: int, until: int) -> None:
    while rule.count:
        job = rule.backlog[rule.count - 1]
        if time + rule.left[job] > until:
            rule.left[job] -= until - time
            return
        time += rule.left[job]
        rule.end[job] = time
        rule.count -= 1
