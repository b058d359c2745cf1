"""Projects in the style of PSPLIB (Kolisch, Sprecher and Drexl 1995), with no dummy tasks."""

import heapq
import itertools
import math

import numpy as np
from numpy.random import Generator

from instances.generators.draws import between
from instances.model.arrays import Integers
from instances.model.constructor import make_problem
from instances.model.limits import NEVER, check_demand_count, check_mode_count
from instances.model.links import LINK_TYPES, ends_at_finish, starts_at_finish
from instances.model.modes import Modes
from instances.model.problems import Problem
from instances.model.resources import NO_MACHINE
from instances.model.tasks import Tasks


def project(
    chance: Generator,
    jobs: int = 30,
    resources: int = 4,
    longest: int = 10,
    largest_demand: int = 10,
    factor: float = 0.75,
    strength: float = 0.3,
) -> Problem:
    """Tasks in a random network, as in PSPLIB: the lower the strength, the scarcer the resources.

    A task uses one resource for sure, and on average the share `factor` of them. A capacity runs from the
    largest demand, at strength 0, to the peak of the earliest schedule, at strength 1.
    """
    check_demand_count(jobs, resources)
    duration = between(chance, 1, longest, jobs)
    is_used = chance.random((resources, jobs)) * (resources - 1) < factor * resources - 1
    is_used[between(chance, 0, resources - 1, jobs), np.arange(jobs)] = True
    demand = between(chance, 1, largest_demand, (resources, jobs)) * is_used
    borders = np.linspace(0, jobs, math.isqrt(2 * jobs) + 1).astype(np.int64)
    arcs = layered_arcs(chance, borders)
    least, most = demand.max(axis=1), peaks(earliest_starts(duration, arcs, borders), duration, demand)
    capacity = least + np.rint(strength * (most - least)).astype(np.int64)
    return make_problem(Tasks(duration), capacity=capacity, demand=demand, arcs=arcs)


def layered_arcs(chance: Generator, borders: Integers) -> Integers:
    """A task follows one of the layer before its own, and every second task one of the last three layers.

    Layer k has the tasks from borders[k] up to borders[k + 1]. The arcs come in order of their second task.
    """
    layer = np.repeat(np.arange(len(borders) - 1), np.diff(borders))
    followers = layer.nonzero()[0]
    after = np.r_[followers, followers[chance.random(len(followers)) < 0.5]]
    reach = np.where(np.arange(len(after)) < len(followers), 1, 3)
    before = chance.integers(borders[np.maximum(0, layer[after] - reach)], borders[layer[after]])
    return np.column_stack((before, after))[after.argsort(kind="stable")]


def earliest_starts(duration: Integers, arcs: Integers, borders: Integers) -> Integers:
    start = np.zeros_like(duration)
    for first, last in itertools.pairwise(np.searchsorted(arcs[:, 1], borders)):
        before, after = arcs[first:last].T
        np.maximum.at(start, after, start[before] + duration[before])
    return start


def peaks(start: Integers, duration: Integers, demand: Integers) -> Integers:
    """The most that the schedule takes of each resource at once."""
    events = np.r_[start + duration, start].argsort(kind="stable")
    return np.c_[-demand, demand][:, events].cumsum(axis=1).max(axis=1)


def lagged_project(
    chance: Generator,
    jobs: int = 30,
    resources: int = 4,
    longest: int = 10,
    largest_demand: int = 10,
    factor: float = 0.75,
    strength: float = 0.3,
    bounded: float = 0.3,
    slack: int = 10,
) -> Problem:
    """A project whose links have lags of all four types. It always has a schedule.

    Each precedence of a `project` becomes a link that keeps the second task's start up to twice the first's
    duration behind the first's start. The share `bounded` of the links also get a greatest lag, which passes
    the lag in a hidden schedule by up to `slack`.
    """
    plain = project(chance, jobs, resources, longest, largest_demand, factor, strength)
    duration, (first, second), count = plain.tasks.duration, plain.arcs.T, len(plain.arcs)
    delay = chance.integers(0, 2 * duration[first], endpoint=True)
    start = hidden_schedule(plain, delay)
    link_type = between(chance, 0, len(LINK_TYPES) - 1, count)
    shift = duration[second] * ends_at_finish(link_type) - duration[first] * starts_at_finish(link_type)
    most = start[second] - start[first] + shift + between(chance, 0, slack, count)
    most[chance.random(count) >= bounded] = NEVER
    lags = np.c_[first, second, link_type, delay + shift, most]
    return make_problem(plain.tasks, capacity=plain.capacity, demand=plain.demand, lags=lags)


def hidden_schedule(plain: Problem, delay: Integers) -> Integers:
    """The tasks start in the order of their numbers, each once the resources and its arcs' delays allow."""
    start, demand, free = np.zeros_like(plain.tasks.duration), plain.demand.T, plain.capacity.copy()
    first_arc = plain.arcs[:, 0].searchsorted(np.arange(len(start) + 1))
    now, running = 0, list[tuple[int, int]]()
    for task, duration in enumerate(plain.tasks.duration.tolist()):
        now = max(now, int(start[task]))
        while (demand[task] > free).any():
            end, ended = heapq.heappop(running)
            now, free = max(now, end), free + demand[ended]
        start[task], free = now, free - demand[task]
        heapq.heappush(running, (now + duration, task))
        arcs = slice(first_arc[task], first_arc[task + 1])
        np.maximum.at(start, plain.arcs[arcs, 1], now + delay[arcs])
    return start


def multi_mode_project(
    chance: Generator,
    jobs: int = 30,
    resources: int = 2,
    longest: int = 10,
    largest_demand: int = 10,
    factor: float = 0.75,
    strength: float = 0.3,
    modes: int = 3,
    budgets: int = 2,
    allowance: float = 0.5,
) -> Problem:
    """A project in which a task's slower modes take less of each resource, and of each budget.

    A budget runs from what the slowest modes spend, at allowance 0, to what the fastest spend, at 1. So there
    is always a schedule.
    """
    check_mode_count(jobs * modes)
    check_demand_count(jobs * modes, resources + budgets)
    plain = project(chance, jobs, resources, longest, largest_demand, factor, strength)
    duration = np.sort(between(chance, 1, longest, (jobs, modes)))
    spending = between(chance, 1, largest_demand, (budgets, jobs))
    fastest = np.r_[plain.demand, spending][:, :, None]
    demand = chance.integers(
        np.minimum(1, fastest), fastest, (resources + budgets, jobs, modes), endpoint=True
    )
    demand = np.concatenate((fastest, np.sort(demand[:, :, 1:])[:, :, ::-1]), axis=2)
    least, most = demand[resources:, :, -1].sum(axis=1), spending.sum(axis=1)
    task = np.repeat(np.arange(jobs), modes)
    return make_problem(
        Tasks(duration[:, 0]),
        machine=Modes.listed(
            task, np.full_like(task, NO_MACHINE), duration.ravel(), demand.reshape(-1, len(task))
        ),
        capacity=np.r_[plain.capacity, least + np.rint(allowance * (most - least)).astype(np.int64)],
        resource_names=(*plain.resource_names, *(f"N{each + 1}" for each in range(budgets))),
        budgets=range(resources, resources + budgets),
        arcs=plain.arcs,
    )


DRAWS = (project, lagged_project, multi_mode_project)
