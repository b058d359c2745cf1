"""Families on one machine."""

import numpy as np
from numpy.random import Generator

from instances.errors import InputError
from instances.generators.draws import between
from instances.model.arrays import exact_sum
from instances.model.kinds import resource_problem
from instances.model.problems import Problem
from instances.model.tasks import Tasks


def uniform(chance: Generator, jobs: int = 50, longest: int = 50, spread: float = 18) -> Problem:
    """Heads and tails from 1 to spread × jobs (Carlier 1982)."""
    release, tail = between(chance, 1, spread * jobs, (2, jobs))
    return resource_problem(tasks=Tasks(between(chance, 1, longest, jobs), release, tail))


def vakhania(chance: Generator, jobs: int = 50, longest: int = 50) -> Problem:
    """Releases and due dates between 0 and 50 × jobs (Vakhania, Pérez and Carballo 2015)."""
    release, due = between(chance, 1, 50 * jobs - 1, (2, jobs))
    return resource_problem(tasks=Tasks(between(chance, 1, longest, jobs), release, due=due))


def windows(chance: Generator, jobs: int = 50, longest: int = 100, width: int = 300) -> Problem:
    """Narrow windows: every job is within the width of being critical."""
    duration = between(chance, 1, longest, jobs)
    release = between(chance, 0, jobs * longest // 2, jobs)
    earliest_end = release + duration
    tail = earliest_end.max() - earliest_end + between(chance, 0, width, jobs)
    return resource_problem(tasks=Tasks(duration, release, tail))


def mixed(chance: Generator, jobs: int = 50, longest: int = 100) -> Problem:
    """Short urgent jobs among long patient ones, which the J-heuristic starts just too early."""
    is_long = np.arange(jobs) % 3 == 0
    long, short = between(chance, (longest + 1) // 2, longest, jobs), between(chance, 1, longest // 10, jobs)
    duration = np.where(is_long, long, short)
    load = exact_sum(duration)
    moment = between(chance, 0, load, jobs)
    release = np.where(is_long, moment // 2, moment)
    tail = np.where(is_long, (load - moment) // 2, load - moment + between(chance, 0, longest, jobs))
    return resource_problem(tasks=Tasks(duration, release, tail))


def walls(chance: Generator, jobs: int = 30, longest: int = 200, walls: int = 3) -> Problem:
    """Free jobs of even length to pack into the odd gaps between pinned jobs."""
    if walls >= jobs:
        raise InputError(f"{jobs} jobs leave none to pack between {walls} walls")
    free = 2 * between(chance, 1, longest // 2, jobs - walls)
    gap, thickness = exact_sum(free) // (walls + 1) | 1, max(1, longest // 20)
    heads = np.arange(walls) * (gap + thickness) + gap
    zeros = np.zeros_like(free)
    duration = np.concatenate((free, np.full(walls, thickness)))
    return resource_problem(tasks=Tasks(duration, np.r_[zeros, heads], np.r_[zeros, heads[::-1]]))
