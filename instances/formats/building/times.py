"""The time columns of a draft, brought to one clock, with notes on those that may not mean what they say."""

import math
import re
from collections.abc import Iterable
from datetime import datetime, timedelta, timezone
from itertools import pairwise
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from instances.errors import InputError
from instances.formats.building.draft import TIME_FIELDS, Draft
from instances.formats.building.working_hours import at_due_time, has_no_time, hours_of
from instances.formats.messages import Note
from instances.formats.options import flag
from instances.formats.values.column import CellError, Column, plain_text
from instances.formats.values.dates import unit_seconds
from instances.formats.values.numbers import FRACTION_DECIMALS, MOST_DECIMALS, ONE, PARTS
from instances.formats.values.quantities import Form, Quantities, read_quantities
from instances.model.arrays import Integers, first_true
from instances.model.calendars import date_of
from instances.model.clock import Clock, ClockTime
from instances.model.hours import DAY, Hours, time_text
from instances.model.limits import NEVER, check_job_count
from instances.model.tasks import Tasks

_CLOSED = ("closed from", "closed until")
_INSTANTS = ("origin", "release", "due", "deadline", *_CLOSED)
_LIMITS = ("due", "deadline")
_ENDLESS = (*_LIMITS, "max_wait", "max_lag", "elapsed max_wait", "elapsed max_lag", "closed until")
"""The fields in which a blank means no limit."""
_SIGNED = (*_LIMITS, *_CLOSED, "min_lag", "max_lag", "elapsed min_lag", "elapsed max_lag")
_MICROSECOND = ONE // 10**6

Times = dict[str, Quantities]
"""By field, and the origin if the user gave one. Columns that are all blank are left out."""


class Ticks(NamedTuple):
    of: dict[str, Integers]
    """By field, with dates in elapsed time. Columns that are all blank are left out."""
    clock: Clock

    def tasks(self, names: tuple[str, ...] | None, **replaced: Integers) -> Tasks:
        times: dict[str, Any] = {field: self.of[field] for field in TIME_FIELDS if field in self.of}
        times.update(replaced)
        return Tasks(**times, names=names, clock=self.clock)


def read_ticks(draft: Draft, setups: Quantities | None = None) -> Ticks:
    """Ticks are the largest power of ten, up to 1, that holds every time exactly; or a part of it."""
    if len(draft) == 0:
        raise InputError("there are no jobs")
    check_job_count(len(draft))
    times = _read_times(draft, setups)
    hours = hours_of(draft.options, [values for values in times.values() if values.is_dated], draft.note)
    for field in filter(times.__contains__, _LIMITS):
        times[field] = at_due_time(times[field], draft.options.due_time, hours)
    if hours and hours.zone:
        times = {field: values.in_zone(ZoneInfo(hours.zone)) for field, values in times.items()}
    _note_day_numbers(_instants(times), times["duration"], draft)
    if _needs_seconds(times, draft):
        times = {field: in_seconds(values, _view(draft, field)) for field, values in times.items()}
    elif "origin" in times:
        raise InputError("an origin goes with dates or clock times, and these times are plain numbers")
    has_long_decimals = _grain(times) % (ONE // PARTS // 10**FRACTION_DECIMALS)
    if has_long_decimals:  # Beside those, thirds make ticks too fine.
        finest = PARTS if times["duration"].form is Form.NUMBER else _MICROSECOND
        times = {field: values.cut_if_finer_than(finest) for field, values in times.items()}
    _check_forms(times)
    origin = _origin(times, draft)
    clock = _clock(times, origin, hours)
    ticks = {field: _ticks(field, times[field], clock, origin) for field in times if field != "origin"}
    for field in _LIMITS:
        if field in times:
            _note_early_limits(times[field], ticks[field] < ticks.get("release", 0), draft)
    _note_uneven_days(times.values(), draft)
    return Ticks(ticks, clock)


def _read_times(draft: Draft, setups: Quantities | None) -> Times:
    columns = draft.times()
    if draft.options.origin is not None:
        columns["origin"] = Column([draft.options.origin], lambda _: "the origin")
    times = {
        field: read_quantities(column, _view(draft, field).notation, field in _ENDLESS)
        for field, column in columns.items()
    }
    times |= {"setup": setups} if setups else {}
    times["duration"].refuse_blanks()
    for field, values in times.items():
        if values.is_dated and field not in _INSTANTS:
            raise values.column.error(
                values.first_given, f"is a date, but a {field.split()[-1]} is a length of time"
            )
        if not values.is_dated and field not in _SIGNED:
            values.refuse_negatives()
        if not values.is_dated and field not in _ENDLESS:
            _note_unknowns(values, draft.note)
    if "min_wait" in times and not times["min_wait"].count.any():
        del times["min_wait"]
    return {field: values for field, values in times.items() if not values.blank.all()}


def _view(draft: Draft, field: str) -> Draft:
    return draft.round_the_clock if field.startswith("elapsed") else draft


def _instants(times: Times) -> list[Quantities]:
    return [times[field] for field in _INSTANTS if field in times]


def _needs_seconds(times: Times, draft: Draft) -> bool:
    """Plain numbers stay in the user's unit unless they meet dates, clock times or a second unit."""
    units = {unit_seconds(values.column.unit or "") for values in times.values()} - {None}
    if len(units) > 1 or any(values.form is not Form.NUMBER for values in times.values()):
        return True
    if not units or any(values.column.unit for field, values in times.items() if field in TIME_FIELDS):
        return False
    if draft.options.duration_unit is None:
        draft.note(
            "the durations have no unit, and were read in that of the set-ups or waits;"
            f" change that with {flag('duration_unit', 's, min, h, d or w')}"
        )
        return False
    return unit_seconds(draft.options.duration_unit) not in units


def in_seconds(values: Quantities, draft: Draft) -> Quantities:
    if values.form is not Form.NUMBER:
        return values
    try:
        unit = draft.options.seconds_in(values.column.unit or draft.options.duration_unit)
        unit = unit or draft.options.seconds_in(draft.options.duration_unit)
    except CellError as cause:
        raise values.column.error(values.first_given, str(cause)) from None
    if unit is None:
        values.column.refuse(
            values.count != 0,
            "has no unit, but other times are dates, clock times or have units;"
            " write it as a date or with a unit (45 min, 0:45),"
            f" or give {flag('duration_unit', 's, min, h, d or w')}",
        )
    return values.in_seconds(unit or 1)


def _check_forms(times: Times) -> None:
    for first, other in pairwise(_instants(times)):
        if other.form is not first.form:
            raise other.column.error(
                other.first_given,
                f"cannot be compared with {first.column.shown(first.first_given)}"
                f" ({first.column.place(first.first_given)}): one has a date or a time zone, and one has not",
            )


def _origin(times: Times, draft: Draft) -> int:
    """When work may begin: as the user says, else at the earliest dated release, else at 0 or midnight."""
    if "origin" in times:
        return times["origin"].earliest()
    if not any(values.is_dated for values in times.values()):
        return 0
    if "release" not in times:
        raise InputError(
            f"there are dates but no releases; say when work may begin with {flag('origin', 'DATE')}"
        )
    if (row := first_true(times["release"].blank)) is not None:
        draft.note(
            f"{times['release'].column.place(row)}: a job with no release may start at the earliest release;"
            f" change that with {flag('origin', 'DATE')}"
        )
    return times["release"].earliest()


def _grain(times: Times) -> int:
    return math.gcd(*(values.grain() for values in times.values()))


def _clock(times: Times, origin: int, hours: Hours | None) -> Clock:
    grain = _grain(times)
    parts = math.gcd(ONE // grain, PARTS)
    decimals = next(count for count in range(MOST_DECIMALS + 1) if grain * parts * 10**count % ONE == 0)
    if times["duration"].form is Form.NUMBER:
        return Clock(decimals, parts=parts)
    for values in times.values():
        values.refuse_finer_than(
            _MICROSECOND, "is too fine: with dates or units, times must be whole microseconds"
        )
    first = next(iter(_instants(times)), times["duration"])
    try:
        zone = first.zoned[0].tzinfo if first.zoned else None
        return Clock(decimals, _moment(first, origin // _MICROSECOND, hours), hours=hours, named_zone=zone)
    except OverflowError:
        raise InputError("the dates are outside the calendar") from None


def _moment(like: Quantities, microseconds: int, hours: Hours | None) -> datetime | ClockTime:
    if like.form is Form.LENGTH:
        return ClockTime(microseconds=microseconds)
    if hours and hours.zone:
        return date_of(microseconds, ZoneInfo(hours.zone))
    return date_of(microseconds, timezone(like.zoned[0].utcoffset() or timedelta()) if like.zoned else None)


def _ticks(field: str, values: Quantities, clock: Clock, origin: int) -> Integers:
    tick = ONE // clock.ticks_in_unit
    ticks = values.ticks(tick, origin) if field in _INSTANTS else values.ticks(tick)
    if field in _ENDLESS:
        return np.where(values.blank, NEVER, ticks)
    return ticks if field in _SIGNED else np.maximum(ticks, 0)


DAY_NUMBERS = range(36_526 * ONE, 73_051 * ONE)
"""The numbers by which spreadsheets hold the dates of this century."""


def _note_early_limits(values: Quantities, before_release: NDArray[np.bool_], draft: Draft) -> None:
    """Notes due dates and deadlines that may be a day earlier than their author meant."""
    column, first, note = values.column, values.first_given, draft.note
    if values.form is Form.LENGTH and (row := first_true(before_release)) is not None:
        note(f"{column.place(row)}: this is before the release; write 1:00 on the next day as 25:00")
    may_lack_time = values.is_dated and ":" not in plain_text(column.cells[first])
    if may_lack_time and draft.options.due_time is None and has_no_time(column.cells[first]):
        note(
            f"{column.place(first)}: a date with no time means 00:00, when that day begins;"
            f" change that with {flag('due_time', '17:00')}"
        )


def _note_uneven_days(times: Iterable[Quantities], draft: Draft) -> None:
    """Notes lengths in days, where the working days are not all as long, or only machines have any."""
    if draft.options.hours:
        hours = Hours(draft.options.hours)
        remark = (
            f"the working days differ in length, and a day of duration counts as {time_text(hours.day)} hours"
        )
        if len(set(hours.day_lengths())) == 1:
            return
    elif any(each.shifts for each in draft.options.own_calendars):
        remark = f"a day of duration counts as 24 hours; for a working day, give {flag('hours', 'SHIFTS')}"
    else:
        return
    lengths = [values.column for values in times if not values.is_dated]
    units = {draft.options.duration_unit, *(column.unit for column in lengths)}
    texts = (cell for column in lengths for cell in column.cells if isinstance(cell, str))
    if DAY in (unit_seconds(unit or "") for unit in (*units, *set(re.findall("[A-Za-z]+", " ".join(texts))))):
        draft.note(remark)


def _note_unknowns(values: Quantities, note: Note) -> None:
    """A release or tail of "n/a" may be unknown, and not 0."""
    for row in np.flatnonzero(values.blank).tolist():
        if isinstance(cell := values.column.cells[row], str) and any(map(str.isalpha, cell)):
            note(str(values.column.error(row, "counts as an empty cell")))
            return


def _note_day_numbers(instants: list[Quantities], durations: Quantities, draft: Draft) -> None:
    """Dates that have lost their format count days, and would be read in the unit of the durations."""

    def could_be_dates(values: Quantities) -> bool:
        if values.form is not Form.NUMBER or values.column.unit:
            return False
        return values.earliest() in DAY_NUMBERS and int(values.count.max()) * values.step in DAY_NUMBERS

    unit = unit_seconds(durations.column.unit or draft.options.duration_unit or "")
    if instants and unit not in (None, DAY) and all(map(could_be_dates, instants)):
        cause = (
            "was read in the unit of the durations, but looks like a date that a spreadsheet saved as a"
            " number; if it is one, format the column as dates and save again"
        )
        draft.note(str(instants[0].column.error(instants[0].first_given, cause)))
