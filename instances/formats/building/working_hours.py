"""A draft's dates under working hours, a time zone and a time for due dates."""

import functools
import zoneinfo
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta, tzinfo
from typing import Any

import attrs
import numpy as np

from instances.errors import InputError, quoted
from instances.formats.messages import Note
from instances.formats.options import ReadOptions, flag
from instances.formats.values.column import Column, is_blank, plain_text
from instances.formats.values.dates import date_parts
from instances.formats.values.notation import Notation
from instances.formats.values.numbers import ONE
from instances.formats.values.quantities import Form, Quantities, read_quantities
from instances.model.calendars import date_of, moment_of
from instances.model.hours import DAY, ROUND_THE_CLOCK, Hours, merged

MOST_HOLIDAYS = 100_000
WEEKS_COMPARED = 520
"""For so long after the first date, the zones that fit a file's offsets must agree."""
_SUBJECTS = {
    "hours": "working hours need",
    "holiday": "a holiday needs",
    "time_zone": "a time zone needs",
    "due_time": "a due time needs",
}


def hours_of(options: ReadOptions, dates: list[Quantities], note: Note) -> Hours | None:
    """`dates` are the columns of dates. Holidays or a zone with no shifts mean work round the clock."""
    given = [name for name in _SUBJECTS if getattr(options, name) not in (None, ())]
    has_own = any(each.shifts is not None for each in options.own_calendars)
    if (given or has_own) and not dates:
        raise InputError(
            f"{_SUBJECTS[given[0] if given else 'hours']} dates, and this problem has none;"
            f" give dated releases, or say when work may begin with {flag('origin', 'DATE')}"
        )
    if given in ([], ["due_time"]):
        zone = _zone(dates, note) if has_own else None
        return Hours(ROUND_THE_CLOCK, zone=zone) if zone else None
    return Hours(
        options.hours or ROUND_THE_CLOCK, holidays_of(options), options.time_zone or _zone(dates, note)
    )


def at_due_time(limits: Quantities, due_time: timedelta | None, hours: Hours | None) -> Quantities:
    """Due dates or deadlines, with this time on the local clock for those that have none."""
    if due_time is None or not limits.is_dated:
        return limits
    atoms = limits.atoms()
    for row in np.flatnonzero(np.array(list(map(has_no_time, limits.column.cells))) & ~limits.blank).tolist():
        elapsed = due_time
        if limits.form is Form.ZONED_DATE:
            elapsed -= _clock_change(limits.column.cells[row], due_time, hours)
        atoms[row] += int(elapsed.total_seconds()) * ONE
    return attrs.evolve(limits, count=atoms, step=1)


def _clock_change(midnight: datetime, time_of_day: timedelta, hours: Hours | None) -> timedelta:
    """By how much the clocks go forward between the beginning of a day and this time of it."""
    name = _zone_name(midnight) or (hours and hours.zone)
    wall = datetime.combine(midnight.date(), time(), zoneinfo.ZoneInfo(name) if name else midnight.tzinfo)
    before, after = wall.utcoffset(), (wall + time_of_day).utcoffset()
    return (
        timedelta() if before is None or after is None or before != midnight.utcoffset() else after - before
    )


def has_no_time(cell: Any) -> bool:
    """A workbook or a data frame cannot tell a date from its midnight."""
    if isinstance(cell, np.datetime64):
        return bool(cell == cell.astype("datetime64[D]"))
    if isinstance(cell, datetime):
        return not is_blank(cell) and cell.time() == time()
    if isinstance(cell, date):
        return True
    parts = date_parts(plain_text(cell))
    return parts is not None and parts[3] is None


def holidays_of(options: ReadOptions) -> tuple[date, ...]:
    """The days off. Each option is a day, or a range such as 2027-12-24..2027-12-31."""
    ranges = [day.split("..", 1) if isinstance(day, str) else [day] for day in options.holiday]
    column = Column([each[side] for each in ranges for side in (0, -1)], lambda _: "the holiday")
    if not ranges:
        return ()
    days = read_quantities(column, Notation([column], options, lambda _: None))
    is_no_day = days.blank | (days.form is not Form.DATE) | (days.atoms() % (DAY * ONE) != 0)
    column.refuse(is_no_day, "is no date with no time, such as 2027-12-24")
    numbers = days.ticks(DAY * ONE).reshape(-1, 2).tolist()
    for at, (first, last) in enumerate(numbers):
        if not 0 <= last - first < MOST_HOLIDAYS:
            raise InputError(
                f"the holidays {quoted(options.holiday[at])} end before they begin, or centuries after"
            )
    spans = merged([(first, last + 1) for first, last in numbers])
    if sum(end - begin for begin, end in spans) > MOST_HOLIDAYS:
        raise InputError(f"too many holidays: the limit is {MOST_HOLIDAYS:,} days")
    return tuple(np.concatenate([np.arange(*span) for span in spans]).astype("datetime64[D]").tolist())


def _zone(dates: list[Quantities], note: Note) -> str | None:
    """The zone that the dates name, or that their offsets leave no doubt about."""
    zoned = [each for values in dates for each in values.zoned]
    named = set(map(_zone_name, zoned))
    if len(named) == 1 and None not in named:
        return named.pop()
    advice = f"name the zone with {flag('time_zone', 'NAME')}, as in Europe/Berlin"
    if len({each.utcoffset() for each in zoned}) > 1:
        if (name := _only_fitting_zone(zoned)) is None:
            raise InputError(
                f"the dates have several offsets from UTC, so the local clock is unclear; {advice}"
            )
        note(f"the dates change their offset as {name} does, so the hours do too; or {advice}")
        return name
    if zoned:
        note(f"the hours hold at UTC{zoned[0]:%z} all year; where clocks change, {advice}")
    return None


def _zone_name(moment: datetime) -> str | None:
    """The name of its zone, as zoneinfo and pytz give it. None for a fixed offset."""
    name = getattr(moment.tzinfo, "key", getattr(moment.tzinfo, "zone", None))
    return name if name and name in _zone_names() else None


def _only_fitting_zone(dates: list[datetime]) -> str | None:
    """One of the zones that have all these offsets, if they agree from the first date to the last."""
    zones: Iterable[tzinfo] = map(zoneinfo.ZoneInfo, sorted(_zone_names()))
    for each in dates:
        wall = each.replace(tzinfo=None)
        zones = [
            zone for zone in zones if each.utcoffset() in map(zone.utcoffset, (wall, wall.replace(fold=1)))
        ]
    first, last = (date_of(moment_of(each), None) for each in (min(dates), max(dates)))
    days = [first + timedelta(day) for day in range(min((last - first).days, 7 * WEEKS_COMPARED))]
    courses = {tuple(map(zone.utcoffset, days)): str(zone) for zone in zones}
    return courses.popitem()[1] if len(courses) == 1 else None


@functools.cache
def _zone_names() -> set[str]:
    return zoneinfo.available_timezones() - {"localtime"}
