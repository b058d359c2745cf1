"""Where Carlier's search branches on capacity m: a job starts before some job's earliest end, or not.

Only such *events* change which jobs can run together, so finer times make no more branches. If no job has
an event in its window of starts, then jobs that overlap at their heads overlap in every schedule. The
J-heuristic starts all jobs at their heads if they fit there, so a node that it doesn't settle is then empty.
"""

from bnb.search.carlier.tree import Tree, branch, close
from bnb.search.census import HEAD, TAIL, WINDOW
from heuristics.jackson import JSchedule
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE, Jobs, first_at_least, sort_by
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints

KERNEL_WEIGHT = 4


class Events(Struct):
    end: Ints
    """Each job's earliest end."""
    by_end: Ints
    time: Ints
    """The same in increasing order, and then infinity."""

    def __init__(self, jobs: Jobs) -> None:
        self.end, self.by_end, self.time = ints(len(jobs)), jobs.by_head.copy(), ints(len(jobs) + 1)
        self.time[-1] = INFINITY


@jit
def split(tree: Tree, schedule: JSchedule, first: int, events: Events) -> None:
    """Cut at the event nearest to the middle of the window. The side that the J-schedule took goes first."""
    jobs, target = tree.jobs, tree.ledger.upper - 1
    list_events(jobs, events)
    job = job_to_split(tree, schedule, first, events)
    if job == NONE:
        close(tree, WINDOW)
        return
    head, latest = jobs.head[job], target - jobs.tail[job] - jobs.duration[job]
    after = first_at_least(events.time, (head + latest) // 2 + 1)
    earlier, later = events.time[max(0, after - 1)], events.time[after]
    time = earlier if later > latest or latest - later < earlier - head - 1 else later
    side = TAIL if schedule.start[job] < time else HEAD
    branch(tree, job, time, target - time + 1 - jobs.duration[job], side)


@jit
def list_events(jobs: Jobs, events: Events) -> None:
    for job, head in enumerate(jobs.head):
        events.end[job] = head + jobs.duration[job]
    sort_by(events.by_end, events.end)
    for position, job in enumerate(events.by_end):
        events.time[position] = events.end[job]


@jit
def job_to_split(tree: Tree, schedule: JSchedule, first: int, events: Events) -> int:
    """Of the jobs with an event in their window, the one of most work for its slack.

    The kernel and its emerging jobs, which still run when it could begin, count for more. So does a job whose
    splits have often failed, or the same failure would be proved under every choice for other jobs.
    """
    jobs, target, begin = tree.jobs, tree.ledger.upper - 1, INFINITY
    for job in schedule.order[first : schedule.overflow + 1]:
        begin = min(begin, jobs.head[job])
    chosen, best = NONE, 0.0
    for position, job in enumerate(schedule.order):
        head, duration = jobs.head[job], jobs.duration[job]
        slack = target - head - duration - jobs.tail[job]
        weight = (1.0 + tree.failures[job]) * duration * jobs.demand[job] / (slack + 1)
        if position <= schedule.overflow and schedule.start[job] + duration > begin:
            weight *= KERNEL_WEIGHT
        if weight > best and events.time[first_at_least(events.time, head + 1)] <= head + slack:
            chosen, best = job, weight
    return chosen


@jit
def kernel_begin(jobs: Jobs, schedule: JSchedule) -> int:
    """The first position of the run that ends with the overflow job and has no less urgent job."""
    first, urgency = schedule.overflow, jobs.tail[schedule.order[schedule.overflow]]
    while first > 0 and jobs.tail[schedule.order[first - 1]] >= urgency:
        first -= 1
    return first
