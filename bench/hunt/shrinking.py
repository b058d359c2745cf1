"""From a problem that shows a fault to a small one that still does."""

import functools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from instances.errors import InputError
from instances.model.arrays import Integers
from instances.model.kinds import project_problem, resource_problem, shop_problem
from instances.model.problems import Problem
from instances.model.routing import steps_in_order
from instances.model.tasks import NEVER, Tasks

Change = Callable[[], Problem]
"""Makes a simpler problem, or raises InputError where that would not be a valid one."""


def shrink(problem: Problem, shows_fault: Callable[[Problem], bool]) -> Problem:
    """Make changes that keep the fault, until none does."""
    while True:
        before = problem
        for changes in (fewer_tasks, fewer_constraints, coarser_times, smaller_numbers):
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
            yield functools.partial(with_only, problem, kept)


def fewer_constraints(problem: Problem) -> Iterator[Change]:
    if problem.kind == "project":
        for arc in range(len(problem.arcs)):
            yield changing(problem, arcs=np.delete(problem.arcs, arc, axis=0))
        for gone in range(len(problem.capacity)):
            capacity, demand = np.delete(problem.capacity, gone), np.delete(problem.demand, gone, axis=0)
            yield changing(
                problem, capacity=capacity, demand=demand, resource_names=problem.resource_names[:-1]
            )
    if (deadline := problem.tasks.deadline) is not None:
        for task in np.flatnonzero(deadline != NEVER).tolist():
            yield functools.partial(with_times, problem, {"deadline": replaced(deadline, task, NEVER)})


def coarser_times(problem: Problem) -> Iterator[Change]:
    times = times_of(problem.tasks)
    for divisor in (10**6, 10, 2):
        if any(((values >= divisor) & (values != NEVER)).any() for values in times.values()):
            coarse = {field: np.where(v == NEVER, NEVER, v // divisor) for field, v in times.items()}
            yield functools.partial(with_times, problem, coarse)


def smaller_numbers(problem: Problem) -> Iterator[Change]:
    for field, times in times_of(problem.tasks).items():
        for smaller in lowered(times):
            yield functools.partial(with_times, problem, {field: smaller})
    if problem.routing is None:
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


def rebuilt(problem: Problem, **changes: Any) -> Problem:
    """The same kind of problem, with some of the arguments that build it changed."""
    build: Callable[..., Problem] = resource_problem
    fields = "capacity demand cumulative"
    if problem.routing:
        build, fields = shop_problem, "job machine step machine_labels no_idle"
    elif problem.kind == "project":
        build, fields = project_problem, "capacity demand arcs resource_names"
    return build(**{field: getattr(problem, field) for field in ("tasks", *fields.split())} | changes)


def times_of(tasks: Tasks) -> dict[str, Any]:
    fields = "duration", "release", "tail" if tasks.due is None else "due", "deadline"
    return {field: times for field in fields if (times := getattr(tasks, field)) is not None}


def with_times(problem: Problem, times: dict[str, Any]) -> Problem:
    return rebuilt(problem, tasks=Tasks(**times_of(problem.tasks) | times))


def with_only(problem: Problem, kept: Integers) -> Problem:
    times: dict[str, Any] = {field: values[kept] for field, values in times_of(problem.tasks).items()}
    fields: dict[str, Any] = {"tasks": Tasks(**times)}
    if problem.routing:
        job = np.unique(problem.job[kept], return_inverse=True)[1]
        fields |= {
            "job": job,
            "machine": problem.machine[kept],
            "step": steps_in_order(job, problem.step[kept]),
        }
    if problem.routing is None:
        fields["demand"] = problem.demand[..., kept]
    if problem.kind == "project":
        fields["arcs"] = np.searchsorted(kept, problem.arcs[np.isin(problem.arcs, kept).all(axis=1)])
    return rebuilt(problem, **fields)
