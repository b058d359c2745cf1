"""A shop with one row a job, as a grid with a row for each operation.

The row lists a machine and a duration for each step; or, under `--layout route`, a duration for each machine.
"""

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from instances.errors import InputError, quoted
from instances.formats.building.shops import HOLDER
from instances.formats.notes import Note, listed
from instances.formats.options import ReadOptions
from instances.formats.tables.body import Row, is_filler, total_label
from instances.formats.tables.contents import filled, is_value
from instances.formats.tables.grid import Grid, HeaderRow, find_header
from instances.formats.tables.hints import Hints
from instances.formats.tables.titles import Title, key, numbered_titles, read_title
from instances.formats.unsupported import FLEXIBLE
from instances.formats.values.column import is_blank

_STEP_WORDS = {"op", "o", "operation", "step", "stage"}


class Step(NamedTuple):
    """The positions of an operation's cells. Without a machine's cell, the duration's title names it."""

    machine: int | None
    duration: int


def a_row_a_job(grid: Grid, options: ReadOptions, note: Note) -> Grid | None:
    """None if the grid is not in this layout."""
    header = find_header(grid, options)
    if header is None or not (steps := paired_steps(header.titles) or _route_steps(grid, header, options)):
        return None
    chosen = {key(title): field for field, title in options.column.items()}
    fields = {
        at: chosen.get(key(title)) or read_title(title).field
        for at, title in enumerate(header.titles)
        if not any(at in step for step in steps)
    }
    name_at = next((at for at, field in fields.items() if field == "name"), None)
    titles = [header.titles[at] for at in fields] + ["machine", _duration_title(header, steps)]
    titles += ["job"] * (name_at is None)

    def rows() -> Iterator[Row]:
        yield header.number, titles
        for job, (number, cells) in enumerate(_job_rows(grid, header, name_at, note), 1):
            route = [
                (header.titles[duration] if machine is None else cells[machine], cells[duration])
                for machine, duration in steps
                if filled([cells[duration], "" if machine is None else cells[machine]])
            ] or [("", "")]
            for step, operation in enumerate(route):
                is_held = (HOLDER.get(field or "", step) % len(route) == step for field in fields.values())
                shared = [cells[at] if holds else "" for at, holds in zip(fields, is_held, strict=True)]
                yield number, [*shared, *operation, *[job] * (name_at is None)]

    return grid._replace(rows=rows, header=HeaderRow(header.number, titles, {"duration", "machine"}))


def _job_rows(grid: Grid, header: HeaderRow, name_at: int | None, note: Note) -> Iterator[Row]:
    """Each as wide as the header. Two rows of one name would silently become one job."""
    width, names = len(header.titles), set()
    for number, cells in grid.rows():
        if number <= header.number or is_filler(cells, header.titles):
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
    words = re.sub(r"[\d_]+", " ", title).split()
    return read_title(" ".join(word for word in words if key(word) not in _STEP_WORDS))


def _route_steps(grid: Grid, header: HeaderRow, options: ReadOptions) -> list[Step]:
    """The columns of numbers whose titles stand for nothing else."""
    if options.layout is None:
        return []
    if options.layout == "choice":
        raise InputError(FLEXIBLE)
    under = (cells for number, cells in grid.rows() if number > header.number)
    first: Sequence[Any] = next((cells for cells in under if any(map(is_value, cells))), [])
    chosen = set(map(key, options.column.values()))
    unknown = [
        at
        for at, (title, cell) in enumerate(zip(header.titles, first, strict=False))
        if title and not (read_title(title).field or key(title) in chosen or options.ignores(title))
        if is_value(cell) or is_blank(cell)
    ]
    positions = [at for at in unknown if not Hints(header.titles[at]).is_no_duration]
    series = [at for at in numbered_titles(header.titles) if at in unknown]
    if len(positions := sorted({*positions, *series})) < 2 or header.is_convincing:
        titles = listed(header.titles)
        raise InputError(
            f"a layout needs a column of durations for each machine, and the titles are {titles}"
        )
    return [Step(None, at) for at in positions]


def _duration_title(header: HeaderRow, steps: list[Step]) -> str:
    units = {_without_step(header.titles[step.duration]).unit for step in steps}
    if len(units) > 1:
        raise InputError("the columns of durations must all have the same unit")
    return f"duration ({unit})" if (unit := units.pop()) else "duration"
