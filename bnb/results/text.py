"""Values as text: for JSON, for a spreadsheet and for a terminal. A user's names never become commands."""

import json
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any

from instances.formats.values.labels import protect
from instances.model.clock import Clock, ClockTime, Instant, Span
from instances.model.hours import WEEKDAYS

Rows = Sequence[Mapping[str, Any]]
Facts = dict[str, str | None]
"""Lines of a report, by label. None leaves a line out."""

MOST_NAMES = 12
"""A sentence lists so many, and counts the others."""
HARMLESS_SIGNS = "\u00a0\u202f\u3000\u200c\u200d"
"""Spaces and joiners of ordinary writing, which Python does not count as printable."""


class Fields(dict[str, Any]):
    """An object of the JSON answer, whose keys are also attributes."""

    def __getattr__(self, key: str) -> Any:
        try:
            return self[key]
        except KeyError:
            raise AttributeError(f"this entry has no {key!r}") from None


def plain(value: object) -> str:
    """A number with all its digits, a date in ISO 8601, and nothing for None."""
    if isinstance(value, Decimal):
        return format(value, "f")
    if isinstance(value, Fraction):
        return plain(round(value) if value.denominator == 1 else float(value))
    if isinstance(value, datetime | ClockTime):
        return value.isoformat()
    return "" if value is None else str(value)


def json_text(value: Any) -> str:
    """JSON on one line, in ASCII, with decimals exact. An object with a `to_json` method writes itself."""
    if isinstance(value, str):
        return json.dumps(value)
    if isinstance(value, Decimal | Fraction):
        return plain(value)
    if isinstance(value, datetime | ClockTime):
        return f'"{plain(value)}"'
    if hasattr(value, "to_json"):
        return value.to_json()
    if isinstance(value, Mapping):
        members = (f"{json.dumps(str(key))}: {json_text(item)}" for key, item in value.items())
        return f"{{{', '.join(members)}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(json_text, value))}]"
    return json.dumps(value)


def cell_text(value: object) -> str:
    """A CSV cell. Text that a spreadsheet would take for a formula gets a leading apostrophe."""
    return protect(value) if isinstance(value, str) else plain(value)


def field_names(rows: Iterable[Iterable[str]]) -> list[str]:
    return list(dict.fromkeys(field for row in rows for field in row))


def printable(value: object) -> str:
    """Text that a terminal shows as it is: escape codes and line breaks are spelt out."""
    if isinstance(value, datetime):
        return value.isoformat(" ", "auto" if value.second or value.microsecond else "minutes")
    return "".join(
        sign if sign.isprintable() or sign in HARMLESS_SIGNS else ascii(sign)[1:-1] for sign in plain(value)
    )


def counted(count: int | Decimal, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def names_text(names: Sequence[str]) -> str:
    shown = [
        *map(printable, names[:MOST_NAMES]),
        *[f"{len(names) - MOST_NAMES:,} more"] * (len(names) > MOST_NAMES),
    ]
    return " and ".join(filter(None, (", ".join(shown[:-1]), shown[-1])))


def span_text(span: Span, clock: Clock) -> str:
    """A length of time for people: the plain number or, beside dates, as in "2 d 3 h". With working hours,
    a day is a working day."""
    if clock.origin is None:
        return plain(span)
    seconds: Any = abs(span)
    parts = []
    for unit, length in (("d", clock.day), ("h", 3600), ("min", 60)):
        count, seconds = divmod(seconds, length)
        if count:
            parts.append(f"{count:,} {unit}")
    if seconds or not parts:
        parts.append(f"{plain(seconds)} s")
    return "-" * (span < 0) + " ".join(parts)


def day_text(moment: Instant | date) -> str:
    """A date with its weekday."""
    weekday = f"{WEEKDAYS[moment.weekday()][:3]} " if isinstance(moment, date) else ""
    return weekday + printable(moment)


def hours_text(clock: Clock) -> str | None:
    if (hours := clock.hours) is None:
        return None
    parts = ["; ".join(hours.texts()) + f" in {hours.zone}" * bool(hours.zone)]
    parts += [counted(len(hours.holidays), "holiday")] * bool(hours.holidays)
    return f"{', '.join(parts)}; lengths are working time, and 1 d is {hours.day / 3600:g} h"


def length_cell(clock: Clock, ticks: int) -> object:
    """A length of time for a table: a number if the times are numbers, else text."""
    return clock.span(ticks) if clock.origin is None else span_text(clock.span(ticks), clock)


def value_text(value: Instant | None, clock: Clock) -> str | None:
    """A value of an objective for people, be it a length of time or a point in time."""
    if value is None:
        return None
    return span_text(value, clock) if isinstance(value, int | Decimal) else printable(value)


def percent_text(percent: float | None) -> str | None:
    """A gap never looks like none."""
    if percent is None:
        return None
    return "<0.01" if 0 < percent < 0.005 else f"{percent:,.2f}"


def seconds_text(seconds: float) -> str:
    """A running time, to about three digits."""
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:,.2f} s"
