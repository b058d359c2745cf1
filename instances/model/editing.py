"""A problem made from another: with other windows, fewer tasks, finer ticks, or in a more general form.

Each edit evolves the records that it changes, so a field that it doesn't know of survives.
"""

from typing import Any

import attrs
import numpy as np

from instances.errors import InputError
from instances.model.arrays import Integers
from instances.model.availability import Availability
from instances.model.jobs import Jobs, steps_in_order
from instances.model.limits import NEVER, TIME_LIMIT, TIME_RULE
from instances.model.links import arc_array
from instances.model.problems import Placement, Problem
from instances.model.tasks import Tasks
from instances.model.terms import MAKESPAN, MAX_LATENESS


def with_times(problem: Problem, **times: Integers | None) -> Problem:
    """With other times, by the keywords of `Tasks`. These count the clock's ticks. Where those are open time,
    the new problem's clock has no closed hours: it is for solving, not for showing."""
    tasks = problem.tasks
    changes: dict[str, Any] = {
        "release": tasks.release,
        "deadline": tasks.deadline,
        "due": tasks.due,
        **times,
    }
    clock = tasks.clock if tasks.clock.is_elapsed else attrs.evolve(tasks.clock, hours=None)
    arrival = tasks.release if problem.minimize and problem.arrival is None else problem.arrival
    return attrs.evolve(problem, tasks=attrs.evolve(tasks, **changes, clock=clock), arrival=arrival)


def with_durations(problem: Problem, duration: Integers) -> Problem:
    """Each task takes so long in any mode, and may pause. With NEVER it stays as it is."""
    tasks, modes, stays = problem.tasks, problem.modes, duration == NEVER
    unbroken = None if tasks.unbroken is None else tasks.unbroken & stays
    tasks = attrs.evolve(tasks, duration=np.where(stays, tasks.duration, duration), unbroken=unbroken)
    if modes:
        modes = attrs.evolve(
            modes, duration=np.where(stays[modes.task], modes.duration, duration[modes.task])
        )
    return attrs.evolve(problem, tasks=tasks, modes=modes)


def with_objective(problem: Problem, minimize: object) -> Problem:
    """With the objective that this expression gives, in place of its own; with None, as it is."""
    return problem if minimize is None else attrs.evolve(problem, minimize=minimize)


def without_objective(problem: Problem) -> Problem:
    """For questions about its constraints alone. Edits may then take away its due dates."""
    return attrs.evolve(problem, minimize=None, ceilings=(), arrival=None) if problem.minimize else problem


def deadlines_of(tasks: Tasks) -> Integers:
    """NEVER where there is none."""
    return np.full(len(tasks), NEVER) if tasks.deadline is None else tasks.deadline


def deadlines_under_ceilings(problem: Problem) -> Integers:
    """The problem's own, and those that keep any makespan or maximum lateness within its ceiling."""
    tasks, deadline = problem.tasks, deadlines_of(problem.tasks)
    for level, ceiling in zip(problem.levels, problem.ceilings, strict=False):
        if level.term == MAKESPAN:
            deadline = np.minimum(deadline, ceiling - tasks.stated_tail)
        elif level.term == MAX_LATENESS and (due := tasks.working_due) is not None:
            deadline = np.minimum(
                deadline, tasks.clock.last_within(np.where(due == NEVER, NEVER, due + ceiling))
            )
    return deadline


def as_classic(problem: Problem) -> Problem:
    """A problem whose `objective` is the makespan or the maximum lateness, and has no ceilings on sums, as
    one with that objective by default. Each schedule has the same value in both."""
    if problem.minimize is None:
        return problem
    due = None if problem.objective.level.term == MAKESPAN else problem.tasks.due
    return with_times(without_objective(problem), deadline=deadlines_under_ceilings(problem), due=due)


def with_capacity(problem: Problem, capacity: int) -> Problem:
    """A problem on one resource, with another capacity or number of machines."""
    if problem.cumulative:
        return attrs.evolve(problem, pools=attrs.evolve(problem.pools, capacity=[capacity]))
    labels = problem.machines.labels
    labels = (
        labels[:capacity] if labels and capacity <= len(labels) else None
    )  # Further machines have no names.
    return attrs.evolve(problem, machines=attrs.evolve(problem.machines, count=capacity, labels=labels))


def only(problem: Problem, kept: Integers, named: bool = False) -> Problem:
    """The problem with just these tasks, which come in rising order, and the links among them. If
    `named`, tasks and jobs are called as before. It has the default objective, since a part may lack due
    dates."""
    problem, weights = without_objective(problem), problem.weights
    jobs, modes, pools, setups = problem.jobs, problem.modes, problem.pools, problem.machines.setups
    if modes:
        modes = modes.take(np.isin(modes.task, kept))
        modes = attrs.evolve(modes, task=kept.searchsorted(modes.task))
    if problem.is_shop:
        _, first, job = np.unique(jobs.job[kept], return_index=True, return_inverse=True)
        job_names = tuple(map(problem.job_name, kept[first].tolist())) if named else None
        step = steps_in_order(job, jobs.step[kept])
        jobs = attrs.evolve(jobs, job=job, step=step, names=job_names, step_numbers=None)
    name_of = problem.operation_name if problem.is_shop else problem.tasks.name
    times: dict[str, Any] = {
        field: each[kept] for field, each in problem.tasks.stated().items() if each is not None
    }
    links, unbroken = problem.links, problem.tasks.unbroken
    times["unbroken"] = None if unbroken is None else unbroken[kept]
    arcs = jobs.arcs() if problem.is_shop else _among(kept, links.arcs)
    if problem.is_shop and not links.follow(problem.jobs):
        joined = arc_array(np.concatenate((arcs, _among(kept, links.arcs))))
        arcs = joined if len(joined) > len(arcs) else arcs
    return attrs.evolve(
        problem,
        tasks=attrs.evolve(problem.tasks, **times, names=map(name_of, kept.tolist()) if named else None),
        jobs=jobs,
        modes=modes,
        machines=attrs.evolve(
            problem.machines, setups=setups and attrs.evolve(setups, family=setups.family[kept])
        ),
        pools=attrs.evolve(pools, demand=pools.demand[:, kept]) if pools.demand.shape[1] else pools,
        links=attrs.evolve(
            links, arcs=arcs, lags=_among(kept, links.lags), elapsed_lags=_among(kept, links.elapsed_lags)
        ),
        weights=weights and attrs.evolve(weights, ticks=weights.ticks[kept]),
        actual_end=None if problem.actual_end is None else problem.actual_end[kept],
        ids=None,
        records=None,
    )


def _among(kept: Integers, links: Integers) -> Integers:
    rows = links[np.isin(links[:, :2], kept).all(axis=1)]
    return np.c_[kept.searchsorted(rows[:, :2]), rows[:, 2:]]


def with_decimals(problem: Problem, decimals: int) -> Problem:
    """The same problem on a clock with so many decimals, if that is more than it has."""
    tasks, modes, setups, links = problem.tasks, problem.modes, problem.machines.setups, problem.links
    if decimals <= tasks.clock.decimals:
        return problem

    def finer(ticks: Integers) -> Integers:
        factor, is_given = 10 ** (decimals - tasks.clock.decimals), ticks != NEVER
        if int(np.abs(ticks[is_given]).max(initial=1)) * factor >= TIME_LIMIT:
            raise InputError(f"the times pass the limit: {TIME_RULE}, counted with {decimals} decimals")
        return np.where(is_given, ticks * is_given * factor, NEVER)

    def finer_lags(lags: Integers) -> Integers:
        return np.c_[lags[:, :3], finer(lags[:, 3:])]

    def finer_calendars(calendars: tuple[Availability, ...] | None) -> list[Availability]:
        return [
            attrs.evolve(each, closed=finer(each.closed), overtime=finer(each.overtime))
            for each in calendars or ()
        ]

    times: dict[str, Any] = {
        field: finer(ticks) for field, ticks in tasks.stated().items() if ticks is not None
    }
    setups = setups and attrs.evolve(setups, rows=np.c_[setups.rows[:, :3], finer(setups.rows[:, 3])])
    return attrs.evolve(
        problem,
        tasks=attrs.evolve(tasks, **times, clock=attrs.evolve(tasks.clock, decimals=decimals)),
        modes=modes and attrs.evolve(modes, duration=finer(modes.duration)),
        machines=attrs.evolve(
            problem.machines, setups=setups, calendars=finer_calendars(problem.machines.calendars)
        ),
        pools=attrs.evolve(problem.pools, calendars=finer_calendars(problem.pools.calendars)),
        links=attrs.evolve(links, lags=finer_lags(links.lags), elapsed_lags=finer_lags(links.elapsed_lags)),
        arrival=None if problem.arrival is None else finer(problem.arrival),
    )


def as_shop(problem: Problem) -> Problem:
    """Jobs on identical machines as a shop, in which each job is one operation that may use any machine."""
    if problem.is_shop:
        return problem
    size, count = len(problem.tasks), problem.machines.count
    return attrs.evolve(
        problem,
        jobs=Jobs(job=np.arange(size), step=np.zeros(size, np.int64)),
        modes=problem.every_mode,
        machines=attrs.evolve(problem.machines, labels=problem.machines.labels or tuple(range(1, count + 1))),
    )


def as_project(problem: Problem) -> Problem:
    """Jobs on one resource, with no set-ups and no calendars of machines, as a project with no links."""
    if not problem.has_one_resource:
        return problem
    pools = attrs.evolve(
        problem.pools, capacity=[problem.capacity], demand=problem.demand[None], names=("R1",)
    )
    return attrs.evolve(problem, machines=attrs.evolve(problem.machines, count=0), pools=pools)


def on_machines(problem: Problem, machine: Integers | None, mode: Integers | None = None) -> Problem:
    """The problem in which each task must take this machine and this mode, unless they are negative."""
    modes = problem.modes
    assert modes is not None
    is_kept = np.ones(len(modes), bool)
    for wanted, own in ((machine, modes.machine), (mode, modes.number)):
        if wanted is not None and own is not None:
            is_kept &= (wanted[modes.task] < 0) | (wanted[modes.task] == own)
    return with_modes(problem, is_kept)


def with_modes(problem: Problem, is_kept: np.ndarray) -> Problem:
    """With just these of its modes, of which each task needs one. They keep their numbers."""
    assert problem.modes is not None
    modes, pools = problem.modes.take(is_kept), problem.pools
    if modes.demand is not None:
        pools = attrs.evolve(pools, demand=modes.least_demands(), may_fall_short=True)
    tasks = attrs.evolve(problem.tasks, duration=modes.least_durations())
    return attrs.evolve(problem, tasks=tasks, modes=modes, pools=pools)


def with_choices(problem: Problem, schedule: Placement, is_bound: np.ndarray) -> Problem:
    """The tasks that are bound must take their machines and modes in the schedule, unless those are negative.
    Jobs on identical machines become a shop."""
    problem = as_shop(problem) if problem.machines.count else problem
    machine, mode = (None if each is None else np.where(is_bound, each, -1) for each in schedule[1:])
    return problem if problem.modes is None else on_machines(problem, machine, mode)
