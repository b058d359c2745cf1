"""Tables in xlsx workbooks. Each sheet that holds a table of jobs is an instance."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from instances.errors import InputError, errors_in, quoted
from instances.formats.notes import Note, ignored, listed
from instances.formats.options import ReadOptions
from instances.formats.source import Entry
from instances.formats.tables.archive import Archive, Faults
from instances.formats.tables.body import Row
from instances.formats.tables.grid import Grid, find_header, read_table
from instances.formats.tables.table import build_table
from instances.model.problems import Problem


def entries(data: bytes, options: ReadOptions, note: Note) -> Iterator[Entry]:
    with _damage_reported():
        archive = Archive(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        grids = {name: _grid(archive, book, name) for name in _sheet_names(book, options.sheet)}
        tables = [name for name, grid in grids.items() if _holds_jobs(grid, options)]
    tables = tables or list(grids)[:1]
    if others := [name for name in grids if name not in tables and any(grids[name].rows())]:
        note(f"{ignored('sheet', others)}, with no column of durations")
    for name in tables:
        yield Entry(name if len(tables) > 1 else None, partial(_build, name, grids[name], options, note))


def _holds_jobs(grid: Grid, options: ReadOptions) -> bool:
    header = find_header(grid, options)
    return header is not None and "duration" in header.fields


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
    except (InputError, MemoryError, KeyboardInterrupt, GeneratorExit):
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
    return Grid(partial(_rows, book.get_sheet_by_name(name), faults), "row")


def _rows(sheet: CalamineSheet, faults: Faults) -> Iterator[Row]:
    """A faulty cell shows its error, and cells that are merged down a column all take their value."""
    if sheet.start is None:
        return
    left, merges = sheet.start[1], _merges(sheet)
    open_merges: dict[int, int] = {}
    above: list[Any] = []
    with _damage_reported():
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
