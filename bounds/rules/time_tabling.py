"""Time-tabling: a job whose latest start lies before its earliest end surely runs between the two.

Those parts add up to a profile. A job cannot run across a step of it that leaves too little room, so if it
would from its head, it starts after that step. O(n²), and O(n log n) while few jobs have a part.
"""

from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, Jobs, first_at_least, sort_by
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints


class TimeTabling(Struct):
    moment: Ints
    """When each job's sure part begins (2j) and ends (2j + 1)."""
    events: Ints
    time: Ints
    room: Ints
    """Step k of the profile leaves so much from time[k] to time[k + 1]."""
    reach: int
    """How many steps of the profile a job looks at."""

    def __init__(self, size: int, allowance: int = INFINITY) -> None:
        self.reach = 8 + allowance // max(1, size)
        self.moment, self.events, self.time, self.room = ints(4, 2 * size)


@jit
def time_table(jobs: Jobs, target: int, raised: Ints, rule: TimeTabling) -> int:
    """Raise entries of `raised`, and return the steps taken. An overflow leaves some job with no start."""
    time, taken = rule.time[: build_profile(jobs, target, rule)], 0
    for job, head in enumerate(jobs.head):
        duration, demand, start = jobs.duration[job], jobs.demand[job], head
        first = max(0, first_at_least(time, head + 1) - 1)
        for step in range(first, min(first + rule.reach, len(time) - 1)):
            if time[step] >= start + duration:
                break
            is_own = target - jobs.tail[job] - duration <= time[step] < head + duration
            if rule.room[step] < (0 if is_own else demand):
                start = time[step + 1]
            taken += 1
        raised[job] = max(raised[job], start)
    return taken


@jit
def build_profile(jobs: Jobs, target: int, rule: TimeTabling) -> int:
    """Return the number of times at which it changes."""
    count, steps, room = 0, 0, jobs.capacity
    for job in jobs.by_head:
        begin, end = target - jobs.tail[job] - jobs.duration[job], jobs.head[job] + jobs.duration[job]
        if begin < end:
            rule.moment[2 * job], rule.moment[2 * job + 1] = begin, end
            rule.events[count], rule.events[count + 1], count = 2 * job, 2 * job + 1, count + 2
    sort_by(rule.events[:count], rule.moment)
    for event in rule.events[:count]:
        room += jobs.demand[event >> 1] if event & 1 else -jobs.demand[event >> 1]
        steps += steps == 0 or rule.time[steps - 1] < rule.moment[event]
        rule.time[steps - 1], rule.room[steps - 1] = rule.moment[event], room
    return steps
