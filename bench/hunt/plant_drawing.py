"""Awkward plants: calendars, operators, modes, budgets and links, added to a problem that is already
drawn."""

from datetime import datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import attrs
import numpy as np

from bench.hunt.constraints import some_span, with_lags
from bench.hunt.drawing import Drawing
from bench.hunt.rebuilding import remade, retimed, times_of, with_all_times
from instances.model.arrays import Integers
from instances.model.availability import Availability
from instances.model.clock import Clock
from instances.model.constructor import make_problem
from instances.model.hours import ROUND_THE_CLOCK, Hours, Shift
from instances.model.limits import NEVER
from instances.model.modes import Modes
from instances.model.problems import Problem
from instances.model.resources import NO_MACHINE
from instances.model.tasks import Tasks

HOUR = 3600
ZONE = "Europe/Berlin"
SUNDAYS = datetime(2027, 3, 28), datetime(2027, 10, 31)
"""On which its clocks change."""


def flow_shop(drawing: Drawing, tasks: Tasks) -> Problem:
    """With one order of jobs. Some skip machines."""
    machines, size = drawing.one_of(2, 2, 3, 3, 4), drawing.size
    visits = drawing.chance.choice(size + drawing.one_of(0, 0, 2, size), size, replace=False)
    job, stage = np.divmod(np.sort(visits), machines)
    machine = drawing.chance.permutation(machines)[stage]
    return make_problem(tasks, job=np.unique(job, return_inverse=True)[1], machine=machine, permutation=True)


def with_pool(drawing: Drawing, problem: Problem, is_budget: bool = False) -> Problem:
    """Operators, or a budget that the tasks just keep or just pass."""
    pools, capacity = problem.pools, drawing.one_of(1, 2, 2, 3, 5)
    demand = drawing.demands(capacity) * (drawing.column(1, 100) <= drawing.one_of(60, 100))
    return remade(
        problem,
        capacity=[*pools.capacity, int(demand.sum()) - drawing.happens(0.1) if is_budget else capacity],
        demand=[*pools.demand, demand],
        budgets=pools.budgets | {len(pools)} if is_budget else pools.budgets,
    )


def with_budget(drawing: Drawing, problem: Problem) -> Problem:
    return with_pool(drawing, problem, is_budget=True)


def with_listed_modes(drawing: Drawing, problem: Problem) -> Problem:
    """Further modes on the same machine, on another or on none. Some take no time, some more of a pool than
    there is, and some are copies."""
    chance, old, pools, count = drawing.chance, problem.every_mode, problem.pools, problem.machines.count
    rows = chance.integers(len(old), size=drawing.one_of(0, 1, 2, 3, drawing.size, 2 * drawing.size))
    rows = np.r_[rows, np.repeat(rows[:1], drawing.one_of(0, 0, 0, 3, 4))]

    def some(*percents: int) -> np.ndarray:
        return chance.integers(100, size=len(rows)) < drawing.one_of(*percents)

    machine = old.machine[rows]
    if count and not problem.machines.permutation:
        machine = np.where(some(0, 50), chance.integers(NO_MACHINE, count, size=len(rows)), machine)
    duration = chance.integers(1, 2 * old.duration[rows] + 2)
    duration = np.where(some(0, 0, 30), old.duration[rows], duration) * ~some(0, 0, 0, 30)
    demand = old.demands(pools)[:, rows]
    for pool, capacity in enumerate(pools.capacity.tolist()):
        most = (
            2 * int(pools.demand[pool].max()) + 1
            if pool in pools.budgets
            else capacity + drawing.happens(0.3)
        )
        demand[pool] = np.where(some(0, 100, 100), chance.integers(most + 1, size=len(rows)), demand[pool])
    task, order = np.r_[old.task, old.task[rows]], chance.permutation(len(old) + len(rows))
    machine, duration = np.r_[old.machine, machine], np.r_[old.duration, duration]
    if count and drawing.happens(0.15):
        machine[task == chance.integers(drawing.size)] = NO_MACHINE
    demand = np.c_[old.demands(pools), demand][:, order]
    return remade(
        problem,
        machine=Modes.listed(task[order], machine[order], duration[order], demand if len(pools) else None),
        machine_labels=tuple(range(count)) or None,
        capacity=pools.capacity if len(pools) or not count else None,
    )


def with_modes_and_budgets(drawing: Drawing, project: Problem) -> Problem:
    """Mostly with no times but durations, and with budgets that are tight or can't be kept."""
    if drawing.happens(0.7):
        project = remade(project, tasks=Tasks(project.tasks.duration))
    for _ in range(drawing.one_of(0, 1, 2, 2, 3)):
        project = with_budget(drawing, project)
    project = with_listed_modes(drawing, with_listed_modes(drawing, project))
    pools = project.pools
    spare = (pools.capacity - pools.demand.sum(axis=1)) * ~pools.is_renewable
    return remade(project, capacity=pools.capacity - spare * drawing.one_of(0, 1, 2, 3, 4) // 4)


def with_assemblies(drawing: Drawing, problem: Problem) -> Problem:
    """Any task may wait for any of an earlier job."""
    job, pairs = (
        problem.job_of_task,
        drawing.chance.integers(drawing.size, size=(drawing.one_of(1, 2, 4, 6), 2)),
    )
    return remade(problem, arcs=np.r_[problem.arcs, pairs[job[pairs[:, 0]] < job[pairs[:, 1]]]])


def with_loose_lags(drawing: Drawing, problem: Problem) -> Problem:
    """Up to three of any type, between any tasks."""
    bare = make_problem(problem.tasks, capacity=[])
    lags = drawing.chance.permutation(with_lags(drawing, bare).links.lags)[: drawing.one_of(1, 1, 2, 3)]
    return remade(problem, lags=np.r_[problem.links.lags, lags])


def with_unbroken_tasks(drawing: Drawing, problem: Problem) -> Problem:
    unbroken = drawing.column(1, 100) <= drawing.one_of(30, 30, 100)
    return remade(problem, tasks=attrs.evolve(problem.tasks, unbroken=unbroken))


def with_closed_times(drawing: Drawing, problem: Problem) -> Problem:
    """Some machines and pools share theirs."""
    shared = closed_times(drawing, problem)

    def calendars(count: int, probability: float) -> list[Availability]:
        own = (shared if drawing.happens(0.3) else closed_times(drawing, problem) for _ in range(count))
        return [Availability(closed=each if drawing.happens(probability) else ()) for each in own]

    count = problem.machines.count
    return remade(
        problem,
        machine_calendars=calendars(count, 0.8),
        pool_calendars=calendars(len(problem.pools), 0.5 if count else 0.8),
    )


def closed_times(drawing: Drawing, problem: Problem) -> Integers:
    """Short and long ones, some from time 0 or before, and some for good."""
    chance, count = drawing.chance, drawing.one_of(1, 1, 2, 3, 5, 8)
    open_for, closed_for = (chance.integers(1, some_span(drawing, problem) + 1, count) for _ in range(2))
    edges = np.c_[open_for, closed_for * drawing.one_of(1, 1, 1, 5)].cumsum().reshape(-1, 2)
    edges -= drawing.one_of(0, 0, 0, edges[0, 0], edges[0, 0] + 1)
    if drawing.happens(0.15):
        edges[-1] = edges[-1, 0] + drawing.one_of(0, problem.tasks.horizon), NEVER
    return edges


def with_weekly_hours(drawing: Drawing, problem: Problem) -> Problem:
    """Its times become hours, and now and then some get odd seconds. It begins within days of a change of the
    clocks, which it may have. Some lags count elapsed time."""
    chance, problem = drawing.chance, with_all_times(problem, lambda times: times * HOUR)
    if drawing.happens(0.2):
        times = times_of(problem)
        odd = times[name := "duration" if drawing.happens(0.5) else str(chance.choice(list(times)))]
        problem = retimed(problem, {name: odd + chance.choice([0, 1, 1799], len(odd)) * (odd != NEVER)})
    origin = SUNDAYS[drawing.one_of(0, 1)] - timedelta(
        hours=int(chance.integers(drawing.one_of(24, 72, 168)))
    )
    hours, has_zone = None, drawing.happens(0.3)
    if has_zone:
        origin = origin.replace(tzinfo=timezone(ZoneInfo(ZONE).utcoffset(origin) or timedelta()))
    if drawing.happens(0.75):
        holidays = (
            origin.date() + timedelta(int(day)) for day in chance.integers(-1, 9, drawing.one_of(0, 0, 1, 3))
        )
        hours = Hours(shifts(drawing), tuple(holidays), ZONE if has_zone else None)
    share, shared = drawing.one_of(0, 50, 100) if hours else 70, shifts(drawing)

    def calendars(given: tuple[Availability, ...] | None, count: int) -> list[Availability]:
        return [
            attrs.evolve(each, shifts=shared if drawing.happens(0.4) else shifts(drawing))
            if drawing.happens(share / 100)
            else each
            for each in given or [Availability()] * count
        ]

    lags, tail = problem.links.lags, None if hours else problem.tasks.stated_tail
    is_elapsed = chance.integers(100, size=len(lags)) < drawing.one_of(0, 50, 100)
    return remade(
        problem,
        tasks=attrs.evolve(problem.tasks, clock=Clock(origin=origin, hours=hours), tail=tail),
        machine_calendars=calendars(problem.machines.calendars, problem.machines.count),
        pool_calendars=calendars(problem.pools.calendars, len(problem.pools)),
        lags=lags[~is_elapsed],
        elapsed_lags=lags[is_elapsed],
    )


def shifts(drawing: Drawing) -> tuple[Shift, ...]:
    """On a few days or on all: short ones, nights, whole days, and two that touch or overlap."""
    if drawing.happens(0.07):
        return ROUND_THE_CLOCK
    days = np.flatnonzero(drawing.chance.integers(100, size=7) < drawing.one_of(30, 70, 100)).tolist() or [6]
    times = [
        (drawing.one_of(0, 1, 2, 6, 8, 8, 9, 14, 22), drawing.one_of(1, 4, 8, 8, 12, 16, 24))
        for _ in range(drawing.one_of(1, 1, 1, 2))
    ]
    times = [(begin, min(begin + length, begin + 23 if begin else 24)) for begin, length in times]
    return tuple(Shift(day, begin * HOUR, end * HOUR) for day in days for begin, end in times)
