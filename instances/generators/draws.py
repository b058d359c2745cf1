"""What the families draw alike: whole numbers, and the set-ups and waits that can be added to an instance."""

import attrs
import numpy as np
from numpy.random import Generator

from instances.errors import InputError
from instances.model.arrays import Integers
from instances.model.constructor import with_waits
from instances.model.limits import TIME_LIMIT, TIME_RULE, check_setup_count
from instances.model.problems import Problem
from instances.model.setups import ALL_MACHINES, Setups


def between(chance: Generator, least: int, most: float, shape: int | tuple[int, int]) -> Integers:
    """Uniform from `least` to `most` rounded, both included; all `least` where `most` is smaller."""
    if most >= TIME_LIMIT:
        raise InputError(f"the times pass the limit: {TIME_RULE}")
    return chance.integers(least, max(least, round(most)), shape, dtype=np.int64, endpoint=True)


def setups(
    chance: Generator, problem: Problem, families: int = 5, setup: int = 20, metric: bool = False
) -> Problem:
    """The jobs are dealt evenly to the families, and a change of family takes from 1 to `setup`.

    If `metric`, the families lie on a line, and a set-up is the distance plus a time that depends on the
    second family alone. That keeps the triangle inequality.
    """
    job = problem.job_of_task
    jobs = int(job.max()) + 1
    families = min(families, jobs)
    check_setup_count(families, 0)
    family = chance.permutation(jobs)[job] % families
    before, after = np.nonzero(~np.eye(families, dtype=bool))
    if metric:
        place = between(chance, 0, setup // 2, families)
        entry = between(chance, 1, setup - setup // 2, families)
        duration = abs(place[before] - place[after]) + entry[after]
    else:
        duration = between(chance, 1, setup, len(before))
    names = tuple(f"F{each + 1}" for each in range(families))
    table = Setups(family, names, np.c_[np.full_like(before, ALL_MACHINES), before, after, duration])
    return attrs.evolve(problem, machines=attrs.evolve(problem.machines, setups=table))


def waits(
    chance: Generator, shop: Problem, min_wait: int = 0, max_wait: int | None = None, no_wait: bool = False
) -> Problem:
    """An operation's least wait is drawn from 0 to `min_wait`, and its greatest from there to `max_wait`."""
    if no_wait and (min_wait or max_wait):
        raise InputError("no-wait leaves no room for a min-wait or a max-wait above 0")
    if max_wait is not None and max_wait < min_wait:
        raise InputError(f"the min-wait, {min_wait}, passes the max-wait, {max_wait}")
    least = between(chance, 0, min_wait, len(shop.tasks))
    if max_wait is None:
        return with_waits(shop, least, np.zeros_like(least) if no_wait else None)
    return with_waits(shop, least, chance.integers(least, max_wait, endpoint=True))
