"""Families on parallel machines and on a cumulative resource."""

import numpy as np
from numpy.random import Generator

from instances.errors import InputError
from instances.generators.draws import between
from instances.model.arrays import exact_sum
from instances.model.kinds import resource_problem
from instances.model.limits import check_job_count
from instances.model.problems import Problem
from instances.model.tasks import Tasks


def parallel(
    chance: Generator, jobs: int = 50, machines: int = 5, longest: int = 100, spread: float = 10
) -> Problem:
    """Heads and tails from 1 to spread × jobs / machines: Carlier's uniform instances on Pm."""
    release, tail = between(chance, 1, spread * jobs / machines, (2, jobs))
    return resource_problem(tasks=Tasks(between(chance, 1, longest, jobs), release, tail), capacity=machines)


def few(chance: Generator, jobs: int = 25, machines: int = 10, longest: int = 100) -> Problem:
    """Pm with two or three long jobs a machine, where bounds that preempt are weak."""
    release, tail = between(chance, 1, 2 * longest // 5, (2, jobs))
    duration = between(chance, max(1, longest // 5), longest, jobs)
    return resource_problem(tasks=Tasks(duration, release, tail), capacity=machines)


def partition(
    chance: Generator, jobs: int = 50, machines: int = 5, longest: int = 10_000, alike: float = 0
) -> Problem:
    """P||Cmax. The share `alike` of the jobs is within a tenth of the longest, and then the rest are tiny."""
    duration = between(chance, 1, longest / 50 if alike else longest, jobs)
    count = round(alike * jobs)
    duration[:count] = between(chance, longest - longest // 10, longest, count)
    return resource_problem(tasks=Tasks(chance.permutation(duration)), capacity=machines)


def fine(
    chance: Generator, jobs: int = 50, machines: int = 5, longest: int = 10_000, spread: float = 0.2
) -> Problem:
    """Pm with times of four digits. Heads and tails go up to the share `spread` of a machine's load."""
    release, tail = between(chance, 0, spread * jobs * longest / (2 * machines), (2, jobs))
    return resource_problem(tasks=Tasks(between(chance, 1, longest, jobs), release, tail), capacity=machines)


def alike(chance: Generator, jobs: int = 25, machines: int = 3, longest: int = 1000) -> Problem:
    """Pm with nearly equal jobs, where the load says little unless it divides evenly."""
    release, tail = between(chance, 0, 3 * longest // 5, (2, jobs))
    duration = between(chance, longest - longest // 10, longest, jobs)
    return resource_problem(tasks=Tasks(duration, release, tail), capacity=machines)


def daily(chance: Generator, jobs: int = 80, machines: int = 3, longest: int = 14_400) -> Problem:
    """Pm as a plant records it: orders for a few products, released by the day and due some days later."""
    sizes, day = between(chance, max(1, longest // 20), longest, jobs // 2 + 1), 2 * longest
    duration = chance.choice(sizes, jobs)
    days = exact_sum(duration) // (2 * machines * day) + 1
    release = between(chance, 0, days - 1, jobs)
    tail = 2 * (days - release) - between(chance, 0, 1, jobs)
    return resource_problem(tasks=Tasks(duration, day * release, day * tail), capacity=machines)


def cumulative(
    chance: Generator,
    jobs: int = 30,
    capacity: int = 10,
    longest: int = 20,
    spread: float = 2,
    largest_demand: int | None = None,
) -> Problem:
    """Heads and tails from 0 to spread × jobs; demands up to two thirds of the capacity by default."""
    largest_demand = largest_demand or -(-2 * capacity // 3)
    if largest_demand > capacity:
        raise InputError(f"the largest demand, {largest_demand}, passes the capacity, {capacity}")
    release, tail = between(chance, 0, spread * jobs, (2, jobs))
    tasks = Tasks(between(chance, 1, longest, jobs), release, tail)
    demand = between(chance, 1, largest_demand, jobs)
    return resource_problem(tasks=tasks, capacity=capacity, demand=demand, cumulative=True)


def jpps_nested(_: Generator, jobs: int = 10, machines: int = 2) -> Problem:
    """JPPS in about jobs² parts (Carlier and Pinson 2004, Proposition 4). Nothing is random.

    Each job arrives just as urgent as all those before it. The paper's times are multiplied by the
    number of machines, which makes them whole.
    """
    earlier = np.arange(jobs)
    release = np.maximum(earlier, machines).cumsum() - machines
    tasks = Tasks(machines * (2 * (jobs - earlier) - 1), release, machines * earlier)
    return resource_problem(tasks=tasks, capacity=machines)


def jpps_stairs(_: Generator, machines: int = 7, rounds: int = 1) -> Problem:
    """JPPS in about rounds × machines² parts (Carlier and Pinson 2004, Proposition 4). Nothing is random.

    All machines but one take a long job each, one after another. Then urgent jobs come in pairs.
    """
    if machines < 3:
        raise InputError(f"the stairs need 3 machines or more, not {machines}")
    steps, period = machines - 1, (machines - 1) * (machines - 2)
    counts = [steps, 2 * rounds]
    check_job_count(sum(counts))
    release = np.r_[np.arange(steps), np.tile(steps + period * np.arange(rounds), 2)]
    duration = np.repeat([period * rounds + steps, period // 2], counts)
    tail = np.repeat([0, period * (rounds + 1)], counts)
    return resource_problem(tasks=Tasks(duration, release, tail), capacity=machines)
