"""A shop with one row a job, as a grid with a row for each operation.

The row lists a machine and a duration for each step; or, under `--layout`, a duration for each machine.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice, zip_longest
from typing import Any, NamedTuple

from instances.errors import InputError, quoted
from instances.formats.building.operations import holds
from instances.formats.messages import Note, listed, pasted
from instances.formats.options import ReadOptions, flag
from instances.formats.tables.contents import filled, holds_names, is_filler, is_value, kind_of, total_label
from instances.formats.tables.grid import Grid, HeaderRow, Row
from instances.formats.tables.hints import Hints
from instances.formats.tables.titles import (
    FAMILY_TITLES,
    ROUTE_TITLES,
    Title,
    numbered_titles,
    pattern_of,
    read_title,
)
from instances.formats.values.column import CellError
from instances.formats.values.labels import key, label

_STEP_WORDS = {"op", "o", "operation", "step", "stage"}
_ROWS_JUDGED = 50
_ARROW = r"[-=]?>|→"
_TIMED_STEP = r"([^\W\d][^\[(:=]*+)[\[(:=] ?(\d[^\])]*+)[\])]?"

Route = list[tuple[Any, Any]]
"""The cells of each operation's machine and duration."""


class Step(NamedTuple):
    """The positions of an operation's cells. Without a machine's cell, the duration's title names it."""

    machine: int | None
    duration: int


class Layout(NamedTuple):
    steps: list[Step]
    route_in: Callable[[Sequence[Any]], Route]
    """From the cells of a job's row."""


def a_row_an_operation(grid: Grid, options: ReadOptions, note: Note) -> Grid | None:
    """From a grid with a row for each job of a shop. None if it is no such grid."""
    layout = (
        _timed_routes(grid, options) or _spread_routes(grid, options, note) or _listed_routes(grid, options)
    )
    return layout and _operations(grid, layout, options, note)


def _spread_routes(grid: Grid, options: ReadOptions, note: Note) -> Layout | None:
    """With a cell for each duration."""
    titles = grid.header.titles
    steps = paired_steps(titles) or _machine_steps(grid, options, note)

    def route(cells: Sequence[Any]) -> Route:
        return [
            (titles[duration] if machine is None else cells[machine], cells[duration])
            for machine, duration in steps
            if filled([cells[duration], "" if machine is None else cells[machine]])
        ]

    return Layout(steps, route) if steps else None


def _choices(alternatives: Route) -> dict[Any, Any]:
    """Many tables write 0 for a machine that cannot run a job, where it would be the best of all."""
    durations = dict(alternatives)
    if len(durations) < len(alternatives):
        raise CellError("names a machine twice")
    zeros = [machine for machine, cell in alternatives if kind_of([cell]) is None]
    if 0 < len(zeros) < len(alternatives):
        raise CellError(
            f"has a duration of 0 on {quoted(zeros[0])}; leave it empty if that machine cannot run it"
        )
    return durations


def _listed_routes(grid: Grid, options: ReadOptions) -> Layout | None:
    """With one cell that lists the machines in order, and one their durations."""
    titles = grid.header.titles
    routes = [at for at, title in enumerate(titles) if key(title) in ROUTE_TITLES]
    durations = [at for at, title in enumerate(titles) if read_title(title).gives_duration]
    if "machine" in grid.header.fields or len(routes) != 1 or len(durations) != 1:
        return None
    if options.ignores(titles[routes[0]]) or titles[routes[0]] in options.column.values():
        return None

    def route(cells: Sequence[Any]) -> Route:
        machines, times = (_items(label(cells[at])) for at in (*routes, *durations))
        return list(zip_longest(machines, times, fillvalue=""))

    return Layout([Step(*routes, *durations)], route)


def _timed_routes(grid: Grid, options: ReadOptions) -> Layout | None:
    """With one cell that lists machines with their durations, as in "Saw[4] -> Mill[6]"."""
    if "duration" in grid.header.fields:
        return None
    texts = [list(map(label, filled(cells))) for cells in _first_cells(grid)]
    found = [at for at, each in enumerate(texts) if each and all(map(_timed_steps, each))]
    if len(found) != 1:
        return None
    [at] = found
    if options.layout is None and not any(re.search(_ARROW, text) for text in texts[at]):
        raise InputError(
            f"the column {quoted(grid.header.titles[at])} lists machines with durations;"
            f" give {flag('layout', 'route')} if a job passes them in that order,"
            " or --layout choice if it takes one of them"
        )

    def route(cells: Sequence[Any]) -> Route:
        if not (steps := _timed_steps(label(cells[at]))):
            raise CellError("must list machines with their durations, as in Saw[4] -> Mill[6]")
        return steps

    return Layout([Step(at, at)], route)


def _first_cells(grid: Grid) -> list[list[Any]]:
    """For each title, the cells of the first rows under it."""
    top = [cells for _, cells in islice(grid.body(), _ROWS_JUDGED)]
    return [[cells[at] for cells in top if at < len(cells)] for at in range(len(grid.header.titles))]


def _timed_steps(text: str) -> Route:
    """Empty if the text is of another form."""
    steps = [re.fullmatch(_TIMED_STEP, item.strip()) for item in re.split(rf"{_ARROW}|[;|]|,(?!\d)", text)]
    return [(step[1].strip(), step[2]) for step in steps if step] if all(steps) else []


def _items(text: str) -> list[str]:
    """Cut at the strongest separator that the text has."""
    text = text.strip("[]() ")
    separator = next((each for each in (";", _ARROW, ",", "-") if re.search(each, text)), r"\s+")
    return [item.strip() for item in re.split(separator, text)]


def _operations(grid: Grid, layout: Layout, options: ReadOptions, note: Note) -> Grid:
    """Each operation's row has its job's other cells, and then its machine and duration."""
    titles, is_choice = grid.header.titles, options.layout == "choice"
    chosen = {key(title): field for field, title in options.column.items()}
    fields = {
        at: chosen.get(key(title or at + 1)) or read_title(title).field
        for at, title in enumerate(titles)
        if not any(at in step for step in layout.steps)
    }
    called = {at: titles[at] or f"#{at + 1}" for at in fields}
    name_at = next((at for at, field in fields.items() if field == "name"), None)
    has_steps = is_choice and not {"step", "operation"}.isdisjoint(fields.values())
    jobs = list(_job_rows(grid, None if has_steps else name_at, note))
    columns = {at: [cells[at] for _, cells in jobs] for at in fields}
    if "name" not in options.column:
        is_free = name_at is None and 0 in fields and not options.ignores(called[0])
        if is_free and holds_names(called[0], columns[0]):
            name_at, jobs = 0, list(_job_rows(grid, None if has_steps else 0, lambda _: None))
        for at in fields if is_choice and (name_at is None or not has_steps) else ():
            if at == name_at or fields[at] == "operation":
                _refuse_joint_ids(columns[at], called[at])
    kept = [at for at in fields if titles[at] or filled(columns[at])]
    duration = duration_title([titles[step.duration] for step in layout.steps])
    new_titles = [*(called[at] for at in kept), "machine", duration, *["job"] * (name_at is None)]

    def rows() -> Iterator[Row]:
        for job, (number, cells) in enumerate(jobs, 1):
            try:
                route = layout.route_in(cells)
                route = [("", _choices(route))] if is_choice else route or [("", "")]
            except CellError as cause:
                raise InputError(f"{grid.row_noun} {number} {cause}") from None
            for step, operation in enumerate(route):
                is_held = partial(holds, step=step, steps=len(route), is_open=options.open_shop)
                shared = [cells[at] if is_choice or is_held(fields[at]) else "" for at in kept]
                yield number, [*shared, *operation, *[job] * (name_at is None)]

    return grid._replace(rows=rows, header=HeaderRow(grid.header.number, new_titles, {"duration", "machine"}))


def _refuse_joint_ids(names: Sequence[object], title: str) -> None:
    """Names such as j0101, j0102, j0201 or O1_1, O1_2, O2_1 give a job and a step in one."""
    numbers = [re.fullmatch(r"\D*(\d{1,9}?)(?:\D+(\d{1,9})|(0\d|\d))", label(name)) for name in names]
    steps: dict[str, list[int]] = {}
    for match in filter(None, numbers):
        steps.setdefault(match[1], []).append(int(match[2] or match[3]))
    is_count = all(sorted(each) == list(range(1, len(each) + 1)) for each in steps.values())
    if all(numbers) and is_count and 1 < len(steps) < len(names):
        subject = (
            f"column {title[1:]}, which has no title," if title[0] == "#" else f"the column {quoted(title)}"
        )
        raise InputError(
            f"{subject} holds names such as {quoted(names[0])}, which seem to give a job and its step in one:"
            " put those in two columns, job and step; or if each row is a job,"
            f" give {flag('column', pasted(f'name={title}'))}"
        )


def _job_rows(grid: Grid, name_at: int | None, note: Note) -> Iterator[Row]:
    """The jobs' rows, each as wide as the header. Two rows of one name would silently become one job."""
    width, names = len(grid.header.titles), set()
    for number, cells in grid.body():
        if is_filler(cells, grid.header.titles):
            continue
        row, cells = f"{grid.row_noun} {number}", [*cells, *[""] * (width - len(cells))]
        if filled(cells[width:]):
            raise InputError(f"{row} has more cells than the header")
        if total := total_label(cells):
            note(f"ignored {row}, labelled {quoted(total)}")
            continue
        if name_at is not None and cells[name_at] in names:
            raise InputError(f"{row}: the job {quoted(cells[name_at])} has a row already")
        names.add(None if name_at is None else cells[name_at])
        yield number, cells


def paired_steps(titles: Sequence[str]) -> list[Step]:
    """Under titles such as "machine, dur, machine, dur" or "Op 1 machine, Op 1 time, Op 2 machine, …"."""
    bare = list(map(_without_step, titles))
    machines = [at for at, title in enumerate(bare) if title.field == "machine" or title.stem in ("m", "mc")]
    durations = [at for at, title in enumerate(bare) if title.gives_duration or title.stem in ("t", "pt")]
    are_series = len({bare[at].stem for at in machines}) == len({bare[at].stem for at in durations}) == 1
    return list(map(Step, machines, durations)) if are_series and len(machines) == len(durations) > 1 else []


def _without_step(title: str) -> Title:
    words = re.sub(r"[\d_]+| [A-Z]$", " ", title).split()
    return read_title(" ".join(word for word in words if key(word) not in _STEP_WORDS))


def _machine_steps(grid: Grid, options: ReadOptions, note: Note) -> list[Step]:
    """A series of titles, such as M1 and M2; or else all columns of numbers that stand for nothing else."""
    if options.layout is None or grid.header.fields >= {"machine", "duration"}:
        return []
    titles, chosen, columns = grid.header.titles, set(map(key, options.column.values())), _first_cells(grid)

    def could_be_machine(at: int) -> bool:
        has_numbers = any(map(is_value, columns[at]))
        title = read_title(titles[at])
        is_family = options.setups and title.stem in FAMILY_TITLES
        is_resource = key(titles[at]) in map(key, options.named_capacities)
        is_other = title.field or title.plant_field in ("parent", "mode") or is_family or is_resource
        return has_numbers and not (is_other or Hints(titles[at]).is_no_duration)

    positions = numbered_titles(titles) or list(filter(could_be_machine, range(1, len(titles))))
    positions = [at for at in positions if key(titles[at]) not in chosen and not options.ignores(titles[at])]
    is_turned = any(re.fullmatch(r"j(ob)? ?#", pattern_of(titles[at])) for at in positions)
    if len(positions) < 2 or is_value(titles[0]) or is_turned:
        raise InputError(
            f"a layout needs a column of durations for each machine, and the titles are {listed(titles)}"
        )
    machines = f"the machines {listed([titles[at] for at in positions], 40)}"
    if options.layout == "choice":
        note(f"each row takes one of {machines}")
    else:
        note(f"every job passes {machines}, in {'any' if options.open_shop else 'that'} order")
    return [Step(None, at) for at in positions]


def duration_title(titles: Sequence[str], usual_unit: str | None = None) -> str:
    """The title of one column of durations that stands for all these, with their unit."""
    units = {_without_step(title).unit or usual_unit for title in titles} or {usual_unit}
    if len(units) > 1:
        raise InputError(f"the columns of durations must all have the same unit, and are {listed(titles)}")
    return f"duration ({unit})" if (unit := units.pop()) else "duration"
