"""A shop on two sheets of one shape, of machines and of times, as a grid with a row for each operation."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import dropwhile, zip_longest
from typing import Any

from instances.errors import InputError, quoted
from instances.formats.options import ReadOptions
from instances.formats.tables.contents import filled, first_filled, is_value
from instances.formats.tables.grid import Grid, HeaderRow, Row, find_header
from instances.formats.tables.hints import Hints
from instances.formats.tables.route_rows import duration_title
from instances.formats.tables.titles import pattern_of, read_title
from instances.formats.values.labels import key, label

_TIMES = r"time|duration|processing|zeit|dauer"
_MACHINES = r"machine|maschine|rout|sequence"
_MACHINE_WORD = r"^(machine|(m|mc)(?=\d))"


def shop_sheets(grids: Mapping[str, Grid], options: ReadOptions) -> tuple[str, str] | None:
    """The names of the sheet of machines and of the sheet of times, if the workbook has such a pair."""
    times = [name for name in grids if re.search(_TIMES, key(name)) and not Hints(name).is_setup]
    machines = [name for name in grids if re.search(_MACHINES, key(name)) and name not in times]
    if len(times) != 1 or len(machines) != 1:
        return None
    has_table = any(find_header(grid, options).is_convincing for grid in grids.values())
    return None if has_table else (machines[0], times[0])


def joined(machines: Grid, times: Grid, times_name: str) -> Grid:
    """Rows are numbered as on the sheet of times."""
    routes, lengths = _matrix(machines), _matrix(times)
    if len(routes) != len(lengths) or not routes:
        raise InputError("the sheets of machines and of times must have the same number of rows")
    has_titles = _has_titles(lengths[0][1])
    has_names = _has_names(routes, lengths, has_titles)
    steps, titles = (
        [label(cell) for cell in rows[0][1][has_names:]] * has_titles for rows in (routes, lengths)
    )
    route_of, durations_of = (_by_job(rows[has_titles:], has_names) for rows in (routes, lengths))
    column_of = _machine_columns(steps, titles, [route for _, route in route_of.values()])
    header = ["job", "machine", duration_title(filled(titles), read_title(times_name).unit)]

    def rows() -> Iterator[Row]:
        for job, (number, durations) in durations_of.items():
            if job not in route_of:
                raise InputError(f"row {number}: the job {quoted(job)} is not on the sheet of machines")
            route = route_of[job][1]
            if column_of:
                route = filled(route)
                durations = [durations[column_of[_machine_key(machine)]] for machine in route]
            pairs = zip_longest(route, durations, fillvalue="")
            yield from ((number, [job, *pair]) for pair in pairs if filled(pair))

    return Grid(rows, "row", header=HeaderRow(0, header, {"duration", "machine"}))


def _matrix(grid: Grid) -> list[Row]:
    """Without a title above it or empty cells around it, and turned if it has a column for each job."""
    rows = [row for row in grid.rows() if filled(row[1])]
    rows = list(dropwhile(lambda row: len(filled(row[1])) == 1 and not any(map(is_value, row[1])), rows))
    left = min((first_filled(cells) for _, cells in rows), default=0)
    rows = [(number, cells[left:]) for number, cells in rows]
    if len(rows) > 1 and (
        _are_all(r"j(ob)? ?#", rows[0][1][1:]) or _are_all(r"(o|op|operation|step) ?#", rows[1][1][:1])
    ):
        columns = zip(*(cells for _, cells in rows), strict=True)
        return [(rows[0][0], column) for column in columns if filled(column)]
    return rows


def _are_all(pattern: str, cells: Sequence[Any]) -> bool:
    patterns = [pattern_of(label(cell)) for cell in filled(cells)]
    return bool(patterns) and all(re.fullmatch(pattern, each) for each in patterns)


def _has_titles(first: Sequence[Any]) -> bool:
    """On the sheet of times: words, or a count of the steps beside a corner that is no number."""
    return not all(map(is_value, filled(first[1:]))) or (
        _is_count(first[1:]) and not is_value(first[0]) and not _are_all(r"j(ob)? ?#", first[:1])
    )


def _has_names(routes: list[Row], lengths: list[Row], has_titles: bool) -> bool:
    """Numbers name the jobs only under a title that is not the first step's."""
    of_routes, of_lengths = ([cells[0] for _, cells in rows[has_titles:]] for rows in (routes, lengths))
    if not all(map(is_value, filled(of_lengths))):
        return True
    if has_titles:
        corner, *titles = (pattern_of(label(cell)) for cell in routes[0][1])
        return corner not in titles and {*map(label, of_routes)} == {*map(label, of_lengths)}
    if len(of_routes) > 1 and of_routes == of_lengths and _is_count(of_routes):
        raise InputError("the first column could number the jobs or be their first step; add a row of titles")
    return False


def _is_count(cells: Sequence[Any]) -> bool:
    labels = [label(cell) for cell in filled(cells)]
    return any(labels == [str(first + at) for at in range(len(labels))] for first in (0, 1))


def _by_job(rows: list[Row], has_names: bool) -> dict[str, Row]:
    jobs: dict[str, Row] = {}
    for number, cells in rows:
        job = label(cells[0]).strip() if has_names else str(len(jobs) + 1)
        if not job or job in jobs:
            raise InputError(f"row {number}: each job must have a name of its own, in the first column")
        jobs[job] = number, cells[has_names:]
    return jobs


def _machine_key(name: object) -> str:
    """A machine's name in one spelling for "Machine 2", "M2 (min)" and 2."""
    return re.sub(_MACHINE_WORD, "", key(re.sub(r"\(.*\)", "", label(name))))


def _machine_columns(steps: list[str], titles: list[str], routes: list[Sequence[Any]]) -> dict[str, int]:
    """Each machine's column, if the times stand under their machines and not in the order of the steps."""
    if all(map(is_value, filled(titles))):
        return {}
    columns = {_machine_key(title): at for at, title in enumerate(titles) if title}
    used = {_machine_key(cell) for route in routes for cell in filled(route)}
    if used <= columns.keys() and list(map(key, steps)) != list(map(key, titles)):
        return columns
    if used.isdisjoint(columns) and not any(re.match(_MACHINE_WORD, key(title)) for title in titles):
        return {}
    raise InputError(
        "the columns are titled as machines, so it is unclear whether times go by machine or by step;"
        " title the steps O1, O2 and so on, and the machines as the routes call them"
    )
