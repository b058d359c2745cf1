"""The lists of set-ups and of links that stand beside a problem's tasks."""

from collections.abc import Mapping, Sequence
from typing import Any

from instances.errors import InputError, quoted
from instances.formats.building.task_links import LinkTable
from instances.formats.messages import Note, ignored
from instances.formats.options import ReadOptions, SetupTable, without
from instances.formats.values.column import Column

SETUP_KEYS = ("from", "to", "duration", "machine")
LINK_KEYS = ("from", "to", "type", "min", "max")
_REMARKS = ("id", "name", "note", "comment", "description")


def lists_pairs(value: object) -> bool:
    """Whether a value is a list of set-ups or links, and not, say, of links to the web."""
    return isinstance(value, list) and any(
        isinstance(each, dict) and {"from", "to"} & set(each) for each in value
    )


def setup_table(records: Sequence[Any], options: ReadOptions, note: Note, origin: str = "") -> SetupTable:
    """`origin` goes before the place of each cell."""
    before, after, duration, machine = _columns(records, SETUP_KEYS, "set-up", options, note, origin)
    return SetupTable(before, after, duration, machine, may_have_spare_families=True)


def link_table(records: Sequence[Any], options: ReadOptions, note: Note) -> LinkTable:
    first, second, kind, least, most = _columns(records, LINK_KEYS, "link", options, note)
    return LinkTable(first, second, kind, least, most)


def _columns(
    records: Sequence[Any], keys: Sequence[str], noun: str, options: ReadOptions, note: Note, origin: str = ""
) -> list[Column]:
    """An unknown key, such as "lag" for "min", would lose a constraint, so it stops the reader."""
    others: dict[Any, int] = {}
    for number, record in enumerate(records, 1):
        if not isinstance(record, Mapping):
            raise InputError(f'{noun} {number} must be an object with "from" and "to", not {quoted(record)}')
        others |= {key: number for key in record if key not in keys and key not in others}
    remarks = [key for key in others if not options.ignores(str(key))]
    for key in (key for key in remarks if key not in _REMARKS):
        raise InputError(
            f"{noun} {others[key]}: the key {quoted(key)} is none of {', '.join(keys)}; {without(key)}"
        )
    if remarks:
        note(ignored(f"{noun} key", remarks))
    return [Column.of_key(records, key, origin + noun) for key in keys]
