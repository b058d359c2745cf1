"""The hours and closed times of single machines and resources, matched to them by name."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from instances.errors import InputError, quoted
from instances.formats.building.draft import Draft
from instances.formats.building.times import Ticks
from instances.formats.building.working_hours import has_no_time
from instances.formats.messages import listed, pasted
from instances.formats.options import EVERY_MACHINE, OwnCalendar, ReadOptions, flag
from instances.formats.values.column import Column, is_blank
from instances.formats.values.labels import plain_name
from instances.model.availability import Availability
from instances.model.hours import Shift
from instances.model.limits import NEVER

MOST_CALENDARS = 100_000


class Holder(NamedTuple):
    """What may have a calendar."""

    noun: str
    name: str
    is_renewable: bool = True


def with_closed_times(draft: Draft) -> Draft:
    """The draft with a row for each closed time among its other times."""
    calendars = draft.options.own_calendars
    pairs = [pair for each in calendars for pair in each.closed]
    owners = [each for each in calendars for _ in each.closed]
    if not pairs:
        return draft

    def column(side: int, word: str) -> Column:
        cells = [pair[side] for pair in pairs]
        states = [f"{quoted(each.name)} {'open' if each.is_overtime else 'closed'}" for each in owners]
        return Column(cells, lambda row: f"{owners[row].place}, {states[row]} {word}")

    return draft.with_others(**{"closed from": column(0, "from"), "closed until": column(1, "until")})


def calendar_keywords(draft: Draft, ticks: Ticks, parts: dict[str, Any]) -> dict[str, Any]:
    """For `make_problem`, beside these of its keywords."""
    holders, rows = _holders(parts), iter(_closed_rows(draft, ticks))
    by_name: dict[str, list[Holder]] = {}
    for holder in holders:
        by_name.setdefault(plain_name(holder.name), []).append(holder)
    closed: dict[Holder, list[list[int]]] = {holder: [] for holder in holders}
    overtime: dict[Holder, list[list[int]]] = {holder: [] for holder in holders}
    of_file, of_flags = dict[Holder, tuple[Shift, ...]](), dict[Holder, tuple[Shift, ...]]()
    for calendar in draft.options.own_calendars:
        own = [next(rows) for _ in calendar.closed]
        if calendar.is_overtime and any(is_blank(cell) for pair in calendar.closed for cell in pair):
            raise InputError(f"{calendar.place}: {quoted(calendar.name)} needs both times, FROM..UNTIL")
        for holder in _meant(calendar, by_name.get(plain_name(calendar.name), []), holders, draft.options):
            (overtime if calendar.is_overtime else closed)[holder] += own
            if calendar.shifts is not None:
                shifts = of_flags if calendar in draft.options.hours_of else of_file
                shifts[holder] = shifts.get(holder, ()) + calendar.shifts
    hours = of_file | of_flags
    if any(overtime.values()) and not (hours or ticks.clock.hours):
        raise InputError(f"overtime needs working hours; give them with {flag('hours', 'SHIFTS')}")
    return {
        keyword: [
            Availability(hours.get(each), closed[each], overtime[each])
            for each in holders
            if each.noun == noun
        ]
        for keyword, noun in (("machine_calendars", "machine"), ("pool_calendars", "resource"))
    }


def _holders(parts: dict[str, Any]) -> list[Holder]:
    if (count := parts.get("machines", 0)) > MOST_CALENDARS:
        raise InputError(f"too many machines for calendars: the limit is {MOST_CALENDARS:,}")
    machines = parts.get("machine_labels") or range(1, count + 1)
    pools = parts.get("resource_names", ["R1"] * ("capacity" in parts))
    return [
        *(Holder("machine", str(label)) for label in machines),
        *(Holder("resource", name, pool not in parts.get("budgets", ())) for pool, name in enumerate(pools)),
    ]


def _meant(
    calendar: OwnCalendar, alike: list[Holder], holders: Sequence[Holder], options: ReadOptions
) -> list[Holder]:
    """`alike` are those that have its name, in any letter case and spacing. A file may list machines that no
    job needs, which `--ignore` passes over."""
    alike = [each for each in alike if calendar.noun in (None, each.noun)]
    found = [each for each in alike if each.name == calendar.name] or alike
    if calendar.name == EVERY_MACHINE and not found and holders:
        return [each for each in holders if each.is_renewable]
    if len(found) == 1:
        return found
    subject = f"{calendar.place}: {quoted(calendar.name)}"
    if found:
        raise InputError(
            f"{subject} could be {' or '.join(f'{each.noun} {quoted(each.name)}' for each in found)}"
        )
    is_of_file = calendar in options.calendars
    if is_of_file and options.ignores(calendar.name):
        return []
    names = listed([each.name for each in holders], most=40) or "none"
    way_out = f"; to pass over its calendar, give {flag('ignore', pasted(calendar.name))}"
    raise InputError(
        f"{subject} is no machine and no resource; the problem has {names}" + way_out * is_of_file
    )


def _closed_rows(draft: Draft, ticks: Ticks) -> list[list[int]]:
    if (until := draft.others.get("closed until")) is None:
        return []
    rows = np.zeros((len(until), 2), np.int64)
    rows[:, 0], rows[:, 1] = ticks.of.get("closed from", 0), ticks.of.get("closed until", NEVER)
    is_from_start = np.array(list(map(is_blank, draft.others["closed from"].cells)))
    rows[is_from_start, 0] = np.minimum(0, rows[is_from_start, 1])
    until.refuse(rows[:, 1] < rows[:, 0], "comes before the time from which it is closed")
    days = (row for row, cell in enumerate(until.cells) if ":" not in str(cell) and has_no_time(cell))
    if (row := next(days, None)) is not None:
        cause = "means 00:00, when that day begins; to close that day too, write 24:00 after it"
        draft.note(str(until.error(row, cause)))
    return rows.tolist()
