"""Weighted sums as the local searches see them: the charges of each task, and each level's worth in time."""

import numpy as np

from instances.compiled.costs import Costs
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY
from instances.compiled.network import Adjacency
from instances.compiled.open_time import ALWAYS_OPEN, first_time_at, last_time_at
from instances.compiled.structs import Struct
from instances.compiled.vector import Floats, Ints, ints


class Tariff(Struct):
    """Where the objective is no sum, the costs have no levels."""

    costs: Costs
    charges: Adjacency
    """This and the next two go by task."""
    offsets: Adjacency
    due: Ints
    """The latest end at which a task makes no charge late, or INFINITY."""
    ideal_end: Ints
    """The end up to which it may pay for a task to wait, or 0."""
    typical: float
    """The mean duration."""
    unit: Floats
    """For each level, the delay of a typical charge that costs 1."""
    prices_setups: bool

    def __init__(self, costs: Costs, duration: Ints) -> None:
        (charge, task), size = costs.tasks.pairs(), len(duration)
        self.costs, self.typical, self.unit = (
            costs,
            max(1.0, float(duration.mean())),
            np.zeros(len(costs.limit)),
        )
        self.charges = self.offsets = Adjacency(size, task, charge)
        self.due, self.ideal_end = np.full(size, INFINITY), ints(size)
        if len(costs.limit):
            self.read_prices(charge, task)

    def read_prices(self, charge: Ints, task: Ints) -> None:
        costs, offset = self.costs, self.costs.offsets.entries
        self.offsets, due = Adjacency(len(self.due), task, offset), costs.due[charge] - offset
        is_dated, may_wait = (costs.tardy | costs.late)[:, charge].any(0), costs.early[:, charge].any(0)
        ideal_end = due.copy()
        if costs.calendar.any():
            to_elapsed_time(costs, charge, ideal_end, due)
        np.minimum.at(self.due, task[is_dated], due[is_dated])
        np.maximum.at(self.ideal_end, task[may_wait], ideal_end[may_wait])
        slopes = costs.rate + np.maximum(costs.tardy, costs.early) + costs.late / self.typical
        for level, slope in enumerate(np.column_stack((slopes, costs.setup_rate))):
            self.unit[level] = 1 / slope[slope > 0].mean() if slope.any() else 0
        self.prices_setups = bool(costs.setup_rate.any())

    def dates(self) -> Ints:
        """By task, `due`. Where a maximum lateness or tails count, the dates that rank the tasks as those
        do."""
        costs, dates = self.costs, self.due.copy()
        (charge, task), offset = costs.tasks.pairs(), costs.offsets.entries
        is_timed = costs.rate[0, charge] > 0
        if offset[is_timed].any():
            date = offset[is_timed].max() - offset[is_timed]
            to_elapsed_time(costs, charge[is_timed], date, date.copy())
            np.minimum.at(dates, task[is_timed], np.maximum(0, date))
        return dates


@jit
def to_elapsed_time(costs: Costs, charges: Ints, first: Ints, last: Ints) -> None:
    """Both have times on the clocks of these charges. They get the first and the last moment at which those
    show them, within the calendars."""
    for row, charge in enumerate(charges):
        calendars, calendar = costs.calendars, costs.calendar[charge]
        if calendar != ALWAYS_OPEN and last[row] >= 0:
            closing = calendars.end[calendars.first[calendar + 1] - 1]
            first[row] = min(closing, first_time_at(calendars, calendar, first[row]))
            last[row] = last_time_at(calendars, calendar, last[row])


@jit
def remoteness(tariff: Tariff, lateness: int) -> float:
    """From 0 for a job that is on time, towards 1 for a hopeless one. It gives a count a slope."""
    return lateness / (lateness + tariff.typical) if lateness > 0 else 0.0
