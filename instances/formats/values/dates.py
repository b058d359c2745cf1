"""Dates, clock times, weekly shifts and units of time as people write them."""

import re
from contextlib import suppress
from datetime import datetime, timedelta

from instances.errors import InputError, errors_in, quoted, text_of
from instances.formats.values.column import CellError
from instances.model.hours import DAY, WEEKDAYS, Shift

_MONTHS = "january february march april may june july august september october november december"
_TIME = r"(\d{1,9})(?::([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,6})0*)?)?)?\s?(?:([ap])\.?m\.?|h|uhr)?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_MONTH = "|".join(f"{month[:3]}[a-z]{{0,6}}" for month in _MONTHS.split())
_PART = rf"(\d{{1,4}}|{_MONTH})(?:st|nd|rd|th)?"
_DATE = rf"{_WEEKDAY}{_PART}(?:[-/., ] ?){_PART}(?:[-/., ] ?)(\d{{1,4}})\.?(?:(?:,? (?:at )?|t)(.+))?"
_ZONE = r"(.+?) ?(z|utc|gmt|[-+]\d\d(?::?\d\d)?)?"


def clock_time(text: str) -> timedelta | None:
    """8:05, 08:05:30, 8:05 pm, 8 am or 26:00, as the time since midnight; None for anything else."""
    match = re.fullmatch(_TIME, text.lower())
    if not match or not (match[2] or match[5]):
        return None
    hours, half = int(match[1]), match[5]
    if half and not 1 <= hours <= 12:
        return None
    if half:
        hours = hours % 12 + 12 * (half == "p")
    seconds = 3600 * hours + 60 * int(match[2] or 0) + int(match[3] or 0)
    return timedelta(0, seconds, int((match[4] or "").ljust(6, "0")))


def iso_date(text: str) -> datetime | None:
    """The date, if it is in the full form of ISO 8601; much quicker than `written_date`."""
    if text[4:5] != "-" or text[7:8] != "-" or text[13:14] not in ("", ":"):
        return None
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        return None


def date_parts(text: str) -> tuple[str, str, str, str | None] | None:
    """The three parts of a date as they are written, and the time after them; None if it is no date."""
    match = re.fullmatch(_DATE, " ".join(text.lower().split()))
    return (match[1], match[2], match[3], match[4]) if match else None


def is_date(text: str) -> bool:
    """Whether it is a valid date in some order of day, month and year."""
    parts = date_parts(text[:100])
    for order in ("dmy", "mdy", "ymd") if parts else ():
        with suppress(CellError):
            return parts is not None and bool(written_date(parts, order))
    return False


def evident_order(first: str, second: str) -> str | None:
    """The order of day, month and year, where a date's first two parts leave only one."""
    if first.isalpha():
        return "mdy"
    if len(first) == 4:
        return "ymd"
    if second.isalpha() or int(first) > 12:
        return "dmy"
    return "mdy" if int(second) > 12 else None


def written_date(parts: tuple[str, str, str, str | None], order: str) -> datetime:
    day, month, year = (parts[:3][order.index(letter)] for letter in "dmy")
    try:
        if len(year) not in (2, 4):
            raise ValueError(year)
        century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
        midnight = datetime(century + int(year), _month_number(month), int(day))
        return midnight if parts[3] is None else _at_time(midnight, parts[3])
    except (ValueError, OverflowError):
        raise CellError(f"is not a valid date and time in the order {order}") from None


def _month_number(month: str) -> int:
    if month.isdecimal():
        return int(month)
    return [name.startswith(month) for name in _MONTHS.split()].index(True) + 1


def _at_time(midnight: datetime, text: str) -> datetime:
    match = re.fullmatch(_ZONE, text)
    time = clock_time(match[1]) if match else None
    if match is None or time is None or time > timedelta(days=1):
        raise ValueError(text)
    if match[2] is None:
        return midnight + time
    offset = "Z" if match[2].isalpha() else match[2]
    return datetime.fromisoformat((midnight + time).isoformat() + offset)


EXAMPLE = '"Mon-Fri 08:00-12:00,13:00-17:00"'
_DASH = r" ?(?:[-–—]|\bto\b) ?"
_GROUP = r"([^\d]*+)((?:[\d:\-–—,; ]|\bto\b|(?<=[\d ])[ap]m\b)*+)"
"""Days, and then their times."""


def read_shifts(text: str) -> list[Shift]:
    """From a text such as "Mon-Fri 08:00-12:00,13:00-17:00"."""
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


MINUTES_AND_SECONDS = "mm:ss"
"""As the unit of a column, this makes its 1:30 ninety seconds."""

_NAMES = {
    1: "s sec secs second seconds sek sekunden",
    60: "m min mins minute minutes minuten",
    3600: "h hr hrs hour hours std stunde stunden heure heures hora horas",
    86_400: "d day days dy tag tage jour jours día días",
    604_800: "w wk wks week weeks wo woche wochen sem semaine semaines semana semanas",
}
_ELAPSED_NAMES = {
    1: "esec esecs",
    60: "emin emins fmin",
    3600: "eh ehr ehrs ehour ehours fstd",
    86_400: "ed edy eday edays ftag ftage",
    604_800: "ew ewk ewks eweek eweeks fwoche fwochen",
}
"""Project tools mark so the time that also passes outside the working hours."""
_SECONDS, _ELAPSED = (
    {name: seconds for seconds, names in table.items() for name in names.split()}
    for table in (_NAMES, _ELAPSED_NAMES)
)


def unit_seconds(name: str) -> int | None:
    """The seconds in a unit; None if there is no such unit. A day has 24 hours."""
    name = name.lower().rstrip(".")
    return _SECONDS.get(name) or _ELAPSED.get(name)


def is_elapsed(unit: str) -> bool:
    return unit.lower().rstrip(".") in _ELAPSED
