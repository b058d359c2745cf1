"""A workbook's sheets that hold no jobs. Links are read; what else bears on the jobs stops the reader."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice, pairwise, zip_longest
from typing import Any

from instances.errors import InputError, quoted
from instances.formats.building.task_links import LinkTable
from instances.formats.messages import listed
from instances.formats.options import ReadOptions, flag, without
from instances.formats.tables.contents import Kind, filled, is_value
from instances.formats.tables.doubts import MOST_SHOWN
from instances.formats.tables.grid import Grid
from instances.formats.tables.hints import Hints
from instances.formats.tables.obstacles import machine_obstacle
from instances.formats.tables.suspicions import Stray, amounts_or_flags, listed_names, names_among, names_of
from instances.formats.tables.table import SAMPLE_SIZE
from instances.formats.tables.titles import read_title
from instances.formats.values.column import Column
from instances.formats.values.labels import key, label
from instances.model.problems import Problem

_LINK_TITLES = {
    "first": r"pred(ecessor)?(task|activity)?(id)?|from(task|activity)?(id)?",
    "second": r"succ(essor)?(task|activity)?(id)?|to(task|activity)?(id)?",
    "type": r"(relationship|relation|link|dependency)?type|relationship|relation",
    "least": r"(min|minimum)?lag",
    "most": r"(max|maximum)lag",
}
_OF_AN_END = r"(predecessor|successor|pred|succ)(?!id$)\w+|(from|to)\w*name"
"""Primavera repeats the name and the status of both activities."""
_OF_NAMES = r"job|task|activity|machine|pred|succ"
_LINK_SHEETS = r"link|lag|preced|pred|depend|relation"
_SURELY_LINK_SHEETS = r"^(links|lags|deps|arcs|edges)$|preced|predecess|dependenc|relationship"


def links_on(name: str, grid: Grid, options: ReadOptions) -> LinkTable | None:
    """None unless the sheet has a row for each link. "From" and "To" may be times, so those need its name."""
    for number, cells in grid.top():
        titles = [str(cell).strip() for cell in cells]
        fields = {
            field: at
            for at, stem in reversed(grid.stems(titles, options).items())
            for field, pattern in _LINK_TITLES.items()
            if re.fullmatch(pattern, stem)
        }
        if fields.keys() >= {"first", "second"}:
            is_plain = key(titles[fields["first"]]).startswith("pred") or re.search(_LINK_SHEETS, key(name))
            rows = [row for row in grid.rows() if row[0] > number and filled(row[1])]
            return _link_table(name, titles, fields, rows, options) if is_plain and rows else None
    return None


def _link_table(
    name: str, titles: list[str], fields: dict[str, int], rows: list[Any], options: ReadOptions
) -> LinkTable:
    def column(at: int | None) -> Column:
        title = "" if at is None else titles[at]
        cells = [None if at is None else cells[at] for _, cells in rows]
        unit = read_title(title).unit
        return Column(
            cells, lambda row: f"sheet {quoted(name)}, row {rows[row][0]}, column {quoted(title)}", unit
        )

    for at, title in enumerate(titles):
        is_known = at in fields.values() or options.ignores(title) or re.fullmatch(_OF_AN_END, key(title))
        stray = None if is_known else Stray.of(title, list(column(at).cells))
        if stray and (amounts_or_flags(stray) or stray.is_amount or stray.holds_link_types):
            raise InputError(
                f"sheet {quoted(name)}: the column {quoted(title)} is no predecessor, successor, type or lag,"
                f" and could change the links; {without(title or name)}"
            )
    first, second, kind, least, most = (column(fields.get(field)) for field in _LINK_TITLES)
    return LinkTable(first, second, kind, least, most, has_details=True)


def refuse_bearing(
    grids: Mapping[str, Grid],
    doubts: Mapping[str, str],
    problem: Problem,
    options: ReadOptions,
    centres: Sequence[str],
) -> None:
    """Stops at those of these sheets that could change the problem. `doubts` tell why some were not read."""
    known, causes = names_of(problem) | names_among(centres), dict[str, str]()
    machines = names_among([*(problem.machines.labels or ()), *centres])
    for name, grid in grids.items():
        rows = [cells for _, cells in islice(grid.rows(), SAMPLE_SIZE) if filled(cells)]
        found = chain(_by_name(key(name), rows, problem, options), _by_content(rows, known, machines))
        if cause := next(found, None):
            causes[name] = f"the sheet {quoted(name)} would be ignored, but {doubts.get(name, cause)}"
    if causes:
        raise InputError("; ".join([*islice(causes.values(), MOST_SHOWN), without(*causes)]))


def unread_closures(sheets: Iterable[str], options: ReadOptions) -> Iterator[str]:
    """Advice on those that are ignored beside the plant's hours, unless a flag seems to stand in for them."""
    for name in () if options.holiday or options.closed else sheets:
        if re.search("holiday|downtime|shutdown|feiertag", key(name)):
            yield (
                f"the plan may work in the times on the sheet {quoted(name)}; give them with"
                f" {flag('holiday', 'DATE')}, or as the machine 'all' under Machine, From and Until"
            )


def _by_name(name: str, rows: list[Sequence[Any]], problem: Problem, options: ReadOptions) -> Iterator[str]:
    """What a sheet can say without naming a task."""
    has_values = any(is_value(cell) for cells in rows for cell in filled(cells))
    lacks_resources = not (options.sets_resource or problem.is_shop or len(problem.pools))
    counts = (pair for cells in rows for pair in pairwise(cells) if is_value(pair[1]))
    if has_values and re.search(_SURELY_LINK_SHEETS, name):
        yield "links go in a column, or under the titles Predecessor and Successor"
    if has_values and name.startswith("assignment"):
        yield "resources go in a column titled Resource Names"
    if has_values and re.search("calendar|holiday|shift|downtime", name) and not problem.tasks.clock.hours:
        yield (
            "working time goes in --hours and --holiday, or on a sheet with the columns Machine and Hours,"
            " and closed times on a sheet Downtime, with the columns Machine, From and Until"
        )
    if lacks_resources and (
        (re.fullmatch("machines?|resources?|workcent(er|re)s?", name) and len(rows) > 1)
        or any(key(title) in ("machines", "capacity") and count != 1 for title, count in counts)
    ):
        yield (
            "the number of machines or the capacity goes in --machines or --capacity, or on a sheet with the"
            " columns Resource and Capacity, whose resources the jobs name"
        )


def _by_content(rows: list[Sequence[Any]], known: set[str], machines: set[str]) -> Iterator[str]:
    """A sheet that names tasks or machines bears on them, unless it adds remarks or just lists machines."""
    rows = rows[next((at for at, cells in enumerate(rows) if len(filled(cells)) > 1), 0) :]
    columns = [cells for cells in zip_longest(*rows, fillvalue="") if filled(cells)]
    named = {at: names for at, cells in enumerate(columns) if (names := _names_in(cells, known))}
    others = [cells for at, cells in enumerate(columns) if at not in named]
    names = set().union(*named.values())
    is_idle = len(named) == 1 and (
        all(map(are_remarks, others)) if others else names_among(names) <= machines
    )
    strays = (
        Stray.of(str(cells[0]), cells[1:]) for cells in others if names and names_among(names) <= machines
    )
    yield from filter(None, map(machine_obstacle, filter(None, strays)))
    if named and not is_idle:
        yield (
            f"it names {listed(sorted(names), 3)}, and could change the answer"
            " (--column SHEET:FIELD=TITLE says what a column holds)"
        )
    elif rows and len(across := _names_in(["", *rows[0]], known)) > 1:
        yield f"it has a column for {listed(sorted(across), 3)}"


def _names_in(cells: Sequence[Any], known: set[str]) -> set[str]:
    """If at least half the cells under the title are names. Numbers are such only under a title for them."""
    title, values = read_title(str(cells[0])), filled(cells[1:] or cells)
    may_be_numbers = title.field in ("name", "operation") or re.search(_OF_NAMES, title.stem)
    named = [cell for cell in values if (may_be_numbers or not is_value(cell)) and listed_names(cell, known)]
    return set(map(label, named)) if 2 * len(named) >= len(values) else set()


def are_remarks(cells: Sequence[Any]) -> bool:
    """Whether a column, with its title first, asks nothing of a schedule."""
    stray, hints = Stray.of(str(cells[0]), cells[1:]), Hints(str(cells[0]))
    if is_value(cells[0]):
        return False
    if stray is None or (hints.is_harmless and not hints.is_quantity):
        return True
    return stray.kind is Kind.TEXT and not (hints.is_resource or hints.is_progress or amounts_or_flags(stray))
