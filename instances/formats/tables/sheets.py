"""A shop on two sheets of one shape, of machines and of times, as a grid with a row for each operation."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from instances.errors import InputError, quoted
from instances.formats.options import ReadOptions
from instances.formats.tables.body import Row
from instances.formats.tables.contents import is_value
from instances.formats.tables.grid import Grid, HeaderRow, find_header
from instances.formats.tables.titles import key, read_title
from instances.formats.values.column import is_blank
from instances.formats.values.labels import label

_TIMES = r"time|duration|processing|zeit|dauer"
_MACHINES = r"machine|maschine|rout|sequence"
_MACHINE_TITLE, _JOB_TITLE = r"(?:m|mc|machine)(\d+)", r"(j|job)\d+"


class Matrix(NamedTuple):
    """A sheet's rows, without the empty rows and the empty columns to their left."""

    numbers: list[int]
    rows: list[list[Any]]


def shop_sheets(grids: Mapping[str, Grid], options: ReadOptions) -> tuple[str, str] | None:
    """The names of the sheet of machines and of the sheet of times, if the workbook has such a pair."""
    times = [name for name in grids if re.search(_TIMES, key(name))]
    machines = [name for name in grids if re.search(_MACHINES, key(name)) and name not in times]
    if len(times) != 1 or len(machines) != 1:
        return None
    headers = (find_header(grid, options) for grid in grids.values())
    return None if any(header and header.is_convincing for header in headers) else (machines[0], times[0])


def joined(machines: Grid, times: Grid, times_name: str) -> Grid:
    """Rows are numbered as on the sheet of times."""
    routes, lengths = _matrix(machines), _matrix(times)
    if len(routes.rows) != len(lengths.rows) or not routes.rows:
        raise InputError("the sheets of machines and of times must have the same number of rows")
    has_titles = _are_labels(routes.rows[0][1:], lengths.rows[0][1:])
    columns = ([row[0] for row in matrix.rows[has_titles:]] for matrix in (routes, lengths))
    has_names = _are_labels(*columns)
    steps, titles = (matrix.rows[0][has_names:] * has_titles for matrix in (routes, lengths))
    by_machine = _machine_columns(steps, titles, [row[has_names:] for row in routes.rows[has_titles:]])
    route_of = _by_job(routes, has_titles, has_names)
    unit = read_title(times_name).unit
    header = ["job", "machine", f"duration ({unit})" if unit else "duration"]

    def rows() -> Iterator[Row]:
        yield 0, header
        for job, (number, durations) in _by_job(lengths, has_titles, has_names).items():
            if job not in route_of:
                raise InputError(f"row {number}: the job {quoted(job)} is not on the sheet of machines")
            route = route_of[job][1]
            if by_machine:
                durations = [
                    "" if is_blank(machine) else durations[by_machine[_machine_key(machine)]]
                    for machine in route
                ]
            pairs = zip([*route, *[""] * len(durations)], [*durations, *[""] * len(route)], strict=True)
            yield from ((number, [job, *pair]) for pair in pairs if not all(map(is_blank, pair)))

    return Grid(rows, "row", header=HeaderRow(0, header, {"duration", "machine"}))


def _matrix(grid: Grid) -> Matrix:
    """A title above the table is left out, and a table with a column for each job is turned."""
    rows = [(number, list(cells)) for number, cells in grid.rows() if not all(map(is_blank, cells))]
    while (
        len(rows) > 1
        and sum(not is_blank(cell) for cell in rows[0][1]) == 1
        and not any(map(is_value, rows[0][1]))
    ):
        del rows[0]
    left = min(
        (next(at for at, cell in enumerate(cells) if not is_blank(cell)) for _, cells in rows), default=0
    )
    cells = [row[left:] for _, row in rows]
    if (
        cells
        and cells[0][1:]
        and all(re.fullmatch(_JOB_TITLE, key(title)) for title in cells[0][1:] if title != "")
    ):
        turned = [list(column) for column in zip(*cells, strict=True) if not all(map(is_blank, column))]
        return Matrix([rows[0][0]] * len(turned), turned)
    return Matrix([number for number, _ in rows], cells)


def _are_labels(of_machines: Sequence[Any], of_times: Sequence[Any]) -> bool:
    """Labels are no durations, or else they count up alike on both sheets."""
    labels = [label(cell) for cell in of_times if not is_blank(cell)]
    if not all(map(is_value, labels)):
        return True
    is_count = all(each.isdecimal() for each in labels) and sorted(set(map(int, labels))) == list(
        map(int, labels)
    )
    return is_count and labels == [label(cell) for cell in of_machines if not is_blank(cell)]


def _by_job(matrix: Matrix, has_titles: bool, has_names: bool) -> dict[str, Row]:
    jobs: dict[str, Row] = {}
    for number, cells in list(zip(*matrix, strict=True))[has_titles:]:
        job = label(cells[0]).strip() if has_names else str(len(jobs) + 1)
        if jobs.setdefault(job, (number, cells[has_names:]))[1] != cells[has_names:] or not job:
            raise InputError(f"row {number}: each job must have a name of its own")
    return jobs


def _machine_key(name: object) -> str:
    match = re.fullmatch(_MACHINE_TITLE, key(label(name)))
    return match[1] if match else key(label(name))


def _machine_columns(steps: list[Any], titles: list[Any], routes: list[list[Any]]) -> dict[str, int]:
    """Each machine's column, if the times stand under their machines and not in the order of the steps."""
    columns = {_machine_key(title): at for at, title in enumerate(titles) if not is_blank(title)}
    if not titles or all(map(is_value, filter(None, titles))):
        return {}
    used = {_machine_key(cell) for route in routes for cell in route if not is_blank(cell)}
    if not used <= columns.keys() and not all(
        re.fullmatch(_MACHINE_TITLE, key(title)) for title in titles if title
    ):
        return {}
    if used <= columns.keys() and list(map(key, steps)) != list(map(key, titles)):
        return columns
    raise InputError(
        "the columns are titled as machines, so it is unclear whether times go by machine or by step;"
        " title the steps O1, O2 and so on, and the machines as the routes call them"
    )
