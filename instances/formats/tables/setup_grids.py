"""Set-ups in a grid: a list with a row for each pair of families, or a matrix from rows to columns."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from instances.errors import InputError, quoted
from instances.formats.messages import Note, ignored, listed, noting_in
from instances.formats.options import ReadOptions, SetupTable, flag
from instances.formats.tables.contents import is_filler, is_value, total_label
from instances.formats.tables.grid import MOST_CELLS, MOST_ROWS_ABOVE_HEADER, Grid
from instances.formats.tables.hints import Hints
from instances.formats.tables.titles import read_title, read_unit
from instances.formats.values.column import Column, is_blank
from instances.formats.values.labels import key, label, plain_name, words_of

_SIDES = {"from": {"from", "previous", "prev", "von"}, "to": {"to", "next", "nach"}}
_SIDE_NOUNS = "family product job item type group class colour color material id"
_REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "description")
_LABEL_COLUMNS_TRIED = 4

Columns = tuple[Column, Column, Column, Column]
"""The families before and after, the durations and the machines."""


class Line(NamedTuple):
    """A row that is not empty, with no spaces around its cells."""

    number: int
    cells: list[Any]

    def at(self, position: int) -> Any:
        return self.cells[position] if 0 <= position < len(self.cells) else ""

    def texts(self) -> list[str]:
        return list(map(label, self.cells))


def read_setups(
    grid: Grid, origin: str, options: ReadOptions, note: Note, unit: str | None = None
) -> SetupTable:
    """`origin` names the file or the sheet, and `unit` is any that its name gives."""
    lines = _lines(grid)
    reader = _Reader(grid, lines, origin, options, noting_in(origin, note))
    if (top := _list_header(lines)) is not None:
        columns = reader.as_list(top, unit)
    elif corner := _matrix_corner(lines):
        columns = reader.as_matrix(*corner, unit)
    else:
        raise InputError(
            f"{origin}: set-up times need the columns from, to and duration, or a matrix with the families"
            " along its top and down its side"
        )
    return SetupTable(*columns, grid.point_is_usual, is_typed=True)


def has_shape_of_setups(grid: Grid) -> bool:
    lines = _lines(grid)
    return _list_header(lines) is not None or _matrix_corner(lines) is not None


def _lines(grid: Grid) -> list[Line]:
    lines, size = [], 0
    for number, cells in grid.rows():
        if (size := size + len(cells)) > MOST_CELLS:
            raise InputError(f"the set-ups pass the limit of {MOST_CELLS:,} cells")
        if not is_filler(cells, ()):
            lines.append(Line(number, [cell.strip() if type(cell) is str else cell for cell in cells]))
    return lines


def _side(title: str) -> str | None:
    """ "from" for a title such as "From family", and "to" for "To"."""
    words = {*words_of(title.replace("From", "from ").replace("To", "to "))} - {*_SIDE_NOUNS.split()}
    return next((side for side, signs in _SIDES.items() if len(words) == 1 and words <= signs), None)


def _list_header(lines: list[Line]) -> int | None:
    top = lines[:MOST_ROWS_ABOVE_HEADER]
    return next((at for at, line in enumerate(top) if set(map(_side, line.texts())) >= _SIDES.keys()), None)


def _matrix_corner(lines: list[Line]) -> tuple[int, int] | None:
    """The line and position of the cell that has the most names both to its right and below it."""
    top, best, most = lines[:MOST_ROWS_ABOVE_HEADER], None, 0
    margin = min((next(at for at, cell in enumerate(line.cells) if cell != "") for line in top), default=0)
    for row, line in enumerate(top):
        texts = list(map(plain_name, line.texts()))
        for column in range(margin, margin + _LABEL_COLUMNS_TRIED):
            names = {plain_name(label(below.at(column))) for below in top[row + 1 :]}
            shared = names.intersection(texts[column + 1 :]) - {""}
            is_named = not all(map(is_value, shared))
            if (is_named or not is_value(line.at(column))) and (score := (1 + is_named) * len(shared)) > most:
                best, most = (row, column), score
    return best


class _Reader:
    def __init__(self, grid: Grid, lines: list[Line], origin: str, options: ReadOptions, note: Note) -> None:
        self._grid, self._lines, self._origin, self._options, self._note = grid, lines, origin, options, note

    def as_list(self, top: int, unit: str | None) -> Columns:
        header, body = self._lines[top], self._body(top)
        fields = self._list_fields(header)

        def column(field: str, unit: str | None = None) -> Column:
            return self._column([(line, fields.get(field, -1)) for line in body], header, unit)

        unit = self._unit(top, fields["duration"], unit)
        return column("from"), column("to"), column("duration", unit), column("machine")

    def as_matrix(self, top: int, side: int, unit: str | None) -> Columns:
        """`side` is the position of the rows' families. A column of machines may stand to its left."""
        header, body = self._lines[top], self._body(top)
        machine_at = self._left_of_matrix(header, body, side)
        cells = self._matrix_cells(header, body, side)
        down = self._column([(line, side) for line, _ in cells])
        across = self._column([(header, at) for _, at in cells])
        before, after = (across, down) if self._is_turned(top, side) else (down, across)
        machines = self._column([(line, machine_at) for line, _ in cells], header)
        return before, after, self._column(cells, header, self._unit(top, side, unit)), machines

    def _body(self, top: int) -> list[Line]:
        header = self._lines[top]
        body = [line for line in self._lines[top + 1 :] if line.cells != header.cells]
        for line in body:
            if any(cell != "" for cell in line.cells[len(header.cells) :]):
                raise InputError(f"{self._place(line)} has more cells than the header")
        if body and (total := total_label(body[-1].cells)) and total not in header.cells:
            self._note(f"ignored {self._grid.row_noun} {body.pop().number}, labelled {quoted(total)}")
        if not body:
            raise InputError(f"{self._origin}: there are no set-ups under the header")
        return body

    def _list_fields(self, header: Line) -> dict[str, int]:
        """Any other column could say where a set-up holds, so it stops the reader unless it is a remark."""
        titles = {
            at: text for at, text in enumerate(header.texts()) if text and not self._options.ignores(text)
        }
        fields = {at: _list_field(title) for at, title in titles.items()}
        remarks = [titles[at] for at in fields if fields[at] == "remark"]
        unknown = [at for at in fields if fields[at] is None]
        if "duration" not in fields.values() and len(unknown) == 1:
            fields[unknown.pop()] = "duration"
        found = [field for field in fields.values() if field != "remark"]
        if unknown or len(set(found)) < len(found) or not {"from", "to", "duration"} <= set(found):
            raise InputError(
                f"{self._place(header)}: a list of set-ups has one column each for from, to, duration and"
                f" perhaps machine, and these are {listed(list(titles.values()))}; leave one out with"
                f" {flag('ignore', 'TITLE')}"
            )
        if remarks:
            self._note(ignored("column", remarks))
        return {str(field): at for at, field in fields.items()}

    def _matrix_cells(self, header: Line, body: list[Line], side: int) -> list[tuple[Line, int]]:
        """The line and position of each cell that gives a set-up."""
        titles = header.texts()
        columns = [at for at in range(side + 1, len(titles)) if not _is_remark(titles[at])]
        if remarks := list(filter(_is_remark, titles[side + 1 :])):
            self._note(ignored("column", remarks))
        cells = [(line, at) for line in body for at in columns if not is_blank(line.at(at))]
        filled_rows, families = {line.number for line, _ in cells}, set(map(plain_name, titles)) - {""}
        for line in body:
            if line.number not in filled_rows and plain_name(label(line.at(side))) not in families:
                raise InputError(f"{self._place(line)} is no row of the matrix; remove it")
        return cells

    def _left_of_matrix(self, header: Line, body: list[Line], side: int) -> int:
        """The position of the machines, or −1."""
        machine_at = next((at for at in range(side) if _list_field(label(header.at(at))) == "machine"), -1)
        for line, at in ((line, at) for line in body for at in range(side) if at != machine_at):
            if not is_blank(line.at(at)) and not _side(label(line.at(at))):
                raise self._column([(line, at)]).error(
                    0, "stands left of the matrix; title its column machine"
                )
        return machine_at

    def _is_turned(self, top: int, side: int) -> bool:
        """Whether the corner reads "to \\ from", or "from" stands above the columns."""
        corner = [*filter(None, map(_side, words_of(label(self._lines[top].at(side)))))]
        above = self._lines[top - 1].texts()[side + 1 :] if top else []
        is_turned = corner == ["to", "from"] or "from" in map(_side, above)
        if is_turned:
            self._note("the set-ups were read as from the family of each column to that of each row")
        elif corner[:1] != ["from"]:
            self._note("the set-ups were read as from the family of each row to that of each column")
        return is_turned

    def _unit(self, top: int, position: int, usual: str | None) -> str | None:
        """From this cell of the header, or from a title above it such as "Changeovers in minutes"."""
        texts = (text for line in self._lines[:top] for text in line.texts())
        units = (read_title(text).unit if Hints(text).is_setup else read_unit(text) for text in texts)
        return read_title(label(self._lines[top].at(position))).unit or next(filter(None, units), usual)

    def _column(
        self, cells: Sequence[tuple[Line, int]], header: Line | None = None, unit: str | None = None
    ) -> Column:
        def place(row: int) -> str:
            line, at = cells[row]
            title = label(header.at(at)) if header else ""
            return f"{self._place(line)}, column {quoted(title) if title else at + 1}"

        return Column([line.at(at) for line, at in cells], place, unit)

    def _place(self, line: Line) -> str:
        return f"{self._origin}, {self._grid.row_noun} {line.number}"


def _is_remark(title: str) -> bool:
    return key(title) in _REMARKS


def _list_field(text: str) -> str | None:
    title, hints = read_title(text), Hints(text)
    if side := _side(text):
        return side
    if title.field == "machine" or (hints.is_resource and not hints.is_timely):
        return "machine"
    if _is_remark(text) or key(text) in ("id", "no", "#") or hints.is_record(has_dates=False):
        return "remark"
    return "duration" if title.gives_duration or hints.is_setup else None
