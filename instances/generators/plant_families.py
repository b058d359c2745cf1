"""Plants: flexible shops with shifts, downtime, a crew, due dates and assemblies. Times are minutes."""

import math
from typing import Any

import attrs
import numpy as np
from numpy.random import Generator

from instances.errors import InputError
from instances.generators.draws import between
from instances.generators.shop_families import flexible_shop
from instances.model.arrays import Integers
from instances.model.availability import Availability
from instances.model.constructor import make_problem
from instances.model.jobs import Weights
from instances.model.limits import NEVER
from instances.model.problems import Problem

SHIFT, DAY, WORKING_DAYS = 480, 1440, 5
MOST_CLOSED_TIMES = 1_000_000
HEAVIEST = 10


def plant(
    chance: Generator,
    jobs: int = 8,
    machines: int = 5,
    longest: int = 180,
    steps: int = 4,
    choices: int = 2,
    shifts: int = 2,
    days: int = 14,
    downtime: int = 1,
    unbroken: float = 0.2,
    crew: int = 2,
    tardy: float = 0,
    assemblies: float = 0,
) -> Problem:
    """A flexible shop whose machines have their own shifts and downtime, and share a crew.

    After the `days`, all machines are open, so there is always a schedule. A parameter of 0 leaves its
    feature out, and changes no other draw.
    """
    if machines * (days + downtime) > MOST_CLOSED_TIMES:
        raise InputError(f"machines × (days + downtime) passes the limit of {MOST_CLOSED_TIMES:,}")
    for_shop, for_tasks, for_shifts, for_stops, for_dates, for_links = chance.spawn(6)
    shop = flexible_shop(for_shop, jobs, machines, longest, steps, choices)
    closed = zip(
        breaks(for_shifts, machines, shifts, days), stops(for_stops, machines, downtime, days), strict=True
    )
    is_unbroken, needs_crew = for_tasks.random((2, len(shop.tasks))) < [[unbroken], [0.5]]
    parts: dict[str, Any] = (
        {"capacity": [crew], "demand": [needs_crew * 1], "resource_names": ("crew",)} if crew else {}
    )
    due = None
    if tardy:
        open_share = WORKING_DAYS * (1 + shifts) / 2 * SHIFT / (7 * DAY) if shifts and days else 1
        due = due_dates(for_dates, shop, (1 - tardy) / open_share)
        parts |= {
            "minimize": "tardiness",
            "weights": Weights(between(for_dates, 1, HEAVIEST, jobs)[shop.job]),
        }
    return make_problem(
        attrs.evolve(shop.tasks, due=due, unbroken=is_unbroken),
        job=shop.jobs,
        machine=shop.modes,
        machine_labels=shop.machine_labels,
        machine_calendars=[Availability(closed=np.concatenate(each)) for each in closed],
        arcs=assembly_arcs(for_links, jobs, steps, assemblies),
        **parts,
    )


def breaks(chance: Generator, machines: int, shifts: int, days: int) -> Integers:
    """By machine, rows (from, until). Each works from 1 to so many shifts, on five days of seven."""
    day = np.arange(days if shifts else 0)
    worked = between(chance, 1, shifts, (machines, 1)) * SHIFT * (day % 7 < WORKING_DAYS)
    return np.stack(np.broadcast_arrays(day * DAY + worked, (day + 1) * DAY), axis=2)


def stops(chance: Generator, machines: int, count: int, days: int) -> Integers:
    """By machine, rows (from, until) of up to a shift."""
    begin = between(chance, 0, days * DAY, (machines, count))
    return np.stack((begin, begin + between(chance, 1, SHIFT, (machines, count))), axis=2)


def due_dates(chance: Generator, shop: Problem, stretch: float) -> Integers:
    """On each job's last operation: its own work, and up to twice a machine's load times `stretch`."""
    work = shop.tasks.duration.reshape(shop.job.max() + 1, -1).sum(axis=1)
    due = work + between(chance, 0, math.ceil(2 * stretch * work.sum() / shop.machines.count), len(work))
    return np.where(shop.step == shop.step.max(), due[shop.job], NEVER)


def assembly_arcs(chance: Generator, jobs: int, steps: int, share: float) -> Integers:
    """That share of the jobs are parts, which one of the next three jobs needs before it starts."""
    part = np.arange(jobs - 1)
    whole = np.minimum(jobs - 1, part + between(chance, 1, 3, len(part)))
    return np.column_stack(((part + 1) * steps - 1, whole * steps))[chance.random(len(part)) < share]


DRAWS = (plant,)
