"""From ticks to places on an axis, in the user's units."""

from datetime import datetime
from typing import Any, NamedTuple

import numpy as np
from matplotlib import dates
from matplotlib.axis import Axis
from matplotlib.ticker import MaxNLocator

from bnb.results.charts import Places, bar_places, label_zone, places
from bnb.results.text import Measure
from instances.model.calendars import EPOCH
from instances.model.clock import Clock

HOUR, DAY = 3600, 86_400


class LocalTimes(dates.AutoDateLocator):
    """When the clocks change, a time that they show twice gets two marks, and no mark is drawn twice."""

    def __call__(self) -> Any:
        marks = dates.num2date(super().__call__(), self.tz)
        return np.unique(dates.date2num([mark.replace(fold=fold) for mark in marks for fold in (0, 1)]))


class Scale(NamedTuple):
    """Call it on ticks. Dates become matplotlib's numbers of days."""

    label: str
    clock: Clock = Clock()
    unit: float = 1
    """In the user's unit, or in seconds."""
    zero: float = 0

    def __call__(self, ticks: Any) -> Places:
        """At a break, this is where it begins."""
        return self.of_places(places(self.clock, ticks))

    def starts(self, ticks: Any) -> Places:
        return self.of_places(places(self.clock, ticks, is_start=True))

    def spans(self, start: Any, end: Any) -> tuple[Places, Places]:
        """The left and right ends of bars."""
        left, right = bar_places(self.clock, start, end)
        return self.of_places(left), self.of_places(right)

    def of_places(self, where: Any) -> Places:
        return self.zero + np.asarray(where) / self.unit

    def mark(self, axis: Axis) -> None:
        axis.set_label_text(self.label)
        if isinstance(self.clock.origin, datetime):
            zone = label_zone(self.clock)
            axis.set_major_locator(locator := LocalTimes(zone, minticks=3))
            axis.set_major_formatter(dates.ConciseDateFormatter(locator, zone))
        else:
            axis.set_major_locator(
                MaxNLocator("auto", steps=[1, 2, 5, 10], integer=(self.clock, self.unit) == (Clock(), 1))
            )


def time_scale(clock: Clock) -> Scale:
    if isinstance(clock.origin, datetime):
        return Scale("time", clock, DAY, dates.date2num(EPOCH))
    return Scale("time", clock) if clock.origin is None else Scale("hours since midnight", clock, HOUR)


def objective_scale(measure: Measure) -> Scale:
    clock, label = measure.clock, measure.name.removeprefix("maximum ")
    if measure.is_moment:
        return time_scale(clock)._replace(label=label)
    lengths = Clock(clock.decimals, parts=clock.parts)
    return Scale(label, lengths) if clock.origin is None else Scale(f"{label} (h)", lengths, HOUR)
