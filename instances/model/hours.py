"""Working hours as a planner states them: the shifts of a week, and the days off."""

from collections import Counter
from datetime import date
from itertools import groupby
from typing import NamedTuple

import attrs

from instances.model.features import NO_FEATURE, WORKING_HOURS, marked

DAY = 86_400
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


class Shift(NamedTuple):
    """In seconds from the midnight of its weekday, on the local clock. It may end on the next day."""

    weekday: int
    begin: int
    end: int

    def __str__(self) -> str:
        return f"{time_text(self.begin)}-{time_text(self.end if self.end <= DAY else self.end - DAY)}"


ROUND_THE_CLOCK = tuple(Shift(weekday, 0, DAY) for weekday in range(7))


def _each_once(items: tuple) -> tuple:
    return tuple(sorted(set(items)))


@attrs.frozen
class Hours:
    """Weekly working hours and holidays, for all machines. Shifts may overlap."""

    shifts: tuple[Shift, ...] = attrs.field(
        converter=_each_once, metadata=marked(lambda _: {WORKING_HOURS: True})
    )
    holidays: tuple[date, ...] = attrs.field(default=(), converter=_each_once, metadata=NO_FEATURE)
    """Nothing runs on these, from midnight to midnight."""
    zone: str | None = attrs.field(default=None, metadata=NO_FEATURE)
    """The name of a time zone, whose clocks may change."""

    def day_lengths(self) -> list[int]:
        """The seconds of each day that has a shift. A shift belongs to the day on which it begins."""
        days = groupby(self.shifts, key=lambda shift: shift.weekday)
        return [sum(end - begin for begin, end in merged([shift[1:] for shift in each])) for _, each in days]

    @property
    def day(self) -> int:
        """The seconds of a working day: the most common length, and of those the longest."""
        counts = Counter(self.day_lengths())
        return max(counts, key=lambda length: (counts[length], length))

    @property
    def week(self) -> int:
        return sum(end - begin for begin, end in self.stretches())

    def stretches(self) -> list[tuple[int, int]]:
        """The open times in seconds from Monday 00:00, in order. None overlap, and none passes a midnight."""
        days: list[list[tuple[int, int]]] = [[] for _ in WEEKDAYS]
        for weekday, begin, end in self.shifts:
            days[weekday].append((begin, min(end, DAY)))
            days[(weekday + 1) % 7] += [(0, end - DAY)] * (end > DAY)
        return [(at * DAY + begin, at * DAY + end) for at in range(7) for begin, end in merged(days[at])]

    def texts(self) -> list[str]:
        """The shifts as `--hours` takes them, as in "Mon-Fri 08:00-12:00,13:00-17:00"."""
        times = [",".join(str(shift) for shift in self.shifts if shift.weekday == at) for at in range(7)]
        runs = (
            [WEEKDAYS[at][:3] for at in days] + [text] for text, days in groupby(range(7), times.__getitem__)
        )
        return [f"{'-'.join(dict.fromkeys((days[0], days[-1])))} {text}" for *days, text in runs if text]


def merged(spans: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """The same times, with those that overlap or touch made one."""
    joined: list[tuple[int, int]] = []
    for begin, end in sorted(spans):
        if joined and begin <= joined[-1][1]:
            begin, end = joined[-1][0], max(end, joined.pop()[1])
        joined.append((begin, end))
    return joined


def time_text(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}" + f":{seconds % 60:02}" * bool(seconds % 60)
