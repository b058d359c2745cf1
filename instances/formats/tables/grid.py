"""Rows of cells as people lay them out, perhaps with titles and empty rows above the header."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from instances.errors import InputError
from instances.formats.notes import Note
from instances.formats.options import ReadOptions
from instances.formats.tables.body import Body, Row
from instances.formats.tables.header import known_fields, read_header
from instances.formats.tables.table import Table

MOST_ROWS_ABOVE_HEADER = 100
MOST_COLUMNS = 16_384
_COLUMNS_JUDGED = 500


class Grid(NamedTuple):
    rows: Callable[[], Iterator[Row]]
    """Starts from the top at each call."""
    row_noun: str
    """What messages call a row."""
    point_is_usual: bool = True


class HeaderRow(NamedTuple):
    number: int
    titles: list[str]
    fields: set[str]

    @property
    def is_convincing(self) -> bool:
        """A title above the table may name a field by chance, but hardly the duration and another."""
        return "duration" in self.fields and len(self.fields) > 1

    @property
    def likelihood(self) -> tuple[bool, int, bool]:
        return self.is_convincing, len(self.fields), "duration" in self.fields


def find_header(grid: Grid, options: ReadOptions) -> HeaderRow | None:
    """The first of the rows near the top that name the most fields; None if there are no rows."""
    best: HeaderRow | None = None
    for number, cells in islice(grid.rows(), MOST_ROWS_ABOVE_HEADER):
        titles = [str(cell).strip() for cell in cells[:MOST_COLUMNS]]
        filled = [title for title in titles[:_COLUMNS_JUDGED] if title]
        words = [title for title in filled if not title[0].isdecimal()]
        if best and best.is_convincing and len(words) < len(filled):
            break  # The jobs have begun, and their names may look like titles.
        row = HeaderRow(number, titles, known_fields(words, options))
        if any(titles) and (best is None or row.likelihood > best.likelihood):
            best = row
    return best


def read_table(grid: Grid, options: ReadOptions, note: Note) -> Table:
    found = find_header(grid, options)
    if found is None:
        raise InputError("the table is empty")
    header = read_header(found.titles, options)
    body = Body(header, (row for row in grid.rows() if row[0] > found.number), grid.row_noun, note)
    return Table(header, body.column, body.capacities, grid.point_is_usual)
