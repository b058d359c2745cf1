"""The rows under a table's header, among which may be empty rows, units, capacities and totals."""

import re
from array import array
from collections.abc import Sequence
from typing import Any

from instances.errors import InputError, quoted
from instances.formats.messages import Note
from instances.formats.options import ReadOptions
from instances.formats.tables.contents import Fault, is_filler, is_value, total_label
from instances.formats.tables.grid import MOST_CELLS, Grid
from instances.formats.tables.header import Header, read_header
from instances.formats.tables.hints import Hints
from instances.formats.tables.table import SAMPLE_SIZE, Table
from instances.formats.tables.titles import read_title, read_unit
from instances.formats.values.column import Column, is_blank
from instances.model.limits import MOST_JOBS, check_job_count
from instances.model.records import MOST_RECORDED_CELLS

_CAPACITY = ("capacity", "capacities", "availability")
_OTHER_ROWS = 3


def read_table(grid: Grid, options: ReadOptions, note: Note, has_links: bool = False) -> Table:
    """From a grid whose header is set, and that has a row for each job or operation."""
    if not grid.header.titles:
        raise InputError("the table is empty")
    return Body(grid, read_header(grid.header.titles, options, has_links), note).table()


class Body:
    """Keeps only the columns that can matter, so that a large table costs no more for being wide."""

    def __init__(self, grid: Grid, header: Header, note: Note) -> None:
        self._grid, self._header, self._note, self._duration = grid, header, note, header.fields["duration"]
        demands = [at for at in header.others() if header.is_project and header.titles[at]]
        self._kept = sorted({0, *header.fields.values(), *demands})
        is_plain = not header.is_project and "machine" not in header.fields
        self._vital = {at for field, at in header.fields.items() if field != "name" or not is_plain}
        hints = {at: Hints(header.titles[at]) for at in header.others() if at not in self._kept}
        self._weights = {
            at: list[Any]() for at in hints if hints[at].gives_weight or hints[at].gives_priority
        }
        """Columns that may give weights. They are whole too, but do not tell which rows are jobs."""
        self._later: dict[int, dict[Any, int]] = {at: {} for at in hints if at not in self._weights}
        """For the other columns: each value below the first rows, with the number of its first row."""
        self._sampled = list(self._later)
        self._short_row_noted = False
        self._cells: list[Any] = []
        self.numbers = array("q")
        self._rows: list[Sequence[Any]] = []
        self._gather()
        self._units = self._take_units()
        self._drop_total()

    def table(self) -> Table:
        capacities = self._take_capacities() if self._header.is_project else {}
        samples = {
            at: [cells[at] for cells in self._rows[:SAMPLE_SIZE]]
            + [cell for cell, number in later.items() if number <= self.numbers[-1]]
            for at, later in self._later.items()
        }
        rows = self._rows if len(self._rows) == len(self.numbers) else []
        style = self._grid.point_is_usual, self._grid.column_noun
        return Table(self._header, self.column, capacities, *style, samples, self.indents, rows)

    def column(self, position: int) -> Column:
        if position in self._kept:
            cells = self._cells[self._kept.index(position) :: len(self._kept)]
        else:
            cells = self._weights.get(position) or self._read_again(position)
        stripped = [cell.strip() if type(cell) is str else cell for cell in cells]
        column = Column(
            stripped, lambda row: self._place(self.numbers[row], position), self._units.get(position)
        )
        if position in self._vital and Fault in map(type, cells):
            raise column.error(list(map(type, cells)).index(Fault), "is no value")
        return column

    def _read_again(self, position: int) -> list[Any]:
        """A column that was not kept, and turns out to matter."""
        if len(self._rows) == len(self.numbers):
            return [cells[position] for cells in self._rows]
        numbers = set(self.numbers)
        rows = (cells for number, cells in self._grid.body() if number in numbers)
        return [cells[position] if position < len(cells) else "" for cells in rows]

    def indents(self, position: int) -> list[int]:
        by_number = self._grid.indents(position)
        return [by_number.get(number, 0) for number in self.numbers]

    def _gather(self) -> None:
        kept, duration, titles = self._kept, self._duration, self._header.titles
        most_rows = min(MOST_JOBS + _OTHER_ROWS, MOST_CELLS // (len(kept) + len(self._weights)))
        most_recorded = max(SAMPLE_SIZE, MOST_RECORDED_CELLS // len(titles))
        no_durations = ("", " ", "---", titles[duration])
        for number, cells in self._grid.body():
            if len(cells) != len(titles) or cells[duration] in no_durations or not self.numbers:
                if self._is_filler(cells):
                    continue
                cells = self._fitted(number, cells)
            if self._sampled and len(self.numbers) >= SAMPLE_SIZE:
                self._sample(number, cells)
            self._cells += [cells[position] for position in kept]
            for position, weights in self._weights.items():
                weights.append(cells[position])
            self.numbers.append(number)
            if len(self.numbers) <= most_recorded:
                self._rows.append(cells)
            if len(self.numbers) > most_rows:
                check_job_count(len(self.numbers))
                raise InputError(f"the table passes the limit of {MOST_CELLS:,} cells")

    def _is_filler(self, cells: Sequence[Any]) -> bool:
        """A row may also be empty but for the columns that are ignored."""
        fits = len(cells) == len(self._header.titles)
        is_empty = fits and all(cells[position] == "" for position in self._kept)
        return is_empty or is_filler(cells, self._header.titles)

    def _fitted(self, number: int, cells: Sequence[Any]) -> list[Any]:
        """The cells, as many as the header has."""
        width, row = len(self._header.titles), f"{self._grid.row_noun} {number}"
        if any(str(cell).strip() for cell in cells[width:]):
            raise InputError(
                f"{row} has {len(cells)} cells, and the header {width};"
                " a name or number that holds the separator must stand in quotes"
            )
        if (
            self.numbers
            and len(cells) < width
            and cells[0] == self._header.titles[0]
            and not any(map(is_value, cells))
        ):
            raise InputError(f"{row} begins a second table, which is not read; delete it to solve the first")
        if any(self._header.titles[len(cells) :]) and not self._short_row_noted:
            self._note(f"{row} has fewer cells than the header; the missing ones count as empty")
            self._short_row_noted = True
        return [*cells[:width], *[""] * (width - len(cells))]

    def _sample(self, number: int, cells: Sequence[Any]) -> None:
        for position in [at for at in self._sampled if cells[at] not in self._later[at]]:
            self._later[position][cells[position]] = number
            if len(self._later[position]) == SAMPLE_SIZE:
                self._sampled.remove(position)

    def _take_units(self) -> dict[int, str | None]:
        """A first row such as "-, min, h" gives the units."""
        cells = {position: str(cell) for position, cell in self._row(0).items()}
        duration = cells.get(self._duration, "0")
        is_mark = read_unit(duration) or duration.strip("()[] ") in ("-", "h:mm", "hh:mm")
        if not is_mark or re.search(r"\d", "".join(cells.values())):
            return {}
        self._remove(0)
        return {position: read_unit(cell) for position, cell in cells.items()}

    def _drop_total(self) -> None:
        """A last row that is labelled as a total is no job; one that alone has no name may be none."""
        last, name = len(self.numbers) - 1, self._header.fields.get("name")
        if last < 1:
            return
        row, cells = f"{self._grid.row_noun} {self.numbers[last]}", self._row(last)
        if total := total_label(cells.values()):
            self._note(f"ignored {row}, labelled {quoted(total)}")
            self._remove(last)
        elif name is not None and cells[name] == "" != self._row(0)[name] and cells[self._duration] != "":
            self._note_unnamed(row)

    def _note_unnamed(self, row: str) -> None:
        """A task's further modes need no name."""
        if "mode" not in (read_title(title).plant_field for title in self._header.titles):
            self._note(f"{row} has no name, and was read as a job; remove it if it holds totals")

    def _take_capacities(self) -> dict[int, Column]:
        """The first or last row may be named "capacity", and have no duration."""
        for row in (0, len(self.numbers) - 1):
            cells = {position: cell for position, cell in self._row(row).items() if not is_blank(cell)}
            amounts = {at: cell for at, cell in cells.items() if str(cell).strip().lower() not in _CAPACITY}
            if len(amounts) < len(cells) and self._duration not in cells:
                capacities = {at: self._cell(row, at, amounts[at]) for at in amounts if self._has_numbers(at)}
                self._remove(row)
                return capacities
        return {}

    def _has_numbers(self, position: int) -> bool:
        return any(str(cell)[:1].isdecimal() for cell in self.column(position).cells)

    def _cell(self, row: int, position: int, cell: Any) -> Column:
        place = self._place(self.numbers[row], position)
        return Column([cell], lambda _: place)

    def _row(self, row: int) -> dict[int, Any]:
        """The kept cells by position; none if there are no rows."""
        return dict(zip(self._kept, self._cells[self._span(row)], strict=False))

    def _remove(self, row: int) -> None:
        del self.numbers[row], self._cells[self._span(row)], self._rows[row : row + 1]
        for weights in self._weights.values():
            del weights[row]

    def _span(self, row: int) -> slice:
        return slice(row * len(self._kept), (row + 1) * len(self._kept))

    def _place(self, number: int, position: int) -> str:
        title = self._header.shown(position)
        return f"{self._grid.row_noun} {number}, {self._grid.column_noun} {quoted(title)}"
