"""A window of a schedule: tasks that start one after another, to be listed anew while the others stay put."""

from heuristics.lanes import fix
from heuristics.list_scheduler import FIXED, KEY_SPACING, WAITING, Scheduler, listed, working_head
from heuristics.plant_places import book_pools
from heuristics.serial import empty_profile, place
from heuristics.spending import hold
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.plant import FROM_TASK
from instances.compiled.timeline import EARLIER, LATER, LENGTH
from instances.compiled.vector import Ints

SLOWER_EVERY = 2500
"""With each so many tasks, a pass over them all takes a unit of work longer for each, as memory is slower."""


@jit
def open_window(scheduler: Scheduler, by_start: Ints, first: int, end: int, machine: int) -> None:
    """List the tasks `by_start[first:end]` of the scheduler's places, each in its mode: those on this
    machine, or with NONE all. Fix the others. O(tasks + arcs)."""
    turns, places = scheduler.turns, scheduler.places
    timeline, modes = scheduler.timeline, scheduler.shop.modes
    scheduler.state[:], scheduler.earliest[:], turns.size = FIXED, timeline.head, 0
    for task in by_start[first:end]:
        if machine == NONE or modes.machine[places.mode[task]] == machine:
            turns.key[task], turns.mode[task] = KEY_SPACING * turns.size, places.mode[task]
            turns.tasks[turns.size], scheduler.state[task], turns.size = task, WAITING, turns.size + 1
    for task, point in enumerate(timeline.end):
        scheduler.head[task] = places.start[task]
        scheduler.head[point] = places.end[task] - timeline.duration[task]
    for arc in range(len(timeline.arcs)):
        earlier, later = timeline.arcs[arc, EARLIER], timeline.arcs[arc, LATER]
        if scheduler.state[scheduler.task_of[earlier]] == FIXED:
            time = scheduler.head[earlier] + timeline.arcs[arc, LENGTH]
            scheduler.earliest[later] = max(scheduler.earliest[later], time)
    if scheduler.is_plant:
        fix_in_plant(scheduler)
    if modes.machines or scheduler.shop.is_open:
        fix_on_machines(scheduler, by_start, first)
    if len(scheduler.network.capacity) or not modes.machines:
        fix_on_pools(scheduler, by_start, first, end)
    scheduler.work += min(100, 20 + len(by_start) // SLOWER_EVERY) * len(by_start) + 4 * len(timeline.arcs)


@jit
def fix_in_plant(scheduler: Scheduler) -> None:
    """The budgets, and the working lags from fixed tasks."""
    lags = scheduler.shop.plant.working_lags
    for task, mode in enumerate(scheduler.places.mode):
        hold(scheduler.budgets, task, mode)
    for lag in range(len(lags)):
        if scheduler.state[lags[lag, FROM_TASK]] == FIXED:
            later, time = working_head(scheduler, lag)
            scheduler.earliest[later] = max(scheduler.earliest[later], time)
    scheduler.work += 30 * len(lags)


@jit
def fix_on_machines(scheduler: Scheduler, by_start: Ints, first: int) -> None:
    shop, places, machines, jobs = scheduler.shop, scheduler.places, scheduler.machines, scheduler.jobs
    machines.floor[:], machines.roof[:], jobs.floor[:], jobs.roof[:] = NONE, NONE, NONE, NONE
    for position, task in enumerate(by_start):
        if scheduler.state[task] == FIXED and places.end[task] > places.start[task]:
            if shop.modes.machine[places.mode[task]] != NONE:
                fix(machines, shop.modes.machine[places.mode[task]], task, position < first)
            if shop.is_open:
                fix(jobs, shop.open_job[task], task, position < first)


@jit
def fix_on_pools(scheduler: Scheduler, by_start: Ints, first: int, end: int) -> None:
    """The window's tasks may spread among half as many tasks on each side."""
    places, margin = scheduler.places, (end - first) // 2
    since = places.start[by_start[first - margin]] if first > margin else 0
    scheduler.until = places.start[by_start[end + margin]] if end + margin < len(by_start) else INFINITY
    for task in listed(scheduler.turns):
        scheduler.until = max(scheduler.until, places.end[task])
        scheduler.earliest[task] = max(scheduler.earliest[task], since)
    empty_profile(scheduler.network, scheduler.around)
    for task in by_start:
        is_near = max(since, places.start[task]) < min(scheduler.until, places.end[task])
        if not is_near or scheduler.state[task] != FIXED:
            continue
        if scheduler.is_plant:
            book_pools(scheduler.occupancy, scheduler.around, places.mode[task], 1)
        else:
            place(scheduler.network, task, places.start[task], scheduler.around)
