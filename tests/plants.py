"""Tiny plants with any mix of features, and valid schedules of them that no search has had a hand in."""

import itertools
from datetime import datetime

import numpy as np

from instances.checker import check
from instances.errors import InputError
from instances.model.availability import Availability
from instances.model.clock import Clock
from instances.model.constructor import make_problem
from instances.model.features import OF_PLANTS
from instances.model.hours import Hours, Shift
from instances.model.jobs import Weights
from instances.model.limits import NEVER
from instances.model.modes import Modes
from instances.model.problems import Placement
from instances.model.setups import Setups
from instances.model.tasks import Tasks
from instances.model.terms import TERMS

MONDAY = datetime(2027, 3, 1)


def spans(chance, count):
    times = sorted(chance.sample(range(24), 2 * count))
    return list(zip(times[::2], times[1::2], strict=True))


def shifts(chance):
    """Breaks of a few seconds, just after each Monday begins."""
    times = [0, *itertools.chain(*spans(chance, 2)), 86_400]
    return tuple(
        Shift(0, begin, end) for begin, end in zip(times[::2], times[1::2], strict=True) if begin < end
    )


def calendars(chance, count, has_dates):
    return [
        Availability(
            shifts(chance) if has_dates and chance.random() < 0.4 else None,
            spans(chance, chance.randrange(3)),
        )
        for _ in range(count)
    ]


def lags(chance, size):
    """Forward, and of any type."""
    pairs = [sorted(chance.sample(range(size), 2)) for _ in range(chance.choice([0, 0, 1, 2]))]
    return [
        (*pair, chance.randrange(4), chance.randint(-2, 3), chance.choice([NEVER, NEVER, 7]))
        for pair in pairs
    ]


def drawn_plant(chance, size):
    machines, pools, has_dates = chance.choice([0, 1, 2, 2, 3]), chance.randrange(3), chance.random() < 0.3
    is_flow = machines == 2 and chance.random() < 0.3
    task = np.arange(size).repeat(chance.choices([1, 2] if is_flow else [1, 1, 2, 3, 5], k=size))
    machine = task % 2 if is_flow else chance.choices([-1, *range(machines), *range(machines)], k=len(task))
    demand = np.array(chance.choices([0, 0, 1, 2, 3], k=pools * len(task)), int).reshape(pools, len(task))
    modes = Modes.listed(task, machine, chance.choices([0, 1, 2, 2, 3, 3, 5], k=len(task)), demand)
    tasks = Tasks(
        modes.least_durations(),
        release=chance.choices([0, 0, 1, 4], k=size),
        due=chance.choices([3, 6, 9, 14], k=size),
        unbroken=chance.choices([False, False, True], k=size),
        clock=Clock(origin=MONDAY, hours=Hours(shifts(chance))) if has_dates else Clock(),
    )
    budgets = [pool for pool in range(pools) if chance.random() < 0.4]
    parts = {
        "capacity": [chance.randint(3, 7 if pool in budgets else 4) for pool in range(pools)],
        "budgets": budgets,
    }
    job = np.arange(size) // 2 if machines else np.arange(size)
    if machines:
        parts |= {"job": job, "machine_labels": tuple(range(machines)), "permutation": is_flow}
        parts["is_open"] = not is_flow and chance.random() < 0.15
    if machines and chance.random() < 0.5:
        rows = [(-1, *pair, chance.choice([0, 1, 2, 6])) for pair in itertools.permutations(range(3), 2)]
        initial = chance.choices(range(-1, 3), k=machines) if chance.random() < 0.5 else None
        parts["setups"] = Setups(chance.choices(range(3), k=size), tuple("abc"), rows, initial)
    if chance.random() < 0.7:
        parts["machine_calendars"] = calendars(chance, machines, has_dates)
        parts["pool_calendars"] = calendars(chance, pools, has_dates) if chance.random() < 0.5 else None
    return make_problem(
        tasks,
        machine=modes,
        arcs=[sorted(chance.sample(range(size), 2)) for _ in range(chance.randrange(2))],
        lags=lags(chance, size),
        elapsed_lags=lags(chance, size) if has_dates else (),
        weights=Weights(np.array(chance.choices([0, 1, 1, 3], k=size))[job]),
        minimize="+".join(chance.sample(list(TERMS), chance.choice([1, 1, 2]))),
        may_fall_short=True,
        **parts,
    )


def plant(chance, size=4):
    """The first that the model takes."""
    while True:
        try:
            problem = drawn_plant(chance, size)
        except InputError:
            continue
        if problem.features & OF_PLANTS:
            return problem


def valid_schedules(problem, chance, tries):
    """A random walk that keeps to the schedules with the fewest faults so far."""
    size, count = len(problem.tasks), np.bincount(problem.modes.task)
    start, mode, fewest, found = problem.tasks.release, np.zeros(size, int), NEVER, {}
    for _ in range(tries):
        moved, chosen = start.copy(), mode.copy()
        for task in chance.sample(range(size), chance.choice([1, 1, 2])):
            moved[task] = chance.choice([max(0, start[task] + chance.randint(-3, 2)), chance.randrange(28)])
            chosen[task] = chance.choice([mode[task], chance.randrange(count[task])])
        schedule = Placement(moved, problem.machines_of(None, chosen), chosen)
        if (faults := len(check(problem, *schedule).faults)) <= fewest:
            start, mode, fewest = moved, chosen, faults
        if not faults and problem.ends(*schedule).max() <= problem.horizon:
            found[moved.tobytes(), chosen.tobytes()] = schedule
    return list(found.values())
