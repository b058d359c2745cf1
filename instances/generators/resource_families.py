"""Families on one machine, on parallel machines and on a cumulative resource."""

import numpy as np
from numpy.random import Generator

from instances.errors import InputError
from instances.generators.draws import between
from instances.model.arrays import exact_sum
from instances.model.constructor import make_problem
from instances.model.jobs import Weights
from instances.model.limits import check_job_count
from instances.model.problems import Problem
from instances.model.tasks import Tasks


def uniform(chance: Generator, jobs: int = 50, longest: int = 50, spread: float = 18) -> Problem:
    """Heads and tails from 1 to spread × jobs (Carlier 1982)."""
    release, tail = between(chance, 1, spread * jobs, (2, jobs))
    return make_problem(Tasks(between(chance, 1, longest, jobs), release, tail))


def vakhania(chance: Generator, jobs: int = 50, longest: int = 50) -> Problem:
    """Releases and due dates between 0 and 50 × jobs (Vakhania, Pérez and Carballo 2015)."""
    release, due = between(chance, 1, 50 * jobs - 1, (2, jobs))
    return make_problem(Tasks(between(chance, 1, longest, jobs), release, due=due))


def windows(chance: Generator, jobs: int = 50, longest: int = 100, width: int = 300) -> Problem:
    """Narrow windows: every job is within the width of being critical."""
    duration = between(chance, 1, longest, jobs)
    release = between(chance, 0, jobs * longest // 2, jobs)
    earliest_end = release + duration
    tail = earliest_end.max() - earliest_end + between(chance, 0, width, jobs)
    return make_problem(Tasks(duration, release, tail))


def mixed(chance: Generator, jobs: int = 50, longest: int = 100) -> Problem:
    """Short urgent jobs among long patient ones, which the J-heuristic starts just too early."""
    is_long = np.arange(jobs) % 3 == 0
    long, short = between(chance, (longest + 1) // 2, longest, jobs), between(chance, 1, longest // 10, jobs)
    duration = np.where(is_long, long, short)
    load = exact_sum(duration)
    moment = between(chance, 0, load, jobs)
    release = np.where(is_long, moment // 2, moment)
    tail = np.where(is_long, (load - moment) // 2, load - moment + between(chance, 0, longest, jobs))
    return make_problem(Tasks(duration, release, tail))


def walls(chance: Generator, jobs: int = 30, longest: int = 200, walls: int = 3) -> Problem:
    """Free jobs of even length to pack into the odd gaps between pinned jobs."""
    if walls >= jobs:
        raise InputError(f"{jobs} jobs leave none to pack between {walls} walls")
    free = 2 * between(chance, 1, longest // 2, jobs - walls)
    gap, thickness = exact_sum(free) // (walls + 1) | 1, max(1, longest // 20)
    heads = np.arange(walls) * (gap + thickness) + gap
    zeros = np.zeros_like(free)
    duration = np.concatenate((free, np.full(walls, thickness)))
    return make_problem(Tasks(duration, np.r_[zeros, heads], np.r_[zeros, heads[::-1]]))


def parallel(
    chance: Generator, jobs: int = 50, machines: int = 5, longest: int = 100, spread: float = 10
) -> Problem:
    """Heads and tails from 1 to spread × jobs / machines: Carlier's uniform instances on Pm."""
    release, tail = between(chance, 1, spread * jobs / machines, (2, jobs))
    return make_problem(Tasks(between(chance, 1, longest, jobs), release, tail), machines=machines)


def few(chance: Generator, jobs: int = 25, machines: int = 10, longest: int = 100) -> Problem:
    """Pm with two or three long jobs a machine, where bounds that preempt are weak."""
    release, tail = between(chance, 1, 2 * longest // 5, (2, jobs))
    duration = between(chance, max(1, longest // 5), longest, jobs)
    return make_problem(Tasks(duration, release, tail), machines=machines)


def partition(
    chance: Generator, jobs: int = 50, machines: int = 5, longest: int = 10_000, alike: float = 0
) -> Problem:
    """P||Cmax. The share `alike` of the jobs is within a tenth of the longest, and then the rest are tiny."""
    duration = between(chance, 1, longest / 50 if alike else longest, jobs)
    count = round(alike * jobs)
    duration[:count] = between(chance, longest - longest // 10, longest, count)
    return make_problem(Tasks(chance.permutation(duration)), machines=machines)


def fine(
    chance: Generator, jobs: int = 50, machines: int = 5, longest: int = 10_000, spread: float = 0.2
) -> Problem:
    """Pm with times of four digits. Heads and tails go up to the share `spread` of a machine's load."""
    release, tail = between(chance, 0, spread * jobs * longest / (2 * machines), (2, jobs))
    return make_problem(Tasks(between(chance, 1, longest, jobs), release, tail), machines=machines)


def alike(chance: Generator, jobs: int = 25, machines: int = 3, longest: int = 1000) -> Problem:
    """Pm with nearly equal jobs, where the load says little unless it divides evenly."""
    release, tail = between(chance, 0, 3 * longest // 5, (2, jobs))
    duration = between(chance, longest - longest // 10, longest, jobs)
    return make_problem(Tasks(duration, release, tail), machines=machines)


def daily(chance: Generator, jobs: int = 80, machines: int = 3, longest: int = 14_400) -> Problem:
    """Pm as a plant records it: orders for a few products, released by the day and due some days later."""
    sizes, day = between(chance, max(1, longest // 20), longest, jobs // 2 + 1), 2 * longest
    duration = chance.choice(sizes, jobs)
    days = exact_sum(duration) // (2 * machines * day) + 1
    release = between(chance, 0, days - 1, jobs)
    tail = 2 * (days - release) - between(chance, 0, 1, jobs)
    return make_problem(Tasks(duration, day * release, day * tail), machines=machines)


def tardiness(
    chance: Generator,
    jobs: int = 40,
    machines: int = 1,
    longest: int = 100,
    heaviest: int = 10,
    tardy: float = 0.6,
    spread: float = 0.6,
) -> Problem:
    """Weighted tardiness. Due dates lie around (1 - tardy) × the load (Potts and Van Wassenhove 1985)."""
    duration, weight = between(chance, 1, longest, jobs), between(chance, 1, heaviest, jobs)
    load = exact_sum(duration) / machines
    width = spread * load
    due = np.maximum(0, between(chance, 0, width, jobs) + round((1 - tardy) * load - width / 2))
    weights = Weights(weight) if weight.max() > 1 else None
    return make_problem(Tasks(duration, due=due), machines=machines, minimize="tardiness", weights=weights)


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
    return make_problem(tasks, capacity=capacity, demand=demand)


def jpps_nested(_: Generator, jobs: int = 10, machines: int = 2) -> Problem:
    """JPPS in about jobs² parts (Carlier and Pinson 2004, Proposition 4). Nothing is random.

    Each job arrives just as urgent as all those before it. The paper's times are multiplied by the
    number of machines, which makes them whole.
    """
    earlier = np.arange(jobs)
    release = np.maximum(earlier, machines).cumsum() - machines
    tasks = Tasks(machines * (2 * (jobs - earlier) - 1), release, machines * earlier)
    return make_problem(tasks, machines=machines)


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
    return make_problem(Tasks(duration, release, tail), machines=machines)


DRAWS = (
    *(uniform, vakhania, windows, mixed, walls),
    *(parallel, few, partition, fine, alike, daily, tardiness),
    *(cumulative, jpps_nested, jpps_stairs),
)
