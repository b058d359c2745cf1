"""The user's units of time, and the way between them and the solver's integer ticks."""

from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction

import attrs

from instances.errors import InputError

MICROSECOND = timedelta(microseconds=1)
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
    that. With dates or clock times, the unit is the second."""

    decimals: int = 0
    origin: datetime | ClockTime | None = None
    """The date or clock time of tick 0; None when times are plain numbers."""
    parts: int = 1

    @property
    def ticks_in_unit(self) -> int:
        return 10**self.decimals * self.parts

    def span(self, ticks: int) -> Span:
        """A length of time, such as a duration or a lateness."""
        if self.parts > 1:
            decimals = self.decimals + (FRACTION_PLACES if ticks % self.parts else 0)
            return Decimal(f"{round(Fraction(int(ticks) * 10**decimals, self.ticks_in_unit))}e-{decimals}")
        return Decimal(f"{ticks}e-{self.decimals}") if self.decimals else int(ticks)

    def instant(self, ticks: int) -> Instant:
        """A point in time, such as a release or a start. Dates and clock times have `isoformat`."""
        if self.origin is None:
            return self.span(ticks)
        try:
            moment = self.origin + int(ticks) * 10**6 // 10**self.decimals * MICROSECOND
        except OverflowError:
            raise InputError(f"{self.span(ticks)} s after {self.origin} is outside the calendar") from None
        if isinstance(moment, datetime):
            return moment
        return ClockTime(moment.days, moment.seconds, moment.microseconds)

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
            return self.span_ticks(seconds_in(instant - self.origin))  # type: ignore[operator, arg-type]
        except TypeError:
            raise InputError(f"the time is not in the problem's form, as in {self.instant(0)}") from None
