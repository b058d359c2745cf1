"""The set-ups that a caller gives beside a problem: in a file, or as Python values."""

import os
import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

import attrs

from instances.errors import InputError, errors_in, quoted, text_of
from instances.formats.arguments import titled_columns
from instances.formats.detection import as_text, is_json, is_workbook
from instances.formats.json.constraints import SETUP_KEYS, setup_table
from instances.formats.json.documents import read_documents
from instances.formats.messages import Note, noting_in
from instances.formats.options import ReadOptions, SetupTable
from instances.formats.source import Source, load, reading, source_name
from instances.formats.tables.delimited import SEPARATORS, rows
from instances.formats.tables.grid import Grid
from instances.formats.tables.setup_grids import read_setups
from instances.formats.text.lines import Text
from instances.formats.values.column import is_blank, is_many
from instances.formats.values.labels import key


def with_setups(options: ReadOptions, setups: Any, note: Note) -> ReadOptions:
    """`setups` is a file, a data frame, a dict from pairs of families, a dict of dicts, or a list of rows."""
    if isinstance(setups, str | os.PathLike | bytes):
        setups = _from_file(setups, options, note)
    elif hasattr(setups, "columns"):
        setups = read_setups(_frame_grid(setups), "setups", options, note)
    elif not isinstance(setups, SetupTable):
        records = _records(setups)
        setups = (
            setup_table(records, options, note)._replace(may_have_spare_families=False) if records else None
        )
    return attrs.evolve(options, setups=setups)


def _from_file(source: Source, options: ReadOptions, note: Note) -> SetupTable:
    name = "setups" if isinstance(source, bytes) else source_name(source)
    remark = noting_in(name, note)
    with reading(name):
        data = load(source)
        if is_workbook(data):
            from instances.formats.tables.xlsx import setup_sheet

            grid, unit = setup_sheet(data, options)
        elif is_json(text := as_text(data, options, remark)):
            return _from_json(text, name, options, remark)
        else:
            grid, unit = _text_grid(text), None
    return read_setups(grid, name, options, note, unit)


def _from_json(text: Text, name: str, options: ReadOptions, note: Note) -> SetupTable:
    """A list of set-ups, or an object with one under "setups"."""
    records: Any = read_documents(text)
    if len(records) == 1 and isinstance(records[0], dict) and "from" not in records[0]:
        records = records[0].get("setups")
    if not isinstance(records, list) or not records:
        raise InputError('expected a list of {"from", "to", "duration"}, alone or under "setups"')
    return setup_table(records, options, note, origin=f"{name}, ")


def _text_grid(text: Text) -> Grid:
    """The cells, cut at the separator that most lines have. A comma may be decimal, so it comes last."""
    text.check_lines()
    lines = text.head().data.splitlines()
    counts = Counter({mark: sum(ord(mark) in line for line in lines) for mark in reversed(SEPARATORS)})
    [(separator, count)] = counts.most_common(1)
    separator = separator if 2 * count >= sum(bool(re.search(rb"\d", line)) for line in lines) else " "
    cells = list(rows(text, separator))
    if separator == " ":
        _align(cells)
    return Grid(cells.__iter__, "line", point_is_usual=separator in ", ")


def _align(words: list[Any]) -> None:
    """Between spaces, the corner of a matrix may be empty, but no other cell."""
    filled = [(number, cells) for number, cells in words if cells and cells[0] != "#"]
    width = len(filled[-1][1]) if filled else 0
    if filled and len(filled[0][1]) == width - 1:
        filled[0][1].insert(0, "")
    for number, cells in filled:
        if len(cells) != width:
            raise InputError(f"line {number} has {len(cells)} cells, and the last {width}; write - for none")


def _frame_grid(frame: Any) -> Grid:
    """A matrix has its families in the index, or in the first column."""
    titles, columns = titled_columns(frame)
    if "from" not in map(key, titles) and hasattr(frame, "index") and _are_alike(frame.index, frame.columns):
        titles, columns = ["from", *frame.columns], [frame.index, *(frame[title] for title in frame.columns)]
    body = (["" if is_blank(cell) else cell for cell in row] for row in zip(*columns, strict=True))
    return Grid(list(enumerate([titles, *body])).__iter__, "row")


def _are_alike(first: Any, second: Any) -> bool:
    return set(first) <= set(second) or set(second) <= set(first)


def _records(setups: Any) -> list[Any]:
    if isinstance(setups, Mapping):
        setups = [row for first, rest in setups.items() for row in _rows_under(first, rest)]
    if not is_many(setups):
        raise InputError(f"setups must be a file, a dict, a list or a data frame, not {quoted(setups)}")
    listed = [list(row) if is_many(row) and not isinstance(row, Mapping) else row for row in setups]
    with errors_in("setups"):
        if _is_bare_matrix(listed):
            raise InputError("a matrix must name its families; give a dict of dicts, or a data frame")
        return list(map(_record, listed))


def _is_bare_matrix(listed: list[Any]) -> bool:
    """One of three or four families could pass for rows (from, to, duration)."""
    is_square = all(isinstance(row, list) and len(row) == len(listed) for row in listed)
    return (
        len(listed) > 1
        and is_square
        and all(text_of(row[at]) in ("0", "0.0") for at, row in enumerate(listed))
    )


def _rows_under(first: Any, rest: Any) -> list[tuple[Any, ...]]:
    """From {(from, to): duration}, {(from, to, machine): duration} or {from: {to: duration}}."""
    if isinstance(rest, Mapping):
        return [(first, after, duration) for after, duration in rest.items() if not is_blank(duration)]
    if not isinstance(first, tuple) or len(first) not in (2, 3):
        raise InputError(f"setups: the key {quoted(first)} must be (from, to) or (from, to, machine)")
    return [(*first[:2], rest, *first[2:])]


def _record(row: Any) -> Any:
    if isinstance(row, Mapping):
        return row
    if not isinstance(row, list) or len(row) not in (3, 4):
        raise InputError(f"{quoted(row)} must be (from, to, duration) or (from, to, duration, machine)")
    return dict(zip(SETUP_KEYS, row, strict=False))
