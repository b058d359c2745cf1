"""Tables in xlsx workbooks. Each sheet that holds a table of jobs is an instance."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from instances.errors import InputError, errors_in, quoted
from instances.formats.notes import Note, ignored, listed
from instances.formats.options import ReadOptions, flag
from instances.formats.source import Entry
from instances.formats.tables.archive import Archive
from instances.formats.tables.body import Row
from instances.formats.tables.contents import indent_of, is_value
from instances.formats.tables.grid import Grid, find_header, read_table
from instances.formats.tables.markup import Faults
from instances.formats.tables.problems import build_table
from instances.formats.tables.reshaping import jobs_across, reshaped
from instances.formats.tables.routes import paired_steps
from instances.formats.tables.sheets import joined, shop_sheets
from instances.formats.tables.titles import key
from instances.formats.values.column import is_blank
from instances.model.problems import Problem

_CONSTRAINT_SHEETS = {
    "setup|changeover": "set-up times on a sheet are not supported",
    "^(links|lags|precedences|dependencies)$": "links go in a column",
    "^assignment": "resources go in a column titled Resource Names",
}


class Sheet(NamedTuple):
    grid: Grid
    hidden_rows: list[int]


def entries(data: bytes, options: ReadOptions, note: Note) -> Iterator[Entry]:
    with _damage_reported():
        archive = Archive(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [name for name in _sheet_names(book, options.sheet) if not options.ignores(name)]
        sheets = {name: _sheet(archive, book, name) for name in names}
        grids = {name: sheet.grid for name, sheet in sheets.items()}
        pair = shop_sheets(grids, options)
        tables = list(pair or ()) or [name for name in names if _holds_jobs(grids[name], options)]
    tables = tables or names[:1]
    if others := [name for name in names if name not in tables and any(grids[name].rows())]:
        for name in others:
            _refuse_constraints(name, grids[name], options, beside_shop=pair is not None)
        note(f"{ignored('sheet', others)}, with no column of durations")
    if pair:
        yield Entry(None, partial(_build_shop, *pair, sheets, options, note))
    for name in () if pair else tables:
        yield Entry(name if len(tables) > 1 else None, partial(_build, name, sheets[name], options, note))


def _holds_jobs(grid: Grid, options: ReadOptions) -> bool:
    header = find_header(jobs_across(grid, options) or grid, options)
    return header is not None and (
        "duration" in header.fields or bool(paired_steps(header.titles) or options.layout)
    )


def _refuse_constraints(name: str, grid: Grid, options: ReadOptions, beside_shop: bool) -> None:
    causes = [cause for pattern, cause in _CONSTRAINT_SHEETS.items() if re.search(pattern, key(name))]
    header = find_header(grid, options)
    if beside_shop and header and header.fields & {"release", "tail", "due", "deadline"}:
        causes.append("its times must stand in one table with the operations")
    if causes and not all(is_blank(cell) or not is_value(cell) for _, cells in grid.rows() for cell in cells):
        raise InputError(
            f"the sheet {quoted(name)} would be ignored, but {causes[0]};"
            f" to solve without it, give {flag('ignore', quoted(name))}"
        )


def _build_shop(
    machines: str, times: str, sheets: dict[str, Sheet], options: ReadOptions, note: Note
) -> Problem:
    note(
        f"the sheets {quoted(machines)} and {quoted(times)} were read as the machines and times of a job shop"
    )
    with errors_in(f"sheets {quoted(machines)} and {quoted(times)}"):
        grid = joined(sheets[machines].grid, sheets[times].grid, times)
        _note_hidden(sheets[times], grid, note)
        return build_table(read_table(grid, options, note), options, note)


def _build(name: str, sheet: Sheet, options: ReadOptions, note: Note) -> Problem:
    def remark(sentence: str) -> None:
        note(f"sheet {quoted(name)}: {sentence}")

    with errors_in(f"sheet {quoted(name)}"):
        _note_hidden(sheet, sheet.grid, remark)
        return build_table(
            read_table(reshaped(sheet.grid, options, remark), options, remark), options, remark
        )


def _note_hidden(sheet: Sheet, grid: Grid, note: Note) -> None:
    hidden = set(sheet.hidden_rows)
    if hidden and (
        rows := sorted({row for row, cells in grid.rows() if row in hidden and any(map(is_value, cells))})
    ):
        more = f" and {len(rows) - 1:,} more are" if rows[1:] else " is"
        note(
            f"row {rows[0]}{more} hidden, but hidden rows count like any other; delete them to leave them out"
        )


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


def _sheet(archive: Archive, book: CalamineWorkbook, name: str) -> Sheet:
    markup, sheet = archive.inspect(name), book.get_sheet_by_name(name)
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
