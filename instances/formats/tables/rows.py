"""A table as people lay it out: titles above the header, empty rows, a row of totals."""

import re
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from instances.errors import InputError, quoted
from instances.formats.notes import Note
from instances.formats.options import ReadOptions
from instances.formats.tables.header import Header, known_fields, no_duration, read_header
from instances.formats.tables.table import Table
from instances.formats.values.column import Column
from instances.model.limits import MOST_DEMANDS, MOST_JOBS, check_job_count

Row = tuple[int, Sequence[Any]]
"""A row's number from 1, and its cells. An empty cell is ""."""

ROWS_ABOVE_HEADER = 100
MOST_COLUMNS = 16_384
_TOTAL = r"(?i)(grand ?|sub ?)?(totals?|sum|summe|gesamt|average)\b\W*"
_CAPACITY = {"capacity", "capacities", "availability"}


class Grid(NamedTuple):
    """Rows of cells, and how their file refers to them."""

    rows: Callable[[], Iterator[Row]]
    row_noun: str
    """"line" or "row"."""
    point_is_usual: bool = True


class Candidate(NamedTuple):
    """A row that could be the header. Of two, the greater is the likelier."""

    has_duration: bool
    fields: int
    number: int
    titles: list[str]

    @property
    def rank(self) -> tuple[bool, int]:
        return self.has_duration and self.fields > 1, self.fields


def find_header(grid: Grid, options: ReadOptions) -> Candidate:
    """The row near the top that names the most fields; the first such row."""
    best = Candidate(False, -1, 0, [])
    for number, cells in islice(grid.rows(), ROWS_ABOVE_HEADER):
        titles = [str(cell).strip() for cell in cells[:MOST_COLUMNS]]
        if not any(titles):
            continue
        fields = known_fields([title for title in titles[:500] if title and not title.isdecimal()], options)
        candidate = Candidate("duration" in fields, len(fields), number, titles)
        if candidate.rank > best.rank:
            best = candidate
        elif best.rank[0] and not fields and any(title[:1].isdecimal() for title in titles):
            break
    return best


def read_table(grid: Grid, options: ReadOptions, note: Note) -> Table:
    found = find_header(grid, options)
    if not found.titles:
        raise InputError("the table is empty")
    if not found.has_duration and not options.column:
        raise no_duration(found.titles)
    header = read_header(found.titles, options)
    body = _Body(header, grid.row_noun, note)
    body.gather(row for row in grid.rows() if row[0] > found.number)
    body.drop_total()
    capacities = body.take_capacities() if header.is_project else {}
    return Table(header, body.column, capacities, grid.point_is_usual)


class _Body:
    """The rows under a header. Only the columns that can matter are kept."""

    def __init__(self, header: Header, row_noun: str, note: Note) -> None:
        self._header = header
        self._row_noun = row_noun
        self._note = note
        self._kept = sorted({0, *header.fields.values(), *(header.others() if header.is_project else ())})
        self._cells: list[Any] = []
        """The kept cells, row after row."""
        self._numbers = array("q")

    def gather(self, rows: Iterable[Row]) -> None:
        titles, kept = self._header.titles, self._kept
        duration = self._header.fields["duration"]
        untitled = [position for position, title in enumerate(titles) if not title]
        most_rows, short_rows = min(MOST_JOBS + 2, MOST_DEMANDS // len(kept)), []
        for number, cells in rows:
            if (
                len(cells) != len(titles)
                or cells[duration] in ("", titles[duration])
                or cells[duration] == " "
            ):
                if self._is_filler(cells):
                    continue
                short_rows += [number] * (len(cells) < len(titles) - len(untitled))
                cells = self._fitted(number, cells)
            if untitled and (used := [position for position in untitled if cells[position] != ""]):
                self._note(f"ignored column {used[0] + 1}, which has no title")
                untitled.remove(used[0])
            self._cells += [cells[position] for position in kept]
            self._numbers.append(number)
            if len(self._numbers) > most_rows:
                check_job_count(len(self._numbers))
                raise InputError(f"the table passes the limit of {MOST_DEMANDS:,} cells")
        if short_rows:
            self._note(
                f"{self._row_noun} {short_rows[0]} has fewer cells than the header; the rest count as empty"
            )

    def column(self, position: int) -> Column:
        cells = self._cells[self._kept.index(position) :: len(self._kept)]
        stripped = [cell.strip() if isinstance(cell, str) else cell for cell in cells]
        return Column(stripped, lambda row: self._place(self._numbers[row], position))

    def drop_total(self) -> None:
        """A last row that is labelled as a total is no job."""
        for cell in self._row(-1).values() if len(self._numbers) > 1 else ():
            if isinstance(cell, str) and re.fullmatch(_TOTAL, cell.strip()):
                self._note(f"ignored {self._row_noun} {self._numbers[-1]}, labelled {quoted(cell)}")
                self._remove(len(self._numbers) - 1)
                return

    def take_capacities(self) -> dict[int, Column]:
        """Removes the first or last row if it is named "capacity", and gives its cells by position."""
        for row in (0, len(self._numbers) - 1) if self._numbers else ():
            cells, number = self._row(row), self._numbers[row]
            labels = [at for at, cell in cells.items() if str(cell).strip().lower() in _CAPACITY]
            if labels and not str(cells[self._header.fields["duration"]]).strip():
                self._remove(row)
                return {
                    position: Column([cell], lambda _, at=position: self._place(number, at))  # type: ignore[misc]
                    for position, cell in cells.items()
                    if position not in labels and str(cell).strip()
                }
        return {}

    def _is_filler(self, cells: Sequence[Any]) -> bool:
        """An empty row, a comment, or the header again."""
        texts = [text for cell in cells if (text := str(cell).strip())]
        is_comment = len(cells) < len(self._header.titles) or len(texts) == 1
        return (
            not texts
            or (is_comment and texts[0].startswith("# "))
            or texts == [*filter(None, self._header.titles)]
        )

    def _fitted(self, number: int, cells: Sequence[Any]) -> list[Any]:
        width = len(self._header.titles)
        if any(str(cell).strip() for cell in cells[width:]):
            raise InputError(
                f"{self._row_noun} {number} has {len(cells)} cells, and the header {width};"
                " a name or number that holds the separator must stand in quotes"
            )
        return [*cells[:width], *[""] * (width - len(cells))]

    def _row(self, row: int) -> dict[int, Any]:
        start = row % len(self._numbers) * len(self._kept)
        return dict(zip(self._kept, self._cells[start : start + len(self._kept)], strict=True))

    def _remove(self, row: int) -> None:
        del self._numbers[row], self._cells[row * len(self._kept) : (row + 1) * len(self._kept)]

    def _place(self, number: int, position: int) -> str:
        return f"{self._row_noun} {number}, column {quoted(self._header.titles[position])}"
