"""Weighted sums as the searches see them: what a schedule costs, charge by charge.

A *charge* has a *time*: the largest end + offset of its tasks. Most charges are jobs, whose time is their
end. The makespan and the maximum lateness are charges over all tasks. A level adds up what each charge costs
at its time, and a price for each unit of set-up time. Level 0 is to be minimised, and each other has a limit.
"""

import functools

import numpy as np

from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY
from instances.compiled.network import Adjacency, linked
from instances.compiled.open_time import ALWAYS_OPEN, Calendars, last_time_at, work_before
from instances.compiled.plant import NO_PLANT, Plant
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints


class Costs(Struct):
    """Where each job is one task, charge k is task k with offset 0. No price is negative, and no level passes
    2^60 while all tasks end by the horizon."""

    tasks: Adjacency
    """Of each charge."""
    offsets: Adjacency
    due: Ints
    calendars: Calendars
    calendar: Ints
    """For each charge, that in whose open time its tasks' ends count."""
    rate: Grid
    """This and the next three go by level, then charge. It is the price of each unit of time."""
    tardy: Grid
    """For each unit after the due date."""
    early: Grid
    """For each unit before it."""
    late: Grid
    """Once, for being after it."""
    setup_rate: Ints
    """This and the next go by level."""
    limit: Ints

    def __init__(
        self, members: tuple[Ints, Ints, Ints], due: Ints, levels: int, plant: Plant = NO_PLANT
    ) -> None:
        """`members` are the columns of rows (charge, task, offset). All prices begin at 0, and all charges
        count the plant's working time."""
        charge, task, offset = members
        self.tasks, self.offsets = Adjacency(len(due), charge, task), Adjacency(len(due), charge, offset)
        self.due, (self.rate, self.tardy, self.early, self.late) = due, ints(4, levels, len(due))
        self.calendars, self.calendar = plant.calendars, np.full(len(due), plant.working)
        self.setup_rate, self.limit = ints(levels), np.full(levels, INFINITY)

    @staticmethod
    @functools.cache
    def none() -> "Costs":
        return Costs((ints(0), ints(0), ints(0)), ints(0), 0)


@jit
def time_of(costs: Costs, charge: int, end: Ints) -> int:
    offsets, time = linked(costs.offsets, charge), 0
    for position, task in enumerate(linked(costs.tasks, charge)):
        time = max(time, counted(costs, charge, end[task]) + offsets[position])
    return time


@jit
def counted(costs: Costs, charge: int, end: int) -> int:
    """A task's end on the clock of a charge."""
    calendar = costs.calendar[charge]
    return end if calendar == ALWAYS_OPEN else work_before(costs.calendars, calendar, end)


@jit
def limit_ends(costs: Costs, charge: int, time: int, latest: Ints) -> None:
    """Lower the latest ends of a charge's tasks to those that keep it within this time."""
    calendar, offsets = costs.calendar[charge], linked(costs.offsets, charge)
    for position, task in enumerate(linked(costs.tasks, charge)):
        own = time - offsets[position]
        latest[task] = min(
            latest[task], own if calendar == ALWAYS_OPEN else last_time_at(costs.calendars, calendar, own)
        )


@jit
def cost_at(costs: Costs, level: int, charge: int, time: int) -> int:
    """It never rises up to `cheapest_time`, and never falls from there on."""
    lateness, cost = time - costs.due[charge], costs.rate[level, charge] * time
    if lateness > 0:
        return cost + costs.late[level, charge] + costs.tardy[level, charge] * lateness
    return cost - costs.early[level, charge] * lateness


@jit
def cheapest_time(costs: Costs, level: int, charge: int) -> int:
    """The due date if it pays to wait for that, else 0."""
    return max(0, costs.due[charge]) if costs.early[level, charge] > costs.rate[level, charge] else 0


@jit
def latest_within(costs: Costs, level: int, charge: int, budget: int) -> int:
    """The last time at which a charge costs no more than the budget, which its cheapest time must keep."""
    due, rate, early = costs.due[charge], costs.rate[level, charge], costs.early[level, charge]
    if budget < rate * due:
        return (budget - early * due) // (rate - early)
    left, slope = budget - rate * due - costs.late[level, charge], rate + costs.tardy[level, charge]
    if left < 0:
        return due
    return due + left // slope if slope else INFINITY


@jit
def earliest_within(costs: Costs, level: int, charge: int, budget: int) -> int:
    """The first such time."""
    due, rate, early = costs.due[charge], costs.rate[level, charge], costs.early[level, charge]
    return max(0, due - (budget - rate * due) // (early - rate)) if early > rate and due > 0 else 0


@jit
def least_charged(costs: Costs, earliest: Ints) -> int:
    """A lower bound on level 0, if no task ends before these times."""
    total = 0
    for charge in range(len(costs.due)):
        total += cost_at(
            costs, 0, charge, max(time_of(costs, charge, earliest), cheapest_time(costs, 0, charge))
        )
    return total


@jit
def charged(costs: Costs, level: int, end: Ints) -> int:
    """What all charges cost with these ends. Set-ups come on top."""
    total = 0
    for charge in range(len(costs.due)):
        total += cost_at(costs, level, charge, time_of(costs, charge, end))
    return total
