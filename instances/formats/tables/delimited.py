"""Tables as text, with cells parted by commas, semicolons, tabs, bars or spaces."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from instances.errors import InputError
from instances.formats.notes import Note
from instances.formats.options import ReadOptions
from instances.formats.source import Entry
from instances.formats.tables.body import Row
from instances.formats.tables.grid import Grid, HeaderRow, find_header, read_table
from instances.formats.tables.table import build_table
from instances.formats.text.lines import Text
from instances.model.problems import Problem

SEPARATORS = ",;\t|"


def entries(text: Text, options: ReadOptions, note: Note) -> Iterator[Entry]:
    yield Entry(None, partial(_build, text, options, note))


def looks_like_table(text: Text, options: ReadOptions) -> bool:
    """True if a row near the top is a header, even one that lacks the duration."""
    _, header = _best_header(text, options)
    return "duration" in header.fields or len(header.fields) > 1


def rows(text: Text, separator: str) -> Iterator[Row]:
    lines = text.stream() if separator != " " else (" ".join(line.split()) for line in text.stream())
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number:
                _check_quotes(cells, separator, number)
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(f"line {number}: a cell passes the limit of 128 KB; is a quote left open?") from None


def _build(text: Text, options: ReadOptions, note: Note) -> Problem:
    separator, _ = _best_header(text, options)
    # Where commas part the cells, the decimal mark is hardly a comma.
    grid = Grid(partial(rows, text, separator), "line", point_is_usual=separator in ", ")
    return build_table(read_table(grid, options, note), options, note)


def _best_header(text: Text, options: ReadOptions) -> tuple[str, HeaderRow]:
    """The separator under which a header names the most fields, and that header.

    Titles, names and prose hold spaces too, so spaces come last, and must give mostly known titles.
    """
    head = text.head()
    headers = {
        mark: _header(head, mark, options) for mark in SEPARATORS if mark == "," or ord(mark) in head.data
    }
    separator = max(headers, key=lambda mark: (headers[mark].likelihood, len(headers[mark].titles)))
    if len(headers[separator].fields) < 2:
        spaced = _header(head, " ", options)
        if spaced.is_convincing and 2 * len(spaced.fields) > len(spaced.titles) and spaced.titles[0] != "#":
            return " ", spaced
    return separator, headers[separator]


def _header(head: Text, separator: str, options: ReadOptions) -> HeaderRow:
    def rows_before_faults() -> Iterator[Row]:
        with suppress(InputError):
            yield from rows(head, separator)

    return find_header(Grid(rows_before_faults, "line"), options) or HeaderRow(0, [], set())


def _check_quotes(cells: list[str], separator: str, number: int) -> None:
    """A cell may span lines, but one that takes in whole rows comes from a stray quote."""
    for line in (line for cell in cells for line in cell.split("\n")[1:]):
        parts = line.split(separator)
        if len(parts) >= max(len(cells), 2) and any(re.fullmatch(r" ?\d[\d.,:]*", part) for part in parts):
            raise InputError(f"line {number}: a quote is left open, and takes in the rows after it")
