"""What PyJobShop's tasks, jobs and resources are called in a problem and in a message."""

from collections.abc import Sequence
from typing import Any

from instances.errors import quoted


def name_of(noun: str, records: Sequence[Any], index: int) -> str:
    """Its own name, or else one like "Task 3"."""
    return _own_name(records[index]) or f"{noun} {index}"


def mention(noun: str, records: Sequence[Any], index: int) -> str:
    """By PyJobShop's index, from 0, and by any name."""
    name = _own_name(records[index])
    return f"{noun} {index} ({quoted(name)})" if name else f"{noun} {index}"


def _own_name(record: Any) -> str:
    """PyJobShop takes any value as a name, and numbers are common."""
    return "" if record.name is None else str(record.name)
