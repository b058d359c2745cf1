"""Working hours laid out over real weeks: the way between moments and working time.

A *moment* is a count of microseconds since 1970: in UTC if the dates have a time zone, else on their clock.
"""

import functools
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from instances.model.arrays import Integers
from instances.model.hours import DAY, Hours

EPOCH = datetime(1970, 1, 1)
MICROSECOND = timedelta(microseconds=1)
SECOND = 10**6
WEEK = 7 * DAY * SECOND
FIRST, LAST = ((limit - EPOCH) // MICROSECOND for limit in (datetime.min, datetime.max))
"""The calendar begins on a Monday."""
FIRST_REACH, GROWTH = 16, 8
"""The weeks laid out on each side of the origin, and the factor by which they grow when more are needed."""


def moment_of(date: datetime) -> int:
    return (date - (EPOCH if date.utcoffset() is None else EPOCH.replace(tzinfo=UTC))) // MICROSECOND


def date_of(moment: int, zone: tzinfo | None) -> datetime:
    """With a fixed offset, so that the difference of two dates is the time between them."""
    date = EPOCH + moment * MICROSECOND
    if zone is None:
        return date
    local = date.replace(tzinfo=UTC).astimezone(zone)
    return local.replace(tzinfo=timezone(local.utcoffset() or timedelta()), fold=0)


def from_wall_clock(wall: Integers, zone: tzinfo | None) -> Integers:
    """The moments at which a zone's clocks show these times. One that they show twice is the first, and one
    that they skip is read on the clock before the change."""
    if zone is None:
        return wall

    def offsets(times: Integers) -> Integers:
        dates = np.clip(times, FIRST, LAST).astype("datetime64[us]").tolist()
        return np.array(list(map(zone.utcoffset, dates)), "timedelta64[us]").astype(np.int64)

    weeks, week = np.unique(wall // WEEK, return_inverse=True)
    offset, later = offsets(weeks * WEEK)[week], offsets((weeks + 1) * WEEK)[week]
    offset[offset != later] = offsets(wall[offset != later])
    return wall - offset


class Stretches(NamedTuple):
    """The open times of some weeks, in order."""

    begin: Integers
    end: Integers
    worked: Integers
    """The working time from the origin to each begin, and lastly to the last end."""

    def worked_by(self, moments: Integers) -> Integers:
        at = np.maximum(0, self.begin.searchsorted(moments, "right") - 1)
        return self.worked[at] + np.clip(moments - self.begin[at], 0, self.end[at] - self.begin[at])


class Calendar(NamedTuple):
    """Working time counts in microseconds from the origin, and is negative before it."""

    hours: Hours
    origin: int
    zone: tzinfo | None

    @staticmethod
    def of(hours: Hours, origin: datetime) -> "Calendar":
        return Calendar(hours, moment_of(origin), ZoneInfo(hours.zone) if hours.zone else origin.tzinfo)

    def worked_by(self, moments: Integers) -> Integers:
        first, last = moments.min(initial=self.origin), moments.max(initial=self.origin)
        return self.between(int(first), int(last)).worked_by(moments)

    def moments(self, work: Integers, is_start: bool) -> Integers:
        """Where a break lies at that working time, a start comes after it and an end before it. Raises
        OverflowError outside the calendar."""
        begin, end, worked = self.covering(work)
        if work.min(initial=0) < worked[0] or work.max(initial=0) > worked[-1]:
            raise OverflowError
        at = np.clip(worked.searchsorted(work, "right" if is_start else "left") - 1, 0, len(end) - 1)
        return begin[at] + work - worked[at]

    def covering(self, work: Integers) -> Stretches:
        """Stretches that cover these working times, as far as the calendar goes."""
        back = ahead = FIRST_REACH
        while True:
            worked = (stretches := _stretches(self, back, ahead)).worked
            needs_back = work.min(initial=0) <= worked[0] and self.origin - back * WEEK > FIRST
            needs_ahead = work.max(initial=0) >= worked[-1] and self.origin + ahead * WEEK < LAST
            if not (needs_back or needs_ahead):
                return stretches
            back, ahead = back * (GROWTH if needs_back else 1), ahead * (GROWTH if needs_ahead else 1)

    def laid_out(self, length: int) -> tuple[Integers, Integers]:
        """The begins and ends of stretches that cover so long from the origin, and little more."""
        return _stretches(self, 1, length // WEEK + 1)[:2]

    def between(self, first: int, last: int) -> Stretches:
        """Stretches that cover these two moments."""
        return _stretches(self, _reach(self.origin - first), _reach(last - self.origin))


def _reach(distance: int) -> int:
    weeks = FIRST_REACH
    while (weeks - 2) * WEEK < distance:
        weeks *= GROWTH
    return weeks


@functools.lru_cache(maxsize=8)
def _stretches(calendar: Calendar, back: int, ahead: int) -> Stretches:
    week = (calendar.origin - FIRST) // WEEK
    mondays = (
        np.arange(max(0, week - back - 1), min(week + ahead + 2, (LAST - FIRST) // WEEK + 1)) * WEEK + FIRST
    )
    wall = (mondays[:, None, None] + np.array(calendar.hours.stretches()) * SECOND).reshape(-1, 2)
    holidays = np.array(calendar.hours.holidays, "datetime64[D]").astype(np.int64)
    wall = wall[~np.isin(wall[:, 0] // (DAY * SECOND), holidays) & (wall[:, 0] < LAST)]
    moments = np.maximum.accumulate(from_wall_clock(wall.ravel(), calendar.zone))
    begin, end = (moments if len(moments) else np.full(2, calendar.origin)).reshape(-1, 2).T
    stretches = Stretches(begin.copy(), end.copy(), np.append(0, (end - begin).cumsum()))
    return stretches._replace(worked=stretches.worked - stretches.worked_by(np.array([calendar.origin])))
