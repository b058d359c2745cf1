"""From a problem that shows a fault to a small one that still does."""

import functools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from bench.hunt.rebuilding import choice_in, rebuilt, times_of, with_all_times, with_times
from instances.errors import InputError
from instances.model.arrays import Integers
from instances.model.editing import only
from instances.model.limits import NEVER
from instances.model.modes import Modes
from instances.model.problems import Problem

UPPER_LIMITS = ("deadline", "max_wait", "max_lag")

Change = Callable[[], Problem]
"""Makes a simpler problem, or raises InputError where that would not be a valid one."""


def shrink(problem: Problem, shows_fault: Callable[[Problem], bool]) -> Problem:
    """Make changes that keep the fault, until none does."""
    while True:
        before = problem
        for changes in (fewer_tasks, fewer_constraints, fewer_options, coarser_times, smaller_numbers):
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
            yield functools.partial(only, problem, kept)


def fewer_constraints(problem: Problem) -> Iterator[Change]:
    if problem.kind == "project":
        for arc in range(len(problem.arcs)):
            yield changing(problem, arcs=np.delete(problem.arcs, arc, axis=0))
        for lag in range(len(problem.links.lags)):
            yield changing(problem, lags=np.delete(problem.links.lags, lag, axis=0))
        for gone in range(len(problem.capacity)):
            capacity, demand = np.delete(problem.capacity, gone), np.delete(problem.demand, gone, axis=0)
            yield changing(
                problem, capacity=capacity, demand=demand, resource_names=problem.resource_names[:-1]
            )
    if problem.machines.setups:
        yield changing(problem, setups=None)
    for field, times in times_of(problem).items():
        for place in np.flatnonzero(times != NEVER).tolist() if field in UPPER_LIMITS else ():
            yield functools.partial(with_times, problem, {field: replaced(times, place, NEVER)})


def fewer_options(problem: Problem) -> Iterator[Change]:
    """A task keeps its fastest machine, until `smaller_numbers` makes another as fast."""
    if options := choice_in(problem):
        rows = np.c_[options.task, options.machine, options.duration]
        yield from (
            changing(problem, machine=Modes(*np.delete(rows, row, axis=0).T)) for row in range(len(rows))
        )


def coarser_times(problem: Problem) -> Iterator[Change]:
    largest = max(abs(times[times != NEVER]).max(initial=0) for times in times_of(problem).values())
    for divisor in (10**6, 10, 2):
        if largest >= divisor:
            yield functools.partial(with_all_times, problem, functools.partial(divided, divisor))


def divided(divisor: int, times: Integers) -> Integers:
    return times // divisor


def smaller_numbers(problem: Problem) -> Iterator[Change]:
    for field, times in times_of(problem).items():
        for smaller in lowered(times):
            yield functools.partial(with_times, problem, {field: smaller})
    if not problem.is_shop:
        yield from (changing(problem, demand=demand) for demand in lowered(problem.demand))
        yield from (changing(problem, capacity=less[()]) for less in lowered(np.asarray(problem.capacity)))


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


def changing(problem: Problem, **fields: Any) -> Change:
    return lambda: rebuilt(problem, **fields)
