"""Values as text: for JSON, for a spreadsheet and for a terminal. A user's names never become commands."""

import json
from collections.abc import Iterable, Mapping
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any

from instances.formats.formulas import protect
from instances.model.clock import Clock, ClockTime, Instant, Span
from instances.model.problems import Problem

HARMLESS_SIGNS = "\u00a0\u202f\u3000\u200c\u200d"
"""Spaces and joiners of ordinary writing, which Python does not count as printable."""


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


def value_name(problem: Problem) -> str:
    return "makespan" if problem.tasks.due is None else "maximum lateness"


def value_text(value: Instant | None, clock: Clock) -> str | None:
    """An objective for people: a lateness is a length of time, and a makespan a point in time."""
    if value is None:
        return None
    return span_text(value, clock) if isinstance(value, int | Decimal) else printable(value)


def seconds_text(seconds: float) -> str:
    """A running time, to about three digits."""
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:,.2f} s"
