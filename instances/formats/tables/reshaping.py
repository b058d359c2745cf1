"""Layouts from courses and spreadsheets, each made into a grid with a header and a row for each job or
operation. A reshaping gives None for a grid that is not in its layout."""

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any

from instances.errors import InputError
from instances.formats.messages import Note
from instances.formats.options import ReadOptions, flag
from instances.formats.tables.contents import filled, first_filled, is_value
from instances.formats.tables.grid import Grid, HeaderRow, Row, find_header
from instances.formats.tables.hints import Hints
from instances.formats.tables.route_rows import a_row_an_operation
from instances.formats.tables.titles import pattern_of, read_title
from instances.formats.values.labels import key, label, positions

_MOST_FIELD_ROWS = 50
_SYMBOLS = {*"ijrpqdewm#"}
_JUDGED = 50
"""So many cells of a row tell what it holds."""
_CORNERS = ("", "jobs", "tasks", "orders", "activities")
"""Titles over a row of names."""


def reshaped(grid: Grid, options: ReadOptions, note: Note) -> Grid:
    grid = upright(grid, options)
    if not grid.header.titles:
        return grid
    return _headless(grid, options, note) or a_row_an_operation(grid, options, note) or grid


def upright(grid: Grid, options: ReadOptions) -> Grid:
    """With its jobs going down, and its header found."""
    grid = jobs_across(grid, options) or grid
    return grid._replace(header=find_header(grid, options))


def jobs_across(grid: Grid, options: ReadOptions) -> Grid | None:
    """Fields go down the first column, and each further column is a job."""
    top = [cells for _, cells in grid.top() if len(filled(cells[:_JUDGED])) > 1]
    if not 0 < len(top) <= _MOST_FIELD_ROWS:
        return None
    left = min(map(first_filled, top))
    down = [cells[left] for cells in top]
    has_machines = bool(options.layout) and _are_machines(down, top[0][left + 1 :])
    titles = [key(cells[left]) for cells in top if _gives_durations(cells[left : left + _JUDGED], options)]
    if not (titles or has_machines):
        return None
    header = find_header(grid, options)
    if header.is_convincing and max(map(len, header.titles[1:])) > 1:
        return None
    if titles == ["p"] and not has_machines and not _is_symbol_p(header, down):
        return None
    fields = [cells[left:] for _, cells in grid.rows() if filled(cells[left + 1 :])]
    corner = key(fields[0][0])
    if corner in _CORNERS or has_machines or (options.layout and corner.startswith("machine")):
        fields[0] = ["job", *fields[0][1:]]
    rows = list(enumerate(zip_longest(*fields, fillvalue=""), left + 1))
    return Grid(rows.__iter__, "column", grid.point_is_usual, column_noun="row")


def _are_machines(first_column: list[Any], first_row: Sequence[Any]) -> bool:
    """Whether the corner or the rows are titled as machines or times, or else the columns as jobs."""
    corner, *down = (Hints(str(title)) for title in first_column)
    across = [str(title) for title in filled(first_row)]
    patterns = set(map(pattern_of, across))
    if len(down) < 2 or any(Hints(title).is_timely or Hints(title).is_resource for title in across):
        return False
    is_stage = (corner.is_resource or key(first_column[0]) in ("stage", "process")) and "m#" not in patterns
    are_jobs = patterns <= {"job #", "job#", "j#"}
    return is_stage or are_jobs or all(each.is_timely or each.is_resource for each in down)


def _gives_durations(cells: Sequence[Any], options: ReadOptions) -> bool:
    """Whether a row is a title of durations, or under `--layout` a machine's, and then mostly numbers."""
    title = str(cells[0]).strip()
    is_machine = options.layout and re.fullmatch(r"(m|machine) ?#", pattern_of(title))
    is_chosen = key(title) == key(options.column.get("duration") or "p")
    if not (is_machine or is_chosen or read_title(title).gives_duration):
        return False
    values = list(map(is_value, filled(cells[1:])))
    return 2 * sum(values) > len(values)


def _is_symbol_p(header: HeaderRow, first_column: list[Any]) -> bool:
    """A row that begins with P may be a job's. Among jobs across, A to P may likewise pass for a header."""
    is_header = header.is_convincing and [*map(key, header.titles[1:4])] != ["a", "b", "c"]
    return not is_header and all(len(cell) != 1 or cell in _SYMBOLS for cell in map(key, first_column))


def _headless(grid: Grid, options: ReadOptions, note: Note) -> Grid | None:
    """With no header, the user chooses columns by their numbers, or else their cells must tell."""
    if not grid.header.is_missing or options.layout:
        return None
    top = [row for row in grid.top() if not _is_remark(row[1])]
    jobs = top[next((at for at, (_, cells) in enumerate(top) if len(filled(cells)) > 1), 0) :]
    if not jobs or not any(map(is_value, jobs[0][1])):
        return None
    first, columns = jobs[0][0], list(zip_longest(*(cells for _, cells in jobs), fillvalue=""))
    if "duration" in options.column:
        titles = [f"#{number}" for number in positions(len(columns))]
    elif titles := _guessed_titles(columns):
        note(f"there is no header, so the columns were read as {', '.join(filter(None, titles))}")
    else:
        raise InputError(
            f"there is no header, and {grid.row_noun} {first} holds a job; add a header, or choose columns by"
            f" their numbers, as in {flag('column', 'name=1 --column duration=2')}"
        )

    def rows() -> Iterator[Row]:
        return ((number, [*cells, *[""] * (len(columns) - len(cells))]) for number, cells in grid.rows())

    return grid._replace(rows=rows, header=HeaderRow(first - 1, titles, {"duration"}))


def _is_remark(cells: Sequence[Any]) -> bool:
    return str(next(iter(filled(cells)), "#")).startswith("#") and not any(map(is_value, cells))


def _guessed_titles(columns: Sequence[Sequence[Any]]) -> list[str]:
    """The first column may name the jobs, one other hold numbers, and one more list those names."""
    first = next(cells for cells in columns if filled(cells))
    names = {label(cell).strip().casefold() for cell in first if not is_value(cell)}

    def lists_names(cell: Any) -> bool:
        items = (item.strip().casefold() for item in re.split("[,;]", label(cell)))
        return all(item in names or names.issuperset(item.split()) for item in items)

    def title(cells: Sequence[Any]) -> str:
        if cells is first and len(names) == len(first):
            return "name"
        if all(map(is_value, filled(cells))):
            return "duration" if filled(cells) else ""
        return "predecessors" if cells is not first and all(map(lists_names, filled(cells))) else "?"

    titles = list(map(title, columns))
    is_plain = (
        "?" not in titles
        and names.isdisjoint(("machines", "capacity", "jobs"))
        and titles.count("duration") == 1
        and titles.count("predecessors") < 2
    )
    return titles if is_plain else []
