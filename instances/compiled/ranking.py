"""The cost of a schedule as levels that rank one above the other, for the search over lists."""

import numpy as np

from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.network import Adjacency, linked
from instances.compiled.open_time import ALWAYS_OPEN, work_before
from instances.compiled.plant import NO_PLANT, Plant
from instances.compiled.structs import Struct
from instances.compiled.tariff import Tariff, remoteness
from instances.compiled.vector import Floats, Ints, ints

PARTS = 7
EXCESS, VALUE, LATE, MOVED, MOVED_TASKS, TARDINESS, NEARNESS = range(PARTS)
"""The parts of a cost, by rank: the time by which deadlines are missed, the largest end + tail, the late
jobs, the jobs and the tasks that moved, and the total lateness. NEARNESS only guides a search: it counts each
late job by a share that is small when the job is nearly on time."""
WHOLE_SHARE = 1024
VAST = INFINITY // 2
"""Sums of times stop here, so that they cannot overflow."""
LOST = -2
"""The old start of a task that cannot be where it was."""


class Places(Struct):
    """A schedule, with the ends of its tasks. Without machines, the modes play no part."""

    start: Ints
    end: Ints
    mode: Ints
    schedule: Ints
    """The memory of `start`, and of `mode` if there is a choice, as the one vector that races pass round."""

    def __init__(self, schedule: Ints, size: int) -> None:
        self.schedule, self.end = schedule.copy(), ints(size)
        self.start = self.schedule[:size]
        self.mode = self.schedule[size:] if len(schedule) > size else np.arange(size)


@jit
def copy_places(source: Places, target: Places, tasks: Ints) -> None:
    for task in tasks:
        target.start[task], target.end[task] = source.start[task], source.end[task]
        target.mode[task] = source.mode[task]


class Ranking(Struct):
    """It begins with no soft constraints. Fill in `due`, `old_start` and `old_mode` to add them."""

    job: Ints
    """For each task. Outside shops, each task is a job."""
    tasks: Adjacency
    """For each job."""
    deadline: Ints
    tail: Ints
    """−INFINITY where a task's end is of no account."""
    due: Ints
    """A moment, or INFINITY. Lateness counts the plant's working time from then on."""
    plant: Plant
    old_start: Ints
    """NONE for a new task."""
    old_mode: Ints
    """NONE where any machine will do."""
    tariff: Tariff
    """If it has levels, the first is the VALUE, and what passes the limits of the others is EXCESS."""
    tolerated: Ints
    """So much of each part counts for nothing at its rank. Only late jobs are ever tolerated."""
    unit: Floats
    """The time that one of each part is like."""
    price: Ints
    """With `base`, what a race minimises: see `priced`."""
    base: int

    def __init__(
        self, job: Ints, tariff: Tariff, deadline: Ints, tail: Ints, plant: Plant = NO_PLANT
    ) -> None:
        self.plant = plant
        self.job, self.tasks = job, Adjacency(int(job.max()) + 1, job, np.arange(len(job)))
        self.deadline, self.tail, self.due = deadline, tail, tariff.due.copy()
        self.old_start, self.old_mode = np.full((2, len(job)), NONE)
        self.tariff, typical = tariff, tariff.typical
        self.unit = np.array([1, 1, typical, typical, typical, 1, typical / WHOLE_SHARE])
        self.tolerated, self.price = ints(2, PARTS)
        self.price[VALUE] = 1

    def all_jobs(self) -> Ints:
        return np.arange(len(self.tasks.first) - 1)


@jit
def has_moved(ranking: Ranking, places: Places, task: int) -> bool:
    if ranking.old_start[task] == NONE:
        return False
    is_on_its_machine = ranking.old_mode[task] == NONE or ranking.old_mode[task] == places.mode[task]
    return ranking.old_start[task] != places.start[task] or not is_on_its_machine


@jit
def lateness_at(ranking: Ranking, task: int, end: int) -> int:
    calendars, working, due = ranking.plant.calendars, ranking.plant.working, ranking.due[task]
    if working == ALWAYS_OPEN:
        return end - due
    return work_before(calendars, working, end) - work_before(calendars, working, due) - min(0, due)


@jit
def count_cost(ranking: Ranking, places: Places, jobs: Ints, cost: Ints) -> None:
    """Add these jobs to `cost`."""
    excess, value = cost[EXCESS], cost[VALUE]
    for job in jobs:
        lateness = moved = 0
        for task in linked(ranking.tasks, job):
            end = places.end[task]
            excess = min(VAST, excess + max(0, end - ranking.deadline[task]))
            value = max(value, end + ranking.tail[task])
            if end > ranking.due[task]:
                lateness = max(lateness, lateness_at(ranking, task, end))
            moved += has_moved(ranking, places, task)
        if moved:
            cost[MOVED] += 1
            cost[MOVED_TASKS] += moved
        if lateness:
            cost[LATE] += 1
            cost[TARDINESS] = min(VAST, cost[TARDINESS] + lateness)
            cost[NEARNESS] += int(WHOLE_SHARE * remoteness(ranking.tariff, lateness))
    cost[EXCESS], cost[VALUE] = excess, value


@jit
def is_better(ranking: Ranking, cost: Ints, other: Ints) -> bool:
    """Late jobs that are tolerated rank after the tasks that moved."""
    for part in (EXCESS, VALUE, LATE, MOVED, MOVED_TASKS):
        if max(ranking.tolerated[part], cost[part]) != max(ranking.tolerated[part], other[part]):
            return bool(cost[part] < other[part])
    return (cost[LATE], cost[TARDINESS]) < (other[LATE], other[TARDINESS])


@jit
def priced(ranking: Ranking, cost: Ints) -> int:
    """A cost as the one number that a race minimises."""
    value = ranking.base
    for part, price in enumerate(ranking.price):
        value += price * max(ranking.tolerated[part], cost[part])
    return value
