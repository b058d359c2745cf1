"""Projects with least and greatest lags, drawn around a hidden schedule so that they have one."""

import heapq

import numpy as np
from numpy.random import Generator

from instances.generators.draws import between
from instances.generators.projects import project
from instances.model.arrays import Integers
from instances.model.kinds import project_problem
from instances.model.limits import NEVER
from instances.model.links import LINK_TYPES, ends_at_finish, starts_at_finish
from instances.model.problems import Problem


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
    return project_problem(tasks=plain.tasks, capacity=plain.capacity, demand=plain.demand, lags=lags)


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
