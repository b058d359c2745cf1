"""From ticks to places on an axis, in the user's units."""

from datetime import datetime, timedelta
from typing import Any, NamedTuple

import numpy as np
from matplotlib import dates
from matplotlib.axis import Axis
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from bnb.results.text import value_name
from instances.model.problems import Problem

HOUR, DAY = timedelta(hours=1), timedelta(days=1)


class Scale(NamedTuple):
    """Call it on ticks. Dates become matplotlib's numbers of days."""

    label: str
    tick: float
    zero: float = 0
    origin_ticks: int = 0
    has_dates: bool = False

    def __call__(self, ticks: Any) -> NDArray[np.float64]:
        return self.zero + self.tick * (np.asarray(ticks) - self.origin_ticks).astype(float)

    def mark(self, axis: Axis) -> None:
        axis.set_label_text(self.label)
        if self.has_dates:
            axis.set_major_locator(locator := dates.AutoDateLocator(minticks=3))
            axis.set_major_formatter(dates.ConciseDateFormatter(locator))
        else:
            axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=self.tick == 1))


def time_scale(problem: Problem) -> Scale:
    clock = problem.tasks.clock
    tick = 1 / clock.ticks_in_unit
    if isinstance(clock.origin, datetime):
        zero = dates.date2num(clock.origin.replace(tzinfo=None))
        return Scale("time", tick / DAY.total_seconds(), zero, has_dates=True)
    if clock.origin is not None:
        return Scale("hours since midnight", tick / HOUR.total_seconds(), clock.origin / HOUR)
    return Scale("time", tick)


def objective_scale(problem: Problem) -> Scale:
    tasks = problem.tasks
    if tasks.due is None:
        return time_scale(problem)._replace(label=value_name(problem))
    label = "lateness" if tasks.clock.origin is None else "lateness (s)"
    return Scale(label, 1 / tasks.clock.ticks_in_unit, origin_ticks=tasks.due_origin)
