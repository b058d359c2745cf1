"""Tables as text, with cells parted by commas, semicolons, tabs, bars or spaces."""

import csv
import re
from collections.abc import Iterator
from functools import partial

from instances.errors import InputError
from instances.formats.notes import Note
from instances.formats.options import ReadOptions
from instances.formats.source import Entry
from instances.formats.tables.rows import Candidate, Grid, Row, find_header, read_table
from instances.formats.tables.table import build_table
from instances.formats.text.lines import Text
from instances.model.problems import Problem

SEPARATORS = ",;\t| "
_HEAD = 2**17


def entries(text: Text, options: ReadOptions, note: Note) -> Iterator[Entry]:
    yield Entry(None, partial(_build, text, options, note))


def looks_like_table(text: Text, options: ReadOptions) -> bool:
    """True if a row near the top is a header, even one that lacks the duration."""
    separator, header = _best_header(text, options)
    if separator == " ":  # Prose and comments name fields too.
        return header.has_duration and 2 * header.fields > len(header.titles) and header.titles[0] != "#"
    return header.has_duration or header.fields > 1


def grid(text: Text, separator: str) -> Grid:
    """Where commas part the cells, they are unlikely to be decimal marks."""
    return Grid(partial(_rows, text, separator), "line", point_is_usual=separator in ", ")


def _build(text: Text, options: ReadOptions, note: Note) -> Problem:
    separator, _ = _best_header(text, options)
    return build_table(read_table(grid(text, separator), options, note), options, note)


def _best_header(text: Text, options: ReadOptions) -> tuple[str, Candidate]:
    """The separator under which a header names the most fields, and that header."""
    head = Text(text.data[:_HEAD].decode(errors="ignore").encode())
    headers = {
        separator: find_header(Grid(partial(_rows, head, separator, strict=False), "line"), options)
        for separator in SEPARATORS
        if separator == "," or separator.encode() in head.data
    }
    if " " in headers and not _fits_spaces(
        head, headers[" "], others=[h for s, h in headers.items() if s != " "]
    ):
        del headers[" "]
    return max(headers.items(), key=lambda item: (item[1].rank, item[0] != " ", len(item[1].titles)))


def _fits_spaces(head: Text, header: Candidate, others: list[Candidate]) -> bool:
    """Spaces part the cells only if nothing else does, since titles and names hold spaces too."""
    return header.has_duration and not any(other.fields > 1 for other in others)


def _rows(text: Text, separator: str, strict: bool = True) -> Iterator[Row]:
    lines = text.stream() if separator != " " else (" ".join(line.split()) for line in text.stream())
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if strict and reader.line_num > number:
                _check_quotes(cells, separator, number)
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        if strict:
            raise InputError(
                f"line {number}: a cell is longer than the limit of 128 KB; is a quote left open?"
            ) from None


def _check_quotes(cells: list[str], separator: str, number: int) -> None:
    """A cell may span lines, but one that swallows whole rows comes from a stray quote."""
    whole_row = rf"(?m)^.*{re.escape(separator)} ?\d[\d.,:]*({re.escape(separator)}|$)"
    for cell in cells:
        if separator in (rest := cell.partition("\n")[2]) and re.search(whole_row, rest[:2000]):
            raise InputError(f"line {number}: a quote is left open, and takes in the rows after it")
