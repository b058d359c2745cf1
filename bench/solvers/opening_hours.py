"""Calendars as stretches of open time, laid out day by day. It shares no code with the product's."""

import bisect
import functools
import itertools
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

from instances.model.clock import Clock
from instances.model.hours import DAY, Shift
from instances.model.limits import NEVER

Stretch = tuple[int, int]


class OpenTime:
    """The *work* at a time is the open time since 0, and negative before it."""

    def __init__(self, stretches: Iterable[Stretch]) -> None:
        self.begin: list[int] = []
        self.end: list[int] = []
        for begin, end in sorted(stretches):
            if self.end and begin <= self.end[-1]:
                self.end[-1] = max(self.end[-1], end)
            elif begin < end:
                self.begin.append(begin)
                self.end.append(end)
        past = sum(min(0, end) - min(0, begin) for begin, end in self)
        self.worked = list(itertools.accumulate((end - begin for begin, end in self), initial=-past))
        """The work at each begin, and lastly at the last end."""

    def __iter__(self) -> Iterator[Stretch]:
        return zip(self.begin, self.end, strict=True)

    def __invert__(self) -> "OpenTime":
        return OpenTime(zip([-NEVER, *self.end], [*self.begin, NEVER], strict=True))

    def __and__(self, other: "OpenTime") -> "OpenTime":
        if self is ALWAYS or other is ALWAYS:
            return other if self is ALWAYS else self
        return self if self is other else ~OpenTime([*~self, *~other])

    @functools.cached_property
    def mirror(self) -> "OpenTime":
        return OpenTime((-end, -begin) for begin, end in self)

    def work(self, moment: int) -> int:
        at = bisect.bisect_right(self.begin, moment) - 1
        return self.worked[0] if at < 0 else self.worked[at] + min(moment, self.end[at]) - self.begin[at]

    def first_with(self, work: int) -> int:
        """The first time with so much work, or ±NEVER."""
        at = bisect.bisect_left(self.worked, work) - 1
        return (
            -NEVER if at < 0 else NEVER if at == len(self.begin) else self.begin[at] + work - self.worked[at]
        )

    def within(self, since: int, until: int) -> list[Stretch]:
        first, last = bisect.bisect_right(self.end, since), bisect.bisect_left(self.begin, until)
        return [(max(since, self.begin[at]), min(until, self.end[at])) for at in range(first, last)]


ALWAYS = OpenTime([(-NEVER, NEVER)])


def usual_week(shifts: Iterable[Shift]) -> OpenTime:
    """In seconds from a Monday, with the night that reaches into it."""
    return OpenTime(
        (day * DAY + begin, day * DAY + end)
        for weekday, begin, end in shifts
        for day in (weekday - 7, weekday)
    )


def weekly(shifts: tuple[Shift, ...], clock: Clock, since: int, until: int) -> OpenTime:
    """These shifts between two times at least, without the plant's holidays and on the plant's clocks."""
    origin, hours, unit = clock.origin, clock.hours, clock.ticks_in_unit
    assert isinstance(origin, datetime)
    origin = origin.replace(tzinfo=origin.tzinfo or UTC)
    zone = ZoneInfo(hours.zone) if hours and hours.zone else origin.tzinfo
    zero = origin.astimezone(UTC)

    def ticks(midnight: datetime, begin: int, end: int) -> Stretch:
        walls = (midnight + timedelta(seconds=each) for each in (begin, end))
        first, last = ((wall - zero) * unit // timedelta(seconds=1) for wall in walls)
        return first, last

    first_day = datetime.combine(origin.date(), time(), zone)
    days = (first_day + timedelta(day) for day in range(since // unit // DAY - 3, until // unit // DAY + 4))
    working = OpenTime(
        ticks(day, begin, end) for day in days for weekday, begin, end in shifts if weekday == day.weekday()
    )
    holidays = [ticks(datetime.combine(day, time(), zone), 0, DAY) for day in hours.holidays] if hours else []
    return working & ~OpenTime(holidays) if holidays else working
