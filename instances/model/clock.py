"""The user's units of time, and the way between them and the solver's integer ticks."""

from datetime import datetime, timedelta, tzinfo
from decimal import Decimal
from fractions import Fraction

import attrs
import numpy as np

from instances.errors import InputError
from instances.model.arrays import Integers
from instances.model.calendars import FIRST, LAST, MICROSECOND, SECOND, Calendar, date_of, moment_of
from instances.model.features import NO_FEATURE, PART
from instances.model.hours import DAY, Hours
from instances.model.limits import NEVER

FRACTION_PLACES = 15
"""A time that no decimals can hold is shown with so many more, and reads back as the same fraction."""


class ClockTime(timedelta):
    """The time since a midnight. It runs on past the next one: 25:30:00 is half past one, a day later."""

    def isoformat(self) -> str:
        minutes, seconds = divmod(abs(self) // timedelta(seconds=1), 60)
        fraction = f".{abs(self).microseconds:06}".rstrip(".0") if self.microseconds else ""
        return f"{'-' if self.days < 0 else ''}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}{fraction}"

    __str__ = isoformat


Span = int | Decimal
Instant = int | Decimal | datetime | ClockTime


def seconds_in(length: timedelta) -> Decimal:
    return Decimal(f"{length // MICROSECOND}e-6")


@attrs.frozen
class Clock:
    """A tick is 10^-decimals of the user's unit, or with fractions such as thirds, one of so many `parts` of
    that. With dates or clock times, the unit is the second. With working hours, only open time ticks,
    unless the clock `is_elapsed`."""

    decimals: int = attrs.field(default=0, metadata=NO_FEATURE)
    origin: datetime | ClockTime | None = attrs.field(default=None, metadata=NO_FEATURE)
    """The date or clock time of tick 0; None when times are plain numbers."""
    parts: int = attrs.field(default=1, metadata=NO_FEATURE)
    hours: Hours | None = attrs.field(default=None, metadata=PART)
    """Only with dates."""
    named_zone: tzinfo | None = attrs.field(default=None, eq=False)
    """That of the given dates. Without hours, answers keep the origin's offset, but a chart follows this."""
    is_elapsed: bool = attrs.field(default=False, metadata=NO_FEATURE)
    """Whether the closed hours tick too, as they must once something may happen in them. A problem sets
    it."""

    @property
    def working_calendar(self) -> Calendar | None:
        return (
            Calendar.of(self.hours, self.origin) if self.hours and isinstance(self.origin, datetime) else None
        )

    @property
    def calendar(self) -> Calendar | None:
        """That whose open time the ticks count."""
        return None if self.is_elapsed else self.working_calendar

    @property
    def zone(self) -> tzinfo | None:
        calendar = self.working_calendar
        return calendar.zone if calendar else getattr(self.origin, "tzinfo", None)

    @property
    def day(self) -> int:
        """The seconds in a day of work."""
        return self.hours.day if self.hours else DAY

    @property
    def ticks_in_unit(self) -> int:
        return 10**self.decimals * self.parts

    def span(self, ticks: int) -> Span:
        """A length of time, such as a duration or a lateness."""
        if self.parts > 1:
            decimals = self.decimals + (FRACTION_PLACES if ticks % self.parts else 0)
            return Decimal(f"{round(Fraction(int(ticks) * 10**decimals, self.ticks_in_unit))}e-{decimals}")
        return Decimal(f"{ticks}e-{self.decimals}") if self.decimals else int(ticks)

    def start(self, ticks: int) -> Instant:
        """A point in time at which something may begin: at a break, the next opening."""
        return self.instant(ticks, is_start=True)

    def instant(self, ticks: int, is_start: bool = False) -> Instant:
        """A point in time, such as an end or a due date. Dates and clock times have `isoformat`."""
        if self.origin is None:
            return self.span(ticks)
        microseconds = int(ticks) * SECOND // 10**self.decimals
        try:
            if calendar := self.calendar:
                work = np.array([microseconds], np.int64)
                return date_of(int(calendar.moments(work, is_start)[0]), calendar.zone)
            if self.hours and isinstance(self.origin, datetime):
                return date_of(moment_of(self.origin) + microseconds, self.zone)
            moment = self.origin + microseconds * MICROSECOND
        except OverflowError:
            raise InputError(f"{self.span(ticks)} s after {self.origin} is outside the calendar") from None
        if isinstance(moment, datetime):
            return moment
        return ClockTime(moment.days, moment.seconds, moment.microseconds)

    def after(self, elapsed: int) -> Instant:
        """The point so many ticks after the origin, where closed hours count too."""
        moment = attrs.evolve(self, hours=None).instant(elapsed)
        return date_of(moment_of(moment), self.zone) if isinstance(moment, datetime) else moment

    def instants(self, ticks: Integers, is_start: bool = False) -> list[Instant]:
        """Many at once."""
        if self == Clock() or not len(ticks):
            return ticks.tolist()
        if (calendar := self.calendar) is None:
            return list(map(self.instant, ticks.tolist()))
        for extreme in (ticks.min(), ticks.max()):
            self.instant(extreme, is_start)  # It may be outside the calendar.
        moments = calendar.moments(ticks * (SECOND // 10**self.decimals), is_start)
        return [date_of(moment, calendar.zone) for moment in moments.tolist()]

    def working_ticks(self, elapsed: Integers) -> Integers:
        """From the ticks that pass after the origin, open or closed, to those that count."""
        if (calendar := self.calendar) is None:
            return elapsed
        tick = SECOND // 10**self.decimals
        worked = calendar.worked_by(calendar.origin + elapsed * (elapsed != NEVER) * tick) // tick
        return np.where(elapsed == NEVER, NEVER, worked)

    def are_closed(self, elapsed: Integers) -> np.ndarray:
        """Which of these ticks after the origin lie in hours that don't tick, and not just at their edge."""
        if (calendar := self.calendar) is None:
            return np.zeros(elapsed.shape, bool)
        moments = calendar.origin + elapsed * (elapsed != NEVER) * (SECOND // self.ticks_in_unit)
        return (calendar.worked_by(moments - 1) == calendar.worked_by(moments + 1)) & (elapsed != NEVER)

    def working_time(self, ticks: Integers) -> Integers:
        """The working time from the origin to these points, in which lateness and waits count."""
        return attrs.evolve(self, is_elapsed=False).working_ticks(ticks) if self.is_elapsed else ticks

    def last_within(self, working_time: Integers) -> Integers:
        """The last points by which no more than this working time has passed. They stay within the
        calendar."""
        if not self.is_elapsed or (calendar := self.working_calendar) is None:
            return working_time
        tick, is_given = SECOND // 10**self.decimals, working_time != NEVER
        longest = (LAST - FIRST) // tick
        work = np.clip(working_time * is_given, -longest, longest) * tick
        worked = calendar.covering(work).worked
        moments = calendar.moments(np.clip(work, worked[0], worked[-1]), is_start=True)
        return np.where(is_given, (moments - calendar.origin) // tick, NEVER)

    def span_ticks(self, span: Span) -> int:
        """The inverse of `span`."""
        numerator, denominator = span.as_integer_ratio()
        ticks, rest = divmod(numerator * self.ticks_in_unit, denominator)
        if rest:
            raise InputError(f"the time is finer than the problem's, which go in steps of {self.span(1)}")
        return ticks

    def instant_ticks(self, instant: Span | datetime | timedelta) -> int:
        """The inverse of `instant`."""
        if self.origin is None and isinstance(instant, Span):
            return self.span_ticks(instant)
        try:
            elapsed = self.span_ticks(seconds_in(instant - self.origin))  # type: ignore[operator, arg-type]
        except TypeError:
            raise InputError(f"the time is not in the problem's form, as in {self.start(0)}") from None
        return int(self.working_ticks(np.array([elapsed]))[0])
