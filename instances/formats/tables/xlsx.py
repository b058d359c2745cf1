"""Tables in xlsx workbooks. Each sheet that holds a table of jobs is an instance."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from functools import cache, partial

import attrs

from instances.errors import InputError, errors_in, quoted
from instances.formats.building.task_links import LinkTable
from instances.formats.messages import Note, ignored, listed, noting_in, with_left_out
from instances.formats.options import ReadOptions, flag, without
from instances.formats.source import Entry
from instances.formats.tables.body import read_table
from instances.formats.tables.book import Book, Sheet, damage_reported
from instances.formats.tables.companions import links_on, refuse_bearing, unread_closures
from instances.formats.tables.contents import is_value
from instances.formats.tables.grid import Grid, find_header
from instances.formats.tables.hints import Hints
from instances.formats.tables.listings import MACHINES, RESOURCES, SHEET_FIELDS, SHIFTS, Listing, listing_on
from instances.formats.tables.paired_sheets import joined, shop_sheets
from instances.formats.tables.plant_sheets import PlantSheets
from instances.formats.tables.reshaping import reshaped, upright
from instances.formats.tables.route_rows import paired_steps
from instances.formats.tables.setup_grids import has_shape_of_setups, read_setups
from instances.formats.tables.sheet_titles import sheet_choices
from instances.formats.tables.table_problems import build_table
from instances.formats.tables.titles import read_title
from instances.formats.values.column import is_blank
from instances.formats.values.labels import key
from instances.model.problems import Problem

_HOLDS_JOBS = "it holds the jobs, whose columns are chosen with no sheet, as in --column FIELD=TITLE"


def entries(data: bytes, options: ReadOptions, note: Note) -> Iterator[Entry]:
    options, choices = sheet_choices(options)
    with damage_reported():
        book = Book(data)
        retitled = [book.retitle(sheet, chosen) for sheet, chosen in choices.items()]
        grids = _grids(book, book.names(options.sheet), options)
        setups = _setup_grids(book, options, besides=grids if options.sheet else ())
        setups = setups if grids.keys() - setups.keys() else {}
        grids = {name: grid for name, grid in grids.items() if name not in setups}
        options = _with_own_setups(setups, options, note)
        pair = shop_sheets(grids, options)
        chosen = pair or (grids if options.sheet else ())
        listings = _listings(book, [*setups, *chosen], options) if len(book.names()) > 1 else {}
        with_jobs = [name for name in grids if _holds_jobs(grids[name], options)]
        tables = pair or [name for name in with_jobs if name not in listings] or with_jobs or list(grids)[:1]
        rest = [name for name in book.names() if name not in (*tables, *setups)]
        others = {name: grid for name, grid in _grids(book, rest, options).items() if any(grid.rows())}
        links = _take_links(others, options, note) if len(tables) == 1 else None
    for name in (name for name in retitled if name in tables or (name in others and name not in listings)):
        raise InputError(f"sheet {quoted(name)}: {_HOLDS_JOBS if name in tables else SHEET_FIELDS}")
    doubts = {name: each.doubt for name, each in listings.items() if each.doubt and name in others}
    note_once = cache(note)

    def checked(build: Callable[[PlantSheets], Problem]) -> Problem:
        sheets = PlantSheets([listings[name] for name in others if name in listings], options, note_once)
        with _told_of([listings[name] for name in doubts]):
            problem = build(sheets)
        unread = {name: grid for name, grid in others.items() if name not in sheets.read}
        if sheets.assumes_hours:
            _refuse_shifts([name for name in unread if name in doubts or name not in listings], doubts)
        if unread and not options.sheet:
            if pair:
                _refuse_times(unread, options)
            refuse_bearing(unread, doubts, problem, options, sheets.centre_names)
            note_once(f"{ignored('sheet', list(unread))}, with no column of durations")
            for advice in unread_closures(unread, options):
                note_once(advice)
        return with_left_out(
            problem, "sheet", [name for name in rest if name in unread or options.ignores(name)]
        )

    if pair:
        yield Entry(None, partial(checked, partial(_build_shop, *pair, book, options, note)))
    for name in () if pair else tables:
        build = partial(_build, name, book[name], links, options, note)
        yield Entry(name if len(tables) > 1 else None, partial(checked, build))


def _listings(book: Book, besides: Collection[str], options: ReadOptions) -> dict[str, Listing]:
    """The sheets of machines, resources and downtime."""
    grids = _grids(book, [name for name in book.names() if name not in besides], options)
    return {name: listing for name, grid in grids.items() if (listing := listing_on(name, grid, options))}


@contextmanager
def _told_of(unread: list[Listing]) -> Iterator[None]:
    """An error that asks for a capacity says why the sheet of resources did not give it. Any error may
    come of a sheet of machines or shifts that is missing."""
    try:
        yield
    except InputError as error:
        shapes = [MACHINES, SHIFTS, *[RESOURCES] * ("--capacity" in str(error))]
        for each in (each for each in unread if each.shape in shapes):
            raise InputError(f"{error}; the sheet {quoted(each.sheet)} was not read: {each.doubt}") from None
        raise


def _grids(book: Book, names: Iterable[str], options: ReadOptions) -> dict[str, Grid]:
    return {name: book[name].grid for name in names if not options.ignores(name)}


def _take_links(others: dict[str, Grid], options: ReadOptions, note: Note) -> LinkTable | None:
    """From the first of the other sheets that lists links, which then is no longer among them."""
    for name in others:
        if links := links_on(name, others[name], options):
            note(f"the sheet {quoted(name)} gives the links; {without(name)}")
            del others[name]
            return links
    return None


def setup_sheet(data: bytes, options: ReadOptions) -> tuple[Grid, str | None]:
    """Of a workbook that is given for its set-ups: their sheet, and any unit that its name gives."""
    with damage_reported():
        book = Book(data)
        grids = _setup_grids(book, options) or _grids(book, book.names(), options)
        name = _only_setup_sheet([name for name in grids if any(grids[name].rows())])
    return grids[name], read_title(name).unit


def _setup_grids(book: Book, options: ReadOptions, besides: Collection[str] = ()) -> dict[str, Grid]:
    """The sheets that are named for set-ups, unless they hold jobs or only text."""
    names = [name for name in book.names() if Hints(name).is_setup and name not in besides]
    return {
        name: grid
        for name, grid in _grids(book, names, options).items()
        if _has_values(grid) and (has_shape_of_setups(grid) or not _holds_jobs(grid, ReadOptions()))
    }


def _only_setup_sheet(names: list[str]) -> str:
    if len(names) > 1:
        raise InputError(
            f"the sheets {listed(names)} could each hold the set-up times; put them on one sheet, with a"
            f" column for the machine, or leave one out with {flag('ignore', 'SHEET')}"
        )
    if not names:
        raise InputError("no sheet holds set-up times")
    return names[0]


def _with_own_setups(grids: dict[str, Grid], options: ReadOptions, note: Note) -> ReadOptions:
    if not grids:
        return options
    if options.setups:
        note(f"{ignored('sheet', list(grids))}, since other set-ups were given")
        return options
    name = _only_setup_sheet(list(grids))
    origin, way_out = f"sheet {quoted(name)}", without(name)
    try:
        setups = read_setups(grids[name], origin, options, note, read_title(name).unit)
    except InputError as error:
        raise InputError(f"{error}; {way_out}") from None
    note(f"the {origin} gives the set-up times; {way_out}")
    return attrs.evolve(options, setups=setups)


def _has_values(grid: Grid) -> bool:
    return any(is_value(cell) and not is_blank(cell) for _, cells in grid.rows() for cell in cells)


def _holds_jobs(grid: Grid, options: ReadOptions) -> bool:
    header = upright(grid, options).header
    has_layout = bool(header.titles and options.layout)
    return "duration" in header.fields or has_layout or bool(paired_steps(header.titles))


def _refuse_times(grids: dict[str, Grid], options: ReadOptions) -> None:
    """For the sheets beside those of a shop's machines and times."""
    for name, grid in grids.items():
        if find_header(grid, options).fields & {"release", "tail", "due", "deadline"} and _has_values(grid):
            cause = "its times must stand in one table with the operations"
            raise InputError(f"the sheet {quoted(name)} would be ignored, but {cause}; {without(name)}")


def _refuse_shifts(unread: list[str], doubts: dict[str, str]) -> None:
    """A shift was taken for the plant's hours, and such a sheet may give it others."""
    for name in (name for name in unread if re.search(SHIFTS.sheets, key(name))):
        cause = doubts.get(name, "shifts go under the titles Shift and Hours")
        raise InputError(f"the sheet {quoted(name)} would be ignored, but {cause}; {without(name)}")


def _build_shop(
    machines: str, times: str, book: Book, options: ReadOptions, note: Note, sheets: PlantSheets
) -> Problem:
    note(
        f"the sheets {quoted(machines)} and {quoted(times)} were read as the machines and times of a job shop"
    )
    with errors_in(f"sheets {quoted(machines)} and {quoted(times)}"):
        grid = joined(book[machines].grid, book[times].grid, times)
        _note_hidden(book[times], grid, note)
        return build_table(read_table(grid, options, note), options, note, sheets=sheets)


def _build(
    name: str, sheet: Sheet, links: LinkTable | None, options: ReadOptions, note: Note, sheets: PlantSheets
) -> Problem:
    remark = noting_in(f"sheet {quoted(name)}", note)
    with errors_in(f"sheet {quoted(name)}"):
        _note_hidden(sheet, sheet.grid, remark)
        table = read_table(reshaped(sheet.grid, options, remark), options, remark, links is not None)
        return build_table(table, options, remark, links, sheets)


def _note_hidden(sheet: Sheet, grid: Grid, note: Note) -> None:
    hidden = set(sheet.hidden_rows)
    rows = grid.rows() if hidden else ()
    if found := sorted({row for row, cells in rows if row in hidden and any(map(is_value, cells))}):
        subject = f"row {found[0]}" + (f" and {len(found) - 1:,} more are" if found[1:] else " is")
        note(f"{subject} hidden, but hidden rows count like any other; delete them to leave them out")
