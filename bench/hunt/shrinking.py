"""From a problem that shows a fault to a small one that still does."""

from collections.abc import Callable, Iterator
from functools import partial

import attrs
import numpy as np

from bench.hunt.rebuilding import calendars_of, rebuilt, remade, retimed, times_of, with_calendars
from instances.errors import InputError
from instances.model.arrays import Integers
from instances.model.editing import only, with_capacity, with_objective
from instances.model.levels import Level, expression_of
from instances.model.limits import NEVER
from instances.model.modes import Modes
from instances.model.problems import Problem

UPPER_LIMITS = ("deadline", "due", "max_lag", "max_elapsed_lag")

Change = Callable[[], Problem]
"""Makes a simpler problem, or raises InputError where that would not be a valid one."""


def shrink(problem: Problem, shows_fault: Callable[[Problem], bool]) -> Problem:
    """Make changes that keep the fault, until none does."""
    while True:
        before = problem
        for changes in (
            fewer_tasks,
            fewer_terms,
            fewer_constraints,
            fewer_pools,
            simpler_calendars,
            fewer_modes,
            coarser_times,
            smaller_numbers,
            smaller_weights,
        ):
            while simpler := next(filter(shows_fault, valid(changes(problem))), None):
                problem = simpler
        if problem is before:
            return problem


def valid(changes: Iterator[Change]) -> Iterator[Problem]:
    for change in changes:
        try:
            yield change()
        except InputError:
            continue


def fewer_tasks(problem: Problem) -> Iterator[Change]:
    tasks = np.arange(len(problem.tasks))
    for kept in (*np.array_split(tasks, 2), *(np.delete(tasks, task) for task in tasks)):
        if 0 < len(kept) < len(tasks):
            yield partial(part_of, problem, kept)


def part_of(problem: Problem, kept: Integers) -> Problem:
    return with_objective(only(problem, kept), problem.minimize)


def fewer_terms(problem: Problem) -> Iterator[Change]:
    """A level or a term goes, or a factor. The last term stays."""
    levels = problem.minimize or ()
    for at, level in enumerate(levels):
        simpler: list[tuple[Level, ...]] = [()] * (len(levels) > 1)
        for term, factor in level.factors:
            others = tuple(each for each in level.factors if each[0] != term)
            simpler += [(Level(others),)] * bool(others)
            simpler += [(Level(others + Level.of(term).factors),)] * (factor != 1)
        for own in simpler:
            yield partial(with_objective, problem, expression_of((*levels[:at], *own, *levels[at + 1 :])))


def smaller_weights(problem: Problem) -> Iterator[Change]:
    if weights := problem.weights:
        yield partial(rebuilt, problem, weights=None)
        for less in lowered(problem.jobs.greatest(weights.ticks)):
            yield partial(rebuilt, problem, weights=attrs.evolve(weights, ticks=less[problem.job_of_task]))


def fewer_constraints(problem: Problem) -> Iterator[Change]:
    links = problem.links
    for lag in range(len(links.elapsed_lags)):
        yield partial(rebuilt, problem, elapsed_lags=np.delete(links.elapsed_lags, lag, axis=0))
    for lag in range(len(links.lags)):
        yield partial(rebuilt, problem, lags=np.delete(links.lags, lag, axis=0))
    routes = problem.jobs.arcs().tolist() if problem.is_shop else []
    for arc in (at for at, pair in enumerate(links.arcs.tolist()) if pair not in routes):
        yield partial(remade, problem, arcs=np.delete(links.arcs, arc, axis=0))
    if problem.machines.permutation:
        yield partial(rebuilt, problem, permutation=False)
    if setups := problem.machines.setups:
        yield partial(rebuilt, problem, setups=None)
        if setups.initial is not None:
            yield partial(rebuilt, problem, setups=attrs.evolve(setups, initial=None))
    for field, times in times_of(problem).items():
        for place in np.flatnonzero(times != NEVER).tolist() if field in UPPER_LIMITS else ():
            yield partial(retimed, problem, {field: replaced(times, place, NEVER)})


def fewer_pools(problem: Problem) -> Iterator[Change]:
    pools = np.arange(len(problem.pools.names or ()))
    return (partial(with_pools, problem, np.delete(pools, gone)) for gone in pools)


def with_pools(problem: Problem, kept: Integers) -> Problem:
    pools, modes, has_pools = problem.pools, problem.modes, len(kept) or not problem.machines.count
    if modes and modes.demand is not None:
        modes = attrs.evolve(modes, demand=modes.demand[kept] if len(kept) else None)
    return remade(
        problem,
        machine=modes,
        capacity=pools.capacity[kept] if has_pools else None,
        demand=pools.demand[kept] if has_pools else None,
        budgets=np.flatnonzero(~pools.is_renewable[kept]).tolist(),
        pool_calendars=pools.calendars and [pools.calendars[each] for each in kept],
    )


def simpler_calendars(problem: Problem) -> Iterator[Change]:
    tasks, calendars = problem.tasks, calendars_of(problem)
    for at, own in enumerate(calendars):
        simpler = [
            attrs.evolve(own, closed=np.delete(own.closed, row, axis=0)) for row in range(len(own.closed))
        ]
        if own.shifts is not None:
            simpler += [attrs.evolve(own, shifts=fewer) for fewer in (None, *without_one(own.shifts))]
        for each in simpler:
            yield partial(with_calendars, problem, [*calendars[:at], each, *calendars[at + 1 :]])
    for unbroken in () if tasks.unbroken is None else lowered(tasks.unbroken.astype(np.int64)):
        yield partial(remade, problem, tasks=attrs.evolve(tasks, unbroken=unbroken))
    if hours := tasks.clock.hours:
        plainer = [None, *[attrs.evolve(hours, zone=None)] * bool(hours.zone)]
        plainer += [attrs.evolve(hours, holidays=fewer) for fewer in without_one(hours.holidays)]
        plainer += [attrs.evolve(hours, shifts=fewer) for fewer in without_one(hours.shifts) if fewer]
        for fewer in plainer:
            yield partial(
                remade, problem, tasks=attrs.evolve(tasks, clock=attrs.evolve(tasks.clock, hours=fewer))
            )


def without_one(items: tuple) -> list[tuple]:
    return [items[:at] + items[at + 1 :] for at in range(len(items))]


def fewer_modes(problem: Problem) -> Iterator[Change]:
    if problem.modes and problem.has_choice:
        rows, task = np.arange(len(problem.modes)), problem.modes.task
        for row in rows[np.bincount(task)[task] > 1]:
            yield partial(without_mode, problem, rows != row)


def without_mode(problem: Problem, is_kept: np.ndarray) -> Problem:
    """Listed modes are numbered anew, as a file would have them."""
    assert problem.modes is not None
    modes = problem.modes.take(is_kept)
    if problem.numbers_modes:
        modes = Modes.listed(modes.task, modes.machine, modes.duration, modes.demand)
    return remade(problem, machine=modes)


def coarser_times(problem: Problem) -> Iterator[Change]:
    times = times_of(problem).items()
    largest = max(abs(each[each != NEVER]).max(initial=0) for _, each in times)
    for divisor in (10**6, 10, 2):
        if largest >= divisor:
            yield partial(retimed, problem, {k: np.where(v == NEVER, v, v // divisor) for k, v in times})


def smaller_numbers(problem: Problem) -> Iterator[Change]:
    for field, times in times_of(problem).items():
        for smaller in lowered(times):
            yield partial(retimed, problem, {field: smaller})
    yield from (partial(rebuilt, problem, demand=less) for less in lowered(problem.pools.demand))
    if problem.has_one_resource:
        capacities = lowered(np.array([problem.capacity]))
        yield from (partial(with_capacity, problem, int(less[0])) for less in capacities if less[0])
    else:
        yield from (partial(rebuilt, problem, capacity=less) for less in lowered(problem.pools.capacity))


def lowered(values: Integers) -> Iterator[Integers]:
    """One value nearer to 0. Only a small one goes down by 1, or huge times would take for ever."""
    for place in np.flatnonzero((values != 0) & (values != NEVER)).tolist():
        value = int(values.flat[place])
        sizes = {0, abs(value) // 2, abs(value) - 1 if abs(value) <= 100 else 0}
        yield from (replaced(values, place, size if value > 0 else -size) for size in sorted(sizes))


def replaced(values: Integers, place: int, value: int) -> Integers:
    copy = values.copy()
    copy.flat[place] = value
    return copy
