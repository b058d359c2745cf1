"""Problems from Python values: lists, NumPy arrays, data frames."""

from collections.abc import Iterable, Mapping, Set
from functools import partial
from typing import Any

import attrs
import numpy as np

from instances.errors import InputError, as_name, quoted
from instances.formats.building.draft import Draft
from instances.formats.building.projects import Resource, build_project, demand_columns
from instances.formats.building.resources import build_resource_problem
from instances.formats.building.shops import build_job_shop
from instances.formats.notes import warn
from instances.formats.options import ReadOptions
from instances.formats.tables.header import read_header
from instances.formats.tables.problems import build_table
from instances.formats.tables.table import Table
from instances.formats.values.column import CellError, Column, is_many
from instances.formats.values.labels import label, positions
from instances.model.limits import check_demand_count
from instances.model.problems import Problem

Values = Any
"""One value for each job, in a list, an array or a series; or one value for all."""


def problem(
    duration: Values,
    *,
    release: Values = None,
    tail: Values = None,
    due: Values = None,
    deadline: Values = None,
    demand: Values = None,
    machines: int | None = None,
    capacity: int | None = None,
    names: Iterable[str] | None = None,
    name: str = "problem",
    **options: Any,
) -> Problem:
    """Jobs on one machine, on identical `machines`, or on a `capacity` of which each takes its `demand`.

    Times are integers, floats, decimals, dates, time deltas, or text as in a table. None or NaN leaves a
    job without a release, tail, due date or deadline. `options` are those of `read`, such as `duration_unit`.
    """
    columns = _columns(
        duration, release=release, tail=tail, due=due, deadline=deadline, demand=demand, name=names
    )
    draft = Draft(columns, ReadOptions(machines=machines, capacity=capacity, **options), warn)
    return attrs.evolve(build_resource_problem(draft), name=as_name(name))


def job_shop(
    jobs: Iterable[Iterable[Any]] | Mapping[str, Iterable[Any]],
    *,
    release: Values = None,
    tail: Values = None,
    due: Values = None,
    deadline: Values = None,
    no_idle: bool = False,
    name: str = "problem",
    **options: Any,
) -> Problem:
    """Each job is a list of (machine, duration) pairs, in order; a dict of jobs also names them.

    Machines are numbers or names. `release`, `tail`, `due` and `deadline` have a value for each job.
    """
    routes = _cells(jobs.values() if isinstance(jobs, Mapping) else jobs, "jobs")
    routes = Column(routes, lambda job: f"jobs[{job}]").parse(_route)
    names = list(jobs) if isinstance(jobs, Mapping) else positions(len(routes))
    places = [(job, step) for job, route in enumerate(routes) for step in range(len(route))]

    def column(cells: list[Any]) -> Column:
        return Column(cells, lambda row: "jobs[{}][{}]".format(*places[row]))

    columns = {
        "name": column([names[job] for job, _ in places]),
        "machine": column([machine for route in routes for machine, _ in route]),
        "duration": column([duration for route in routes for _, duration in route]),
    }
    for field, values in {"release": release, "tail": tail, "due": due, "deadline": deadline}.items():
        if values is not None:
            columns[field] = _at_ends(_column(values, field, len(routes)), places, first=field == "release")
    draft = Draft(columns, ReadOptions(no_idle=no_idle, **options), warn)
    return attrs.evolve(build_job_shop(draft), name=as_name(name))


def project(
    duration: Values,
    *,
    precedences: Iterable[Any] = (),
    demand: Values = None,
    capacity: int | Iterable[int] | Mapping[str, int] = (),
    release: Values = None,
    tail: Values = None,
    due: Values = None,
    deadline: Values = None,
    names: Iterable[str] | None = None,
    name: str = "problem",
    **options: Any,
) -> Problem:
    """Tasks on cumulative resources, tied by `precedences`: pairs (before, after) of names or indices from 0.

    `capacity` is a number, a list, or a dict from each resource's name. `demand` has a row for each task,
    which lists its demands or maps resources to them; or it maps each resource to the demands of all tasks.
    """
    columns = _columns(duration, release=release, tail=tail, due=due, deadline=deadline, name=names)
    draft = Draft(columns, ReadOptions(**options), warn)
    resources = _resources(ReadOptions(capacity=capacity).capacity, demand, len(draft))
    index = {task_name: task for task, task_name in enumerate(draft.names() or positions(len(draft)))}
    pairs = Column(_cells(precedences, "precedences"), lambda row: f"precedences[{row}]")
    arcs = pairs.parse(partial(_arc, index, len(draft)))
    return attrs.evolve(build_project(draft, resources, arcs), name=as_name(name))


def from_table(table: Any, *, name: str = "problem", **options: Any) -> Problem:
    """A data frame, a dict of columns or a list of dicts, read by its titles as a CSV file would be.

    `options` are those of `read`, such as `machines`, `capacity` and `column`.
    """
    settings = ReadOptions(**options)
    titles, values = _titled_columns(table)
    header = read_header([as_name(title).strip() for title in titles], settings)
    count = len(_cells(values[header.fields["duration"]], "the durations"))

    def column(position: int) -> Column:
        return _column(values[position], f"table[{quoted(titles[position])}]", count)

    return attrs.evolve(build_table(Table(header, column), settings, warn), name=as_name(name))


def _titled_columns(table: Any) -> tuple[list[Any], list[Any]]:
    if isinstance(table, list | tuple) and all(isinstance(row, Mapping) for row in table):
        titles = list(dict.fromkeys(title for row in table for title in row))
        return titles, [[row.get(title) for row in table] for title in titles]
    if isinstance(table, np.ndarray) and table.dtype.names:
        return list(table.dtype.names), [table[title] for title in table.dtype.names]
    if hasattr(table, "reset_index") and hasattr(table, "columns") and any(table.index.names):
        table = table.reset_index(allow_duplicates=True)
    if hasattr(table, "items"):
        pairs = list(table.items())
        return [title for title, _ in pairs], [values for _, values in pairs]
    if hasattr(table, "columns"):
        return list(table.columns), [table[title] for title in table.columns]
    raise InputError(
        f"expected a data frame, a dict of columns or a list of dicts, not a {type(table).__name__}"
    )


def _columns(duration: Values, **others: Values) -> dict[str, Column]:
    cells = _cells(duration, "duration")
    given = {field: values for field, values in {"duration": cells, **others}.items() if values is not None}
    return {
        field: _column(values, field.replace("name", "names"), len(cells)) for field, values in given.items()
    }


def _column(values: Values, argument: str, count: int) -> Column:
    if not is_many(values):
        return Column([values] * count, lambda _: argument)
    cells = _cells(values, argument)
    if len(cells) != count:
        raise InputError(f"{argument} has {len(cells)} values for {count} jobs")
    return Column(cells, lambda row: f"{argument}[{row}]")


def _cells(values: Values, argument: str) -> Any:
    """A list; or an array, where Python's own values would be slower or less exact."""
    if not is_many(values) or isinstance(values, Mapping | Set):
        raise InputError(f"{argument} must be a list or an array, not {quoted(values)}")
    if isinstance(values, np.ma.MaskedArray):
        return values.tolist()
    if not isinstance(getattr(values, "dtype", None), np.dtype) and not hasattr(values, "columns"):
        return list(values)
    array = np.asarray(values)
    keeps_form = array.dtype.kind in "imM" or array.dtype in (np.float16, np.float32)
    return array if array.ndim == 1 and keeps_form else array.tolist()


def _route(job: Any) -> list[tuple[Any, Any]]:
    pairs = [tuple(pair) if is_many(pair) else () for pair in job] if is_many(job) else []
    if any(is_many(item) for pair in pairs for item in pair):
        raise CellError("has more than one machine for an operation")
    if not pairs or any(len(pair) != 2 for pair in pairs):
        raise CellError("must be a list of (machine, duration) pairs")
    return pairs


def _at_ends(jobs: Column, places: list[tuple[int, int]], first: bool) -> Column:
    """Each job's value on its first or last operation."""
    steps = [step for _, step in places]
    marks = steps if first else [*steps[1:], 0]
    cells = [jobs.cells[job] if mark == 0 else None for (job, _), mark in zip(places, marks, strict=True)]
    return Column(cells, lambda row: jobs.place(places[row][0]))


def _resources(capacity: Any, demand: Values, tasks: int) -> list[Resource]:
    if not isinstance(capacity, dict):
        amounts = (capacity,) if isinstance(capacity, int) else capacity or ()
        capacity = {f"R{number}": amount for number, amount in enumerate(amounts, 1)}
    check_demand_count(tasks, len(capacity))
    if not capacity and demand is not None:
        raise InputError("the tasks have demands, but there is no capacity")
    if not hasattr(demand, "columns") and not isinstance(demand, Mapping):
        rows = _column([[1] * len(capacity)] * tasks if demand is None else demand, "demand", tasks)
        return list(map(Resource, capacity, capacity.values(), demand_columns(rows, list(capacity))))
    by_name = {as_name(name): values for name, values in demand.items()}
    for name in sorted(by_name.keys() ^ capacity.keys()):
        raise InputError(f"the resource {quoted(name)} needs both a capacity and demands")
    return [
        Resource(name, capacity[name], _column(by_name[name], f"demand[{name!r}]", tasks))
        for name in capacity
    ]


def _is_index(value: object) -> bool:
    """NumPy counts its time deltas among the integers."""
    return isinstance(value, int | np.integer) and not isinstance(value, np.timedelta64)


def _arc(index: dict[str, int], tasks: int, pair: Any) -> list[int]:
    ends = list(pair) if is_many(pair) else []
    if len(ends) != 2:
        raise CellError("must be a pair (before, after)")
    arc = [int(end) if _is_index(end) else index.get(label(end), -1) for end in ends]
    if not all(0 <= task < tasks for task in arc):
        raise CellError(f"must hold the tasks' names, or their indices from 0 to {tasks - 1}")
    return arc
