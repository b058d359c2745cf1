"""Tables in xlsx workbooks. Each sheet that holds a table of jobs is an instance."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from instances.errors import InputError, errors_in, quoted
from instances.formats.notes import Note, listed
from instances.formats.options import ReadOptions
from instances.formats.source import Entry
from instances.formats.tables.archive import Archive, Faults
from instances.formats.tables.rows import Grid, Row, find_header, read_table
from instances.formats.tables.table import build_table
from instances.model.problems import Problem


def entries(data: bytes, options: ReadOptions, note: Note) -> Iterator[Entry]:
    with _damage_reported():
        archive = Archive(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        grids = {name: _grid(archive, book, name) for name in _sheet_names(book, options.sheet)}
        tables = [name for name, grid in grids.items() if find_header(grid, options).has_duration]
    tables = tables or list(grids)[:1]
    if others := [name for name in grids if name not in tables and any(grids[name].rows())]:
        note(f"ignored the sheet{'s' * (len(others) > 1)} {listed(others)}, with no column of durations")
    for name in tables:
        yield Entry(name if len(tables) > 1 else None, partial(_build, name, grids[name], options, note))


def _build(sheet: str, grid: Grid, options: ReadOptions, note: Note) -> Problem:
    def remark(sentence: str) -> None:
        note(f"sheet {quoted(sheet)}: {sentence}")

    with errors_in(f"sheet {quoted(sheet)}"):
        return build_table(read_table(grid, options, remark), options, remark)


@contextmanager
def _damage_reported() -> Iterator[None]:
    """The libraries raise errors of many kinds on a damaged file, and calamine's panics are no Exceptions."""
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        raise InputError(f"the file is damaged, or no xlsx workbook ({quoted(error)})") from None


def _sheet_names(book: CalamineWorkbook, wanted: str | None) -> list[str]:
    """The visible sheets; or the one that is wanted, by its name or by its number from 1."""
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if wanted is None:
        return [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    names = [sheet.name for sheet in sheets]
    found = [name for name in names if name.casefold() == str(wanted).casefold()]
    found += [name for number, name in enumerate(names, 1) if str(number) == str(wanted)]
    if not found:
        raise InputError(f"there is no sheet {quoted(wanted)}; the workbook has {listed(names)}")
    return found[:1]


def _grid(archive: Archive, book: CalamineWorkbook, name: str) -> Grid:
    faults = archive.inspect(name)
    return Grid(partial(_rows, book.get_sheet_by_name(name), faults), "row", point_is_usual=True)


def _rows(sheet: CalamineSheet, faults: Faults) -> Iterator[Row]:
    """Cells merged down a column all take their value, and faulty cells show as such, never as empty."""
    if sheet.start is None:
        return
    left = sheet.start[1]
    merges = {
        (top, column): bottom for (top, column), (bottom, _) in sheet.merged_cell_ranges or () if bottom > top
    }
    tops = {top for top, _ in merges}
    carried: dict[int, tuple[int, Any]] = {}
    with _damage_reported():
        for row, cells in enumerate(sheet.iter_rows()):
            for column, fault in faults.get(row, {}).items():
                if 0 <= column - left < len(cells):
                    cells[column - left] = fault
            if carried or row in tops:
                carried = {at: merge for at, merge in carried.items() if merge[0] >= row}
                carried |= {
                    at: (merges[row, at + left], cell)
                    for at, cell in enumerate(cells)
                    if (row, at + left) in merges
                }
                cells = [carried[at][1] if at in carried else cell for at, cell in enumerate(cells)]
            yield row + 1, cells
