"""Calendars as the searches see them: stretches of open time, and the way between a time and the *work*,
or open time, that lies before it. Each look-up is a bisection, whatever the fineness of the clock."""

from collections.abc import Collection

import numpy as np

from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints
from instances.model.calendars import Stretches

ALWAYS_OPEN = 0
"""The first calendar."""


class Calendars(Struct):
    """The stretches of all, end to end. A calendar is closed for good after its last one."""

    first: Ints
    begin: Ints
    end: Ints
    worked: Ints
    """Before each stretch."""
    exist: bool

    def __init__(self, first: Ints, begin: Ints, end: Ints, worked: Ints) -> None:
        """Each has a stretch, if only an empty one, and no two stretches touch."""
        self.first, self.begin, self.end, self.worked, self.exist = first, begin, end, worked, len(first) > 2

    @staticmethod
    def none() -> "Calendars":
        return Calendars(np.arange(2), ints(1), np.full(1, INFINITY), ints(1))

    def __len__(self) -> int:
        return len(self.first) - 1

    def union(self, numbers: Collection[int]) -> Stretches:
        """The time in which any of these is open."""
        rows = np.concatenate([np.arange(*self.first[each : each + 2]) for each in numbers])
        rows = rows[self.begin[rows].argsort(kind="stable")]
        end = np.maximum.accumulate(self.end[rows])
        begin = np.maximum(self.begin[rows], np.append(0, end[:-1]))
        return Stretches(begin, end, np.append(0, (end - begin).cumsum()))

    def with_mirrors(self) -> "Calendars":
        """These, and then in reverse order each with its times and its work negated."""
        size, done = len(self.begin), self.worked + self.end - self.begin
        pairs = (self.begin, self.end), (self.end, self.begin), (self.worked, done)
        first = np.append(self.first, 2 * size - self.first[-2::-1])
        return Calendars(first, *(np.append(own, -other[::-1]) for own, other in pairs))


@jit
def mirror_of(calendars: Calendars, calendar: int) -> int:
    """Among calendars `with_mirrors`."""
    return len(calendars.first) - 2 - calendar


@jit
def last_up_to(calendars: Calendars, calendar: int, keys: Ints, key: int) -> int:
    """The calendar's last stretch whose key is at most this one, or else its first."""
    stretch = calendars.first[calendar]
    count = calendars.first[calendar + 1] - stretch
    while count > 1:
        half = count >> 1
        stretch += half if keys[stretch + half] <= key else 0
        count -= half
    return stretch


@jit
def work_before(calendars: Calendars, calendar: int, time: int) -> int:
    stretch = last_up_to(calendars, calendar, calendars.begin, time)
    return calendars.worked[stretch] + max(0, min(time, calendars.end[stretch]) - calendars.begin[stretch])


@jit
def last_time_at(calendars: Calendars, calendar: int, work: int) -> int:
    """The last time with no more work before it: where a task would start. It may be ±INFINITY."""
    stretch = last_up_to(calendars, calendar, calendars.worked, work)
    into = work - calendars.worked[stretch]
    if into < 0:
        return -INFINITY
    return (
        calendars.begin[stretch] + into
        if into < calendars.end[stretch] - calendars.begin[stretch]
        else INFINITY
    )


@jit
def first_time_at(calendars: Calendars, calendar: int, work: int) -> int:
    """The first time with so much work before it: where a task would end. It may be INFINITY, or far below
    0."""
    return min(INFINITY, last_time_at(calendars, calendar, work - 1) + 1)


@jit
def later_by(calendars: Calendars, calendar: int, time: int, work: int) -> int:
    """The first time with so much more work before it. With no more work, that may be before `time`."""
    if calendar == ALWAYS_OPEN:
        return time + work
    return first_time_at(calendars, calendar, work_before(calendars, calendar, time) + work)


@jit
def first_fit(
    calendars: Calendars, calendar: int, ready: int, duration: int, may_pause: bool
) -> tuple[int, int]:
    """The earliest start from `ready` on, and its end. Both are INFINITY if the task never fits."""
    if calendar == ALWAYS_OPEN or duration == 0:
        return ready, ready + duration
    begin, end = calendars.begin, calendars.end
    for stretch in range(last_up_to(calendars, calendar, begin, ready), calendars.first[calendar + 1]):
        start = max(ready, begin[stretch])
        if start + duration <= end[stretch]:
            return start, start + duration
        if may_pause and start < end[stretch]:
            done = first_time_at(
                calendars, calendar, calendars.worked[stretch] + start - begin[stretch] + duration
            )
            return (start if done < INFINITY else INFINITY), done
    return INFINITY, INFINITY


@jit
def ready_to_end_from(calendars: Calendars, calendar: int, end: int, duration: int) -> int:
    """The time from which `first_fit` gives the earliest place that ends no sooner than `end`."""
    if calendar == ALWAYS_OPEN or duration == 0:
        return end - duration
    return last_time_at(calendars, calendar, work_before(calendars, calendar, end - 1) + 1 - duration)
