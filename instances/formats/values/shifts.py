"""Weekly shifts and times of day as people write them, as in "Mon-Fri 08:00-12:00,13:00-17:00"."""

import re
from datetime import timedelta

from instances.errors import InputError, errors_in, quoted, text_of
from instances.formats.values.dates import clock_time
from instances.model.hours import DAY, WEEKDAYS, Shift

EXAMPLE = '"Mon-Fri 08:00-12:00,13:00-17:00"'
_DASH = r" ?(?:[-–—]|\bto\b) ?"
_GROUP = r"([^\d]*+)((?:[\d:\-–—,; ]|\bto\b|(?<=[\d ])[ap]m\b)*+)"
"""Days, and then their times."""


def read_shifts(text: str) -> list[Shift]:
    with errors_in(f"the hours {quoted(text)}"):
        groups = [group for group in re.findall(_GROUP, " ".join(text.lower().split())) if any(group)]
        if not groups:
            raise InputError(f"they are empty; write them as in {EXAMPLE}")
        return [
            Shift(weekday, *span)
            for days, times in groups
            for weekday in _weekdays(days)
            for span in map(_span, _items(times, "times"))
        ]


def time_of_day(value: object) -> int:
    """The seconds since midnight, up to 24:00."""
    text = text_of(value).strip()
    length = value if isinstance(value, timedelta) else clock_time(text + ":00" * text.isdecimal())
    if length is None or length.microseconds or not timedelta() <= length <= timedelta(days=1):
        raise InputError(f"{quoted(value)} is no time of day, such as 17:00")
    return length // timedelta(seconds=1)


def _items(text: str, noun: str) -> list[str]:
    items = re.findall(r"[^,; ]+", re.sub(r" (?=[ap]m)", "", re.sub(_DASH, "-", text)))
    if not items:
        raise InputError(f"the {noun} are missing; write them as in {EXAMPLE}")
    return items


def _weekdays(text: str) -> list[int]:
    weekdays = []
    for item in _items(text.rstrip(": "), "days"):
        first, is_range, last = item.partition("-")
        begin = _weekday(first)
        weekdays += [
            (begin + step) % 7 for step in range((_weekday(last) - begin) % 7 + 1 if is_range else 1)
        ]
    return weekdays


def _weekday(name: str) -> int:
    for weekday, full in enumerate(WEEKDAYS):
        if len(name) > 1 and full.lower().startswith(name.rstrip(".")):
            return weekday
    raise InputError(
        f"{quoted(name)} is no day of the week; the days are {' '.join(day[:3] for day in WEEKDAYS)}"
    )


def _span(text: str) -> tuple[int, int]:
    """An end that is not after the begin lies on the next day."""
    ends = text.split("-")
    if len(ends) != 2:
        raise InputError(f"{quoted(text)} is no shift, such as 08:00-17:00")
    begin, end = map(time_of_day, ends)
    if begin in (end, DAY):
        raise InputError(
            f"the shift {quoted(text)} is empty; a whole day is 00:00-24:00, or 06:00-18:00,18:00-06:00"
        )
    if end < begin <= DAY // 2 and not re.match(r"0|.*m", ends[1]):
        raise InputError(
            f"the shift {quoted(text)} would run through the night; write its end as in 17:00 or 05:00"
        )
    return begin, end + DAY * (end < begin)
