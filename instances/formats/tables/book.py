"""The sheets of an xlsx workbook, as grids."""

import io
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from instances.errors import InputError, errors_in, quoted
from instances.formats.messages import listed
from instances.formats.tables.archive import Archive, Faults
from instances.formats.tables.contents import indent_of
from instances.formats.tables.grid import Grid, Row
from instances.formats.tables.sheet_titles import retitled


class Sheet(NamedTuple):
    grid: Grid
    hidden_rows: list[int]


class Book:
    """Use it under `damage_reported`."""

    def __init__(self, data: bytes) -> None:
        self._archive, self._book = Archive(data), CalamineWorkbook.from_filelike(io.BytesIO(data))
        self._sheets: dict[str, Sheet] = {}

    def names(self, wanted: str | None = None) -> list[str]:
        """The visible sheets; or the one that is wanted, by its name or by its number from 1."""
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        if wanted is None:
            return [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        names = [sheet.name for sheet in sheets]
        found = [name for name in names if name.casefold() == str(wanted).casefold()]
        found += [name for number, name in enumerate(names, 1) if str(number) == str(wanted)]
        if not found:
            raise InputError(f"there is no sheet {quoted(wanted)}; the workbook has {listed(names)}")
        return found[:1]

    def retitle(self, wanted: str, chosen: Mapping[str, str]) -> str:
        """Gives a sheet's columns these fields as titles. Returns the sheet's name."""
        [name] = self.names(wanted)
        with errors_in(f"sheet {quoted(name)}"):
            if name not in self.names():
                raise InputError("it is hidden, and so is not read")
            self._sheets[name] = self[name]._replace(grid=retitled(self[name].grid, chosen))
        return name

    def __getitem__(self, name: str) -> Sheet:
        if name not in self._sheets:
            self._sheets[name] = _sheet(self._archive, self._book, name)
        return self._sheets[name]


@contextmanager
def damage_reported() -> Iterator[None]:
    """The libraries raise errors of many kinds on a damaged file, and calamine's panics are no Exceptions."""
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException as error:
        raise InputError(f"the file is damaged, or no xlsx workbook ({quoted(error)})") from None


def _sheet(archive: Archive, book: CalamineWorkbook, name: str) -> Sheet:
    markup, sheet = archive.inspect(name), book.get_sheet_by_name(name, load_merged_cells=True)
    rows = partial(_rows, sheet, markup.faults())

    def indents(position: int) -> dict[int, int]:
        styled = markup.indents(position + (sheet.start or (0, 0))[1])
        return {row: indent_of(str(cells[position])) + styled.get(row, 0) for row, cells in rows()}

    return Sheet(Grid(rows, "row", indents=indents), markup.hidden_rows())


def _rows(sheet: CalamineSheet, faults: Faults) -> Iterator[Row]:
    """A faulty cell shows its error, and cells that are merged down a column all take their value."""
    if sheet.start is None:
        return
    left, merges = sheet.start[1], _merges(sheet)
    open_merges: dict[int, int] = {}
    above: list[Any] = []
    with damage_reported():
        for row, cells in enumerate(sheet.iter_rows()):
            if open_merges:
                open_merges = {column: bottom for column, bottom in open_merges.items() if bottom >= row}
            for column in open_merges.keys() | faults.get(row, {}).keys():
                if 0 <= (at := column - left) < len(cells):
                    cells[at] = above[at] if column in open_merges else faults[row][column]
            open_merges |= merges.get(row, {})
            yield row + 1, (above := cells)


def _merges(sheet: CalamineSheet) -> dict[int, dict[int, int]]:
    """By the row and column where merged cells begin: the row where they end."""
    merges: dict[int, dict[int, int]] = {}
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        merges.setdefault(top, {})[column] = bottom
    return merges
