"""Rows of cells as people lay them out, perhaps with titles and empty rows above the header."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from instances.formats.options import ReadOptions
from instances.formats.tables.contents import is_value
from instances.formats.tables.header import known_fields
from instances.formats.tables.titles import read_title

Row = tuple[int, Sequence[Any]]
"""A row's number from 1, and its cells. An empty cell is ""."""

MOST_CELLS = 20_000_000
MOST_COLUMNS = 16_384
MOST_ROWS_ABOVE_HEADER = 100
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


NO_HEADER = HeaderRow(0, [], set())


class Grid(NamedTuple):
    rows: Callable[[], Iterator[Row]]
    """Starts from the top at each call."""
    row_noun: str
    """What messages call a row."""
    point_is_usual: bool = True
    column_noun: str = "column"
    header: HeaderRow = NO_HEADER
    """Once it is found, or a reshaping has made it."""
    indents: Callable[[int], dict[int, int]] = lambda _: {}
    """For a column, by row number: how far its cells are indented, in spaces."""
    chosen: frozenset[int] = frozenset()
    """The positions of the columns to which the user has given their titles."""

    def stems(self, titles: list[str], options: ReadOptions) -> dict[int, str]:
        """Of a row's titles, by position: first the chosen ones, and then those that are not ignored."""
        kept = (at for at, title in enumerate(titles) if not options.ignores(title))
        return {at: read_title(titles[at]).stem for at in (*sorted(self.chosen), *kept)}

    def top(self) -> Iterator[Row]:
        """The rows among which a header is sought."""
        return islice(self.rows(), MOST_ROWS_ABOVE_HEADER)

    def body(self) -> Iterator[Row]:
        """The rows under the header."""
        above = self.header.number
        return (row for row in self.rows() if row[0] > above)


def find_header(grid: Grid, options: ReadOptions) -> HeaderRow:
    """The first of the rows near the top that name the most fields. NO_HEADER if they are all empty."""
    best = NO_HEADER
    for number, cells in grid.top():
        titles = [str(cell).strip() for cell in cells[:MOST_COLUMNS]]
        filled = [title for title in titles[:_COLUMNS_JUDGED] if title]
        words = [title for title in filled if not title[0].isdecimal()]
        if best.is_convincing and len(words) < len(filled):
            break  # The jobs have begun, and their names may look like titles.
        fields = known_fields(words, options)
        if len(words) < len(filled) and len(fields) < 3:  # Beside numbers, D and P are the names of jobs.
            fields = known_fields([word for word in words if len(word) > 1], options)
        if any(titles) and (
            not best.titles or HeaderRow(number, titles, fields).likelihood > best.likelihood
        ):
            best = HeaderRow(number, titles, fields)
    return best
