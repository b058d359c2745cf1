"""Shaving: suppose that a job starts before the next earliest end of any job. If time-tabling and the
adjustment then leave some job with no start, it starts no sooner than that. O(n³).
"""

from bounds.rules.jpps_adjustment import JppsAdjustment, adjust_by_jpps
from bounds.rules.time_tabling import TimeTabling, time_table
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, Jobs, longest_job, restore_order
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints

ROUNDS = 3
"""How often the two rules may run from both ends, for one supposition."""


class Shaving(Struct):
    supposed: Jobs
    mirror: Jobs
    raised: Ints
    time_tabling: TimeTabling
    adjustment: JppsAdjustment

    def __init__(self, jobs: Jobs) -> None:
        self.supposed, self.raised = jobs.copy(), ints(len(jobs))
        self.mirror = self.supposed.mirror()
        self.time_tabling, self.adjustment = TimeTabling(len(jobs)), JppsAdjustment(len(jobs))


@jit
def shave(jobs: Jobs, target: int, raised: Ints, rule: Shaving) -> None:
    """Raise entries of `raised`."""
    supposed = rule.supposed
    for job, head in enumerate(jobs.head):
        event, duration = next_end(jobs, head), jobs.duration[job]
        if event + duration + jobs.tail[job] <= target:
            supposed.head[:], supposed.tail[:] = jobs.head, jobs.tail
            supposed.by_head[:], supposed.by_tail[:] = jobs.by_head, jobs.by_tail
            supposed.tail[job] = target - event + 1 - duration
            if is_refuted(rule, target):
                raised[job] = max(raised[job], event)


@jit
def next_end(jobs: Jobs, time: int) -> int:
    least = INFINITY
    for job, head in enumerate(jobs.head):
        if head + jobs.duration[job] > time:
            least = min(least, head + jobs.duration[job])
    return least


@jit
def is_refuted(rule: Shaving, target: int) -> bool:
    for turn in range(2 * ROUNDS):
        jobs, has_risen = rule.mirror if turn % 2 else rule.supposed, False
        restore_order(jobs)
        rule.raised[:] = jobs.head
        time_table(jobs, target, rule.raised, rule.time_tabling)
        adjust_by_jpps(jobs, target, rule.raised, rule.adjustment)
        for job, head in enumerate(rule.raised):
            has_risen, jobs.head[job] = has_risen or head > jobs.head[job], head
        if longest_job(jobs) > target:
            return True
        if turn and not has_risen:
            break
    return False
