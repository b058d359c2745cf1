"""Immediate selection: a job waits for those that cannot start after it ends.

Job j cannot start after c ends if r_c + p_c + p_j + q_j exceeds the target. On one machine c follows all
such jobs. On a cumulative resource it follows one of them, if they cannot all run beside it. That is
Proposition 9 of Carlier and Pinson (2004), corrected: the set counts whole, not as JPPS has left it.
"""

from bounds.jpps import Jpps, jpps_value
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, Jobs
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints

REACH = 32
"""On one machine, a job is compared with so many jobs on either side of it in order of heads."""


class Selection(Struct):
    rivals: Jobs
    jpps: Jpps

    def __init__(self, jobs: Jobs) -> None:
        self.rivals, self.jpps = jobs.reweighted(), Jpps(len(jobs))


@jit
def cannot_follow(jobs: Jobs, other: int, job: int, target: int) -> bool:
    end = jobs.head[job] + jobs.duration[job]
    return other != job and end + jobs.duration[other] + jobs.tail[other] > target


@jit
def select_on_one_machine(jobs: Jobs, target: int, raised: Ints) -> None:
    """Raise the entries of `raised` to the heads that the rule deduces. O(n × REACH)."""
    size = len(jobs.head)
    for position, job in enumerate(jobs.by_head):
        earliest, end = 0, jobs.head[job] + jobs.duration[job]
        for other in jobs.by_head[max(0, position - REACH) : min(size, position + REACH)]:
            if jobs.head[other] >= end:
                break
            if cannot_follow(jobs, other, job, target):
                earliest = max(earliest, jobs.head[other]) + jobs.duration[other]
        raised[job] = max(raised[job], earliest)


@jit
def select_on_resource(jobs: Jobs, target: int, raised: Ints, rule: Selection) -> None:
    """Raise the entries of `raised` to the heads that the rule deduces. One JPPS a job at most."""
    rivals = rule.rivals
    for job in range(len(jobs.head)):
        first_end, total, largest = INFINITY, 0, 0
        for other in range(len(jobs.head)):
            end = jobs.head[other] + jobs.duration[other]
            is_rival = end > raised[job] and cannot_follow(jobs, other, job, target)
            rivals.demand[other] = jobs.demand[other] if is_rival else 0
            if is_rival:
                first_end, total = min(first_end, end), total + jobs.demand[other]
                largest = max(largest, jobs.demand[other])
        rivals.capacity = jobs.capacity - jobs.demand[job]
        if total > rivals.capacity and (largest > rivals.capacity or jpps_value(rivals, rule.jpps) > target):
            raised[job] = first_end
