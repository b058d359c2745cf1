"""Where times lie on a chart: in the user's unit, or with dates and clock times in local seconds."""

from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from instances.model.arrays import Integers
from instances.model.calendars import SECOND, from_wall_clock, moment_of
from instances.model.clock import Clock

Places = NDArray[np.float64]

MOST_CLOSED = 5000
"""More breaks than this are too narrow to see."""


def places(clock: Clock, ticks: Any, is_start: bool = False) -> Places:
    """Dates count from 1970. The ticks may be fractions, or NaN for a gap in a line."""
    units = np.asarray(ticks).astype(float) / clock.ticks_in_unit
    if (calendar := clock.calendar) is None:
        return units + origin_place(clock)
    work = np.rint(np.nan_to_num(units) * SECOND).astype(np.int64)
    return 0 * units + on_wall_clock(clock, calendar.moments(work.ravel(), is_start)).reshape(units.shape)


def bar_places(clock: Clock, start: Any, end: Any) -> tuple[Places, Places]:
    """The left and right ends of bars. One of no length stays at the opening where it starts."""
    left = places(clock, start, is_start=True)
    return left, np.maximum(left, places(clock, end))


def elapsed_place(clock: Clock, elapsed: int) -> float:
    """That of a time so many ticks after the origin, open or closed."""
    moment = clock.after(elapsed)
    return (
        moment_of(moment.replace(tzinfo=None)) / SECOND
        if isinstance(moment, datetime)
        else float(places(clock, elapsed))
    )


def origin_place(clock: Clock) -> float:
    if isinstance(clock.origin, datetime):
        return moment_of(clock.origin.replace(tzinfo=None)) / SECOND
    return 0.0 if clock.origin is None else clock.origin.total_seconds()


def closed_places(clock: Clock, first: int, last: int) -> tuple[Places, Places]:
    """The begins and ends of the breaks between these ticks, and of the one on each side."""
    if (calendar := clock.calendar) is None:
        return np.zeros(0), np.zeros(0)
    since, until = calendar.moments(np.array([first, last]) * (SECOND // clock.ticks_in_unit), is_start=False)
    opens, closes, _ = calendar.between(since, until)
    begin, end = closes[:-1], opens[1:]
    is_shown = (begin < end) & (end >= since) & (begin <= until)
    is_shown &= np.count_nonzero(is_shown) <= MOST_CLOSED
    return on_wall_clock(clock, begin[is_shown]), on_wall_clock(clock, end[is_shown])


def on_wall_clock(clock: Clock, moments: Integers) -> Places:
    """The first guess at an offset is wrong only near a change of the clocks, and the second mends that."""
    wall = moments
    for _ in range(2):
        wall = moments + wall - from_wall_clock(wall, clock.zone)
    return wall / SECOND
