"""Head adjustment on a cumulative resource, from JPPS. O(n²).

For a level u, the work that JPPS leaves after the head of job c must fit before target − u. That leaves
some room for c. If c, started at its head, needs more, its head rises until what lies inside fits.
Carlier and Pinson (2004), section 4.2, corrected: only the part of c inside the window counts, and
c is left out of the work.
"""

from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, Jobs, sort_by
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints


class JppsAdjustment(Struct):
    stop: Ints
    """When each job, started at its head, has done all its work at the current level and above."""
    by_stop: Ints
    window: Ints
    """For each raised job, the head from which the overloaded window runs."""
    level: Ints
    """For each raised job, the level at which that window ends."""
    most_levels: int

    def __init__(self, size: int, allowance: int = INFINITY) -> None:
        """A pass leaves out the higher levels when it has taken `allowance` steps."""
        self.most_levels = 1 + allowance // max(1, size)
        self.stop, self.by_stop, self.window, self.level = ints(size), ints(size), ints(size), ints(size)


@jit
def adjust_by_jpps(jobs: Jobs, target: int, raised: Ints, rule: JppsAdjustment) -> int:
    """Raise the entries of `raised`. Where JPPS exceeds the target, some job is left with no start.

    Returns the number of levels tried. A level's slack falls by at most the capacity with each tick that it
    rises, and nothing is raised while the slack would hold any job. So most levels can be skipped.
    """
    rule.by_stop[:] = jobs.by_head
    largest = tried = 0
    for job, duration in enumerate(jobs.duration):
        largest = max(largest, duration * jobs.demand[job])
    idle_up_to = -1
    for job in jobs.by_tail:
        if jobs.tail[job] > idle_up_to and tried < rule.most_levels:
            slack = adjust_at_level(jobs, target, jobs.tail[job], raised, rule)
            idle_up_to, tried = jobs.tail[job] + max(0, slack - largest) // jobs.capacity, tried + 1
    return tried


@jit
def adjust_at_level(jobs: Jobs, target: int, level: int, raised: Ints, rule: JppsAdjustment) -> int:
    """Walk through the heads, and keep the least `slack` of the windows from any head so far to the deadline.

    That is the capacity that JPPS has to spare at this head. With the job's own work, it is the job's room.
    """
    deadline, stop = target - level, rule.stop
    work = 0  # What lies at this level or above, and after `time`.
    for job in range(len(stop)):
        inside = max(0, jobs.duration[job] - max(0, level - jobs.tail[job]))
        stop[job] = jobs.head[job] + inside
        work += jobs.demand[job] * inside
    sort_by(rule.by_stop, stop)
    slack, window = INFINITY, 0
    time = rate = stopped = 0
    least = INFINITY  # The least slack of a window that holds work.
    for job in jobs.by_head:
        head, demand = jobs.head[job], jobs.demand[job]
        if head >= deadline:
            break
        while stop[rule.by_stop[stopped]] < head:
            other = rule.by_stop[stopped]
            work -= rate * (stop[other] - time)
            time, rate, stopped = stop[other], rate - jobs.demand[other], stopped + 1
        work -= rate * (head - time)
        time, rate = head, rate + demand
        if jobs.capacity * (deadline - head) - work <= slack:
            slack, window = jobs.capacity * (deadline - head) - work, head
        least = slack if work else least
        room = slack + demand * (stop[job] - head)
        if demand and demand * min(jobs.duration[job], deadline - head) > room:
            earliest = deadline - room // demand if room >= 0 else target
            if earliest > raised[job]:
                raised[job], rule.window[job], rule.level[job] = earliest, window, level
    return least
