"""What a planner wishes of a schedule beyond its value: jobs on time, and tasks where they were."""

import numpy as np

from instances.compiled.jit import jit
from instances.compiled.jobs import NONE
from instances.compiled.network import Adjacency, linked
from instances.compiled.structs import Struct
from instances.compiled.vector import Floats, Ints

LOST = -2
"""The old start of a task that cannot be where it was."""
EXCESS, LATE, MOVED, MOVED_TASKS, LATENESS, NEARNESS = range(6)
"""The parts of a cost. The first five rank schedules, in this order: the time by which deadlines are missed,
the late jobs, the jobs and the tasks that moved, and the total lateness. NEARNESS counts each late job by
a share that is small when it is nearly on time."""
PARTS = 6


class Wishes(Struct):
    job: Ints
    """For each task. Outside shops, each task is a job."""
    tasks: Adjacency
    """For each job."""
    due: Ints
    """INFINITY where there is none."""
    deadline: Ints
    old_start: Ints
    """NONE for a new task."""
    old_mode: Ints
    """NONE where any machine will do."""
    tolerated: int
    """So many late jobs are no reason to move any."""
    typical: float
    """The mean duration."""

    def __init__(self, job: Ints, limits: tuple[Ints, Ints], old: tuple[Ints, Ints], duration: Ints) -> None:
        self.job, self.tasks = job, Adjacency(int(job.max()) + 1, job, np.arange(len(job)))
        (self.due, self.deadline), (self.old_start, self.old_mode) = limits, old
        self.typical = max(1.0, float(duration.mean()))


class Places(Struct):
    """A schedule. Without machines, the modes play no part."""

    start: Ints
    end: Ints
    mode: Ints

    def __init__(self, start: Ints, end: Ints, mode: Ints) -> None:
        self.start, self.end, self.mode = start.copy(), end.copy(), mode.copy()


@jit
def copy_places(source: Places, target: Places, tasks: Ints) -> None:
    for task in tasks:
        target.start[task], target.end[task] = source.start[task], source.end[task]
        target.mode[task] = source.mode[task]


@jit
def has_moved(wishes: Wishes, places: Places, task: int) -> bool:
    if wishes.old_start[task] == NONE:
        return False
    is_on_its_machine = wishes.old_mode[task] == NONE or wishes.old_mode[task] == places.mode[task]
    return wishes.old_start[task] != places.start[task] or not is_on_its_machine


@jit
def count_cost(wishes: Wishes, places: Places, jobs: Ints, cost: Floats) -> None:
    """Of these jobs."""
    cost[:] = 0
    for job in jobs:
        lateness = moved = 0
        for task in linked(wishes.tasks, job):
            cost[EXCESS] += max(0, places.end[task] - wishes.deadline[task])
            lateness = max(lateness, places.end[task] - wishes.due[task])
            moved += has_moved(wishes, places, task)
        if moved:
            cost[MOVED] += 1
            cost[MOVED_TASKS] += moved
        if lateness:
            cost[LATE] += 1
            cost[LATENESS] += lateness
            cost[NEARNESS] += lateness / (lateness + wishes.typical)


@jit
def is_better(wishes: Wishes, cost: Floats, other: Floats) -> bool:
    """A tolerated late job counts only after the changes."""
    for rank, part in enumerate((EXCESS, LATE, MOVED, MOVED_TASKS, LATE, LATENESS)):
        least = wishes.tolerated if rank == 1 else 0
        if max(least, cost[part]) != max(least, other[part]):
            return bool(cost[part] < other[part])
    return False
