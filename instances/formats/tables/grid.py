"""Rows of cells as people lay them out, perhaps with titles and empty rows above the header."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from instances.errors import InputError
from instances.formats.notes import Note
from instances.formats.options import ReadOptions
from instances.formats.tables.body import Body, Row
from instances.formats.tables.contents import is_value
from instances.formats.tables.header import known_fields, read_header
from instances.formats.tables.table import Table

MOST_ROWS_ABOVE_HEADER = 100
MOST_COLUMNS = 16_384
_COLUMNS_JUDGED = 500


class HeaderRow(NamedTuple):
    number: int
    titles: list[str]
    fields: set[str]

    @property
    def is_convincing(self) -> bool:
        """A title above the table may name a field by chance, but hardly the duration and another."""
        return "duration" in self.fields and len(self.fields) > 1

    @property
    def is_missing(self) -> bool:
        """Whether the table may have no header at all: a job can be called "Part" or "Order 7"."""
        return "duration" not in self.fields and (not self.fields or any(map(is_value, self.titles)))

    @property
    def likelihood(self) -> tuple[bool, int, bool]:
        return self.is_convincing, len(self.fields), "duration" in self.fields


class Grid(NamedTuple):
    rows: Callable[[], Iterator[Row]]
    """Starts from the top at each call."""
    row_noun: str
    """What messages call a row."""
    point_is_usual: bool = True
    column_noun: str = "column"
    header: HeaderRow | None = None
    """Where a reshaping has made one."""
    indents: Callable[[int], dict[int, int]] = lambda _: {}
    """For a column, by row number: how far its cells are indented, in spaces."""


def find_header(grid: Grid, options: ReadOptions) -> HeaderRow | None:
    """The first of the rows near the top that name the most fields; None if there are no rows."""
    if grid.header:
        return grid.header
    best: HeaderRow | None = None
    for number, cells in islice(grid.rows(), MOST_ROWS_ABOVE_HEADER):
        titles = [str(cell).strip() for cell in cells[:MOST_COLUMNS]]
        filled = [title for title in titles[:_COLUMNS_JUDGED] if title]
        words = [title for title in filled if not title[0].isdecimal()]
        if best and best.is_convincing and len(words) < len(filled):
            break  # The jobs have begun, and their names may look like titles.
        fields = known_fields(words, options)
        if len(words) < len(filled) and len(fields) < 3:  # Beside numbers, D and P are the names of jobs.
            fields = known_fields([word for word in words if len(word) > 1], options)
        if any(titles) and (best is None or HeaderRow(number, titles, fields).likelihood > best.likelihood):
            best = HeaderRow(number, titles, fields)
    return best


def read_table(grid: Grid, options: ReadOptions, note: Note, has_links: bool = False) -> Table:
    found = find_header(grid, options)
    if found is None:
        raise InputError("the table is empty")
    header = read_header(found.titles, options, has_links)
    rows = (row for row in grid.rows() if row[0] > found.number)
    body = Body(header, rows, (grid.row_noun, grid.column_noun), note)

    def indents(position: int) -> list[int]:
        by_number = grid.indents(position)
        return [by_number.get(number, 0) for number in body.numbers]

    return Table(
        header,
        body.column,
        body.capacities,
        grid.point_is_usual,
        grid.column_noun,
        body.samples(),
        indents,
        body.rows(),
    )
