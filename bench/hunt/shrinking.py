"""From a problem that shows a fault to a small one that still does."""

from collections.abc import Callable, Iterator
from functools import partial

import attrs
import numpy as np

from bench.hunt.rebuilding import rebuilt, retimed, times_of
from instances.errors import InputError
from instances.model.arrays import Integers
from instances.model.editing import only, with_capacity, with_objective
from instances.model.levels import Level, expression_of
from instances.model.limits import NEVER
from instances.model.problems import Problem

UPPER_LIMITS = ("deadline", "due", "max_lag")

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
    pools, links = problem.pools, problem.links
    for lag in range(len(links.lags)):
        yield partial(rebuilt, problem, lags=np.delete(links.lags, lag, axis=0))
    for arc in range(len(links.arcs)) if problem.is_project else ():
        yield partial(rebuilt, problem, arcs=np.delete(links.arcs, arc, axis=0))
    for gone in range(len(names := pools.names or ())):
        capacity, demand = np.delete(pools.capacity, gone), np.delete(pools.demand, gone, axis=0)
        yield partial(rebuilt, problem, capacity=capacity, demand=demand, names=names[:-1])
    if setups := problem.machines.setups:
        yield partial(rebuilt, problem, setups=None)
        if setups.initial is not None:
            yield partial(rebuilt, problem, setups=attrs.evolve(setups, initial=None))
    for field, times in times_of(problem).items():
        for place in np.flatnonzero(times != NEVER).tolist() if field in UPPER_LIMITS else ():
            yield partial(retimed, problem, {field: replaced(times, place, NEVER)})


def fewer_modes(problem: Problem) -> Iterator[Change]:
    """A task keeps its fastest machine, until `smaller_numbers` makes another as fast."""
    if problem.modes and problem.has_choice:
        for row in (rows := np.arange(len(problem.modes))):
            yield partial(rebuilt, problem, modes=problem.modes.take(rows != row))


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
