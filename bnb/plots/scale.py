"""The axes of times and of values, in the user's units."""

from datetime import datetime
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axis import Axis
from matplotlib.ticker import MaxNLocator

from bnb.results.charts import Scale, label_zone
from bnb.results.measures import Measure
from instances.model.calendars import EPOCH
from instances.model.clock import Clock

HOUR, DAY = 3600, 86_400


def time_scale(clock: Clock) -> Scale:
    """Dates become matplotlib's numbers of days."""
    if isinstance(clock.origin, datetime):
        return Scale(clock, "time", DAY, dates.date2num(EPOCH))
    return Scale(clock, "time") if clock.origin is None else Scale(clock, "hours since midnight", HOUR)


def objective_scale(measure: Measure) -> Scale:
    clock, label = measure.clock, measure.name.removeprefix("maximum ")
    if measure.is_moment:
        return time_scale(clock)._replace(label=label)
    lengths = Clock(clock.decimals, parts=clock.parts)
    return Scale(lengths, label) if clock.origin is None else Scale(lengths, f"{label} (h)", HOUR)


def mark_axis(axis: Axis, scale: Scale) -> None:
    axis.set_label_text(scale.label)
    if isinstance(scale.clock.origin, datetime):
        zone = label_zone(scale.clock)
        axis.set_major_locator(locator := LocalTimes(zone, minticks=3))
        axis.set_major_formatter(dates.ConciseDateFormatter(locator, zone))
    else:
        is_whole = (scale.clock, scale.unit) == (Clock(), 1)
        axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=is_whole))


class LocalTimes(dates.AutoDateLocator):
    """When the clocks change, a time that they show twice gets two marks, and no mark is drawn twice."""

    def __call__(self) -> Any:
        marks = dates.num2date(super().__call__(), self.tz)
        return np.unique(dates.date2num([mark.replace(fold=fold) for mark in marks for fold in (0, 1)]))
