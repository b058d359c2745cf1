"""Problems from Python values: lists, NumPy arrays, data frames."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import attrs
import numpy as np

from instances.errors import InputError, as_name, quoted
from instances.formats.arguments import Routes, Values, cells_of, column_of, columns_of, titled_columns
from instances.formats.building.builder import build
from instances.formats.building.capacities import Resource, demand_columns
from instances.formats.building.draft import Draft
from instances.formats.building.task_links import TaskLinks
from instances.formats.json.constraints import LINK_KEYS, link_table
from instances.formats.messages import warn
from instances.formats.options import ReadOptions
from instances.formats.reading import read_options
from instances.formats.tables.header import read_header
from instances.formats.tables.table import Table
from instances.formats.tables.table_problems import build_table
from instances.formats.values.column import CellError, Column, is_many
from instances.formats.values.labels import label, positions
from instances.model.limits import check_demand_count
from instances.model.problems import Problem


def problem(
    duration: Values,
    *,
    release: Values = None,
    tail: Values = None,
    due: Values = None,
    deadline: Values = None,
    weight: Values = None,
    minimize: str | None = None,
    demand: Values = None,
    family: Values = None,
    setups: Any = None,
    machines: int | None = None,
    capacity: int | None = None,
    names: Iterable[str] | None = None,
    name: str = "problem",
    **options: Any,
) -> Problem:
    """Jobs on one machine, on identical `machines`, or on a `capacity` of which each takes its `demand`.

    Times are integers, floats, decimals, dates, time deltas, or text as in a table. None or NaN leaves a
    job without a release, tail, due date or deadline. `options` are those of `read`, such as `duration_unit`.

    `minimize` is an objective such as "tardiness", in which each job counts by its `weight`, or once.

    `setups` lie between neighbours on a machine, by `family`: {(from, to): duration}, {from: {to: duration}},
    rows (from, to, duration) with perhaps a machine from 1, a data frame, or the path of a file.
    """
    columns = columns_of(
        duration,
        release=release,
        tail=tail,
        due=due,
        deadline=deadline,
        weight=weight,
        demand=demand,
        family=family,
        name=names,
    )
    draft = Draft(
        columns,
        read_options(machines=machines, capacity=capacity, setups=setups, minimize=minimize, **options),
        warn,
    )
    return attrs.evolve(build(draft), name=as_name(name))


def job_shop(
    jobs: Iterable[Iterable[Any]] | Mapping[str, Iterable[Any]],
    *,
    release: Values = None,
    tail: Values = None,
    due: Values = None,
    deadline: Values = None,
    weight: Values = None,
    minimize: str | None = None,
    family: Values = None,
    setups: Any = None,
    min_wait: Values = None,
    max_wait: Values = None,
    no_idle: bool = False,
    no_wait: bool = False,
    open_shop: bool = False,
    name: str = "problem",
    **options: Any,
) -> Problem:
    """Each job is a list of operations, in order; a dict of jobs also names them.

    An operation is a pair (machine, duration), or with a choice of machines ([machine, ...], duration) or
    {machine: duration}. Machines are numbers or names. `release`, `tail`, `due`, `deadline` and `weight` have
    a value for each job. So have `family`, `min_wait` and `max_wait`, or else a list, with one for each
    operation.
    """
    settings = read_options(
        no_idle=no_idle, no_wait=no_wait, open_shop=open_shop, setups=setups, minimize=minimize, **options
    )
    routes = Routes(jobs)
    columns = routes.columns()
    of_jobs = {"release": release, "tail": tail, "due": due, "deadline": deadline, "weight": weight}
    for field, values in (of_jobs | {"family": family, "min_wait": min_wait, "max_wait": max_wait}).items():
        if values is not None:
            columns[field] = routes.spread(values, field, settings.open_shop)
    draft = Draft(columns, settings, warn)
    return attrs.evolve(build(draft), name=as_name(name))


def project(
    duration: Values,
    *,
    precedences: Iterable[Any] = (),
    links: Iterable[Any] = (),
    demand: Values = None,
    capacity: int | Iterable[int] | Mapping[str, int] = (),
    release: Values = None,
    tail: Values = None,
    due: Values = None,
    deadline: Values = None,
    weight: Values = None,
    minimize: str | None = None,
    names: Iterable[str] | None = None,
    name: str = "problem",
    **options: Any,
) -> Problem:
    """Tasks on cumulative resources, tied by `precedences`: pairs (before, after) of names or indices from 0.

    `links` are tuples (from, to, type, min, max), of which the last three may be left out, or dicts with
    those keys, as in JSON.

    `capacity` is a number, a list, or a dict from each resource's name. `demand` has a row for each task,
    which lists its demands or maps resources to them; or it maps each resource to the demands of all tasks.
    """
    columns = columns_of(
        duration, release=release, tail=tail, due=due, deadline=deadline, weight=weight, name=names
    )
    draft = Draft(columns, read_options(minimize=minimize, **options), warn)
    resources = _resources(ReadOptions(capacity=capacity).capacity, demand, len(draft))
    index = {task_name: task for task, task_name in enumerate(draft.names() or positions(len(draft)))}
    task_in = partial(_task, index, len(draft))
    pairs = Column(cells_of(precedences, "precedences"), lambda row: f"precedences[{row}]")
    records = Column(cells_of(links, "links"), lambda row: f"links[{row}]").parse(_link_record)
    arcs, lags = pairs.parse(partial(_arc, task_in)), link_table(records, draft.options, warn).lags(task_in)
    return attrs.evolve(build(draft, resources, TaskLinks(arcs, lags)), name=as_name(name))


def from_table(table: Any, *, name: str = "problem", **options: Any) -> Problem:
    """A data frame, a dict of columns or a list of dicts, read by its titles as a CSV file would be.

    `options` are those of `read`, such as `machines`, `minimize` and `column`.
    """
    settings = read_options(**options)
    titles, values = titled_columns(table)
    index: Any = getattr(table, "index", None)
    if hasattr(index, "names") and not any(index.names) and all(isinstance(name, str) for name in index):
        titles, values = ["", *titles], [list(index), *values]
    header = read_header([as_name(title).strip() for title in titles], settings)
    count = len(cells_of(values[header.fields["duration"]], "the durations"))

    def column(position: int) -> Column:
        return column_of(values[position], f"table[{quoted(titles[position])}]", count)

    return attrs.evolve(build_table(Table(header, column), settings, warn), name=as_name(name))


def _resources(capacity: Any, demand: Values, tasks: int) -> list[Resource]:
    if not isinstance(capacity, dict):
        amounts = (capacity,) if isinstance(capacity, int) else capacity or ()
        capacity = {f"R{number}": amount for number, amount in enumerate(amounts, 1)}
    check_demand_count(tasks, len(capacity))
    if not capacity and demand is not None:
        raise InputError("the tasks have demands, but there is no capacity")
    if not hasattr(demand, "columns") and not isinstance(demand, Mapping):
        rows = column_of([[1] * len(capacity)] * tasks if demand is None else demand, "demand", tasks)
        return list(map(Resource, capacity, capacity.values(), demand_columns(rows, list(capacity))))
    by_name = {as_name(name): values for name, values in demand.items()}
    for name in sorted(by_name.keys() ^ capacity.keys()):
        raise InputError(f"the resource {quoted(name)} needs both a capacity and demands")
    return [
        Resource(name, capacity[name], column_of(by_name[name], f"demand[{name!r}]", tasks))
        for name in capacity
    ]


def _is_index(value: object) -> bool:
    """NumPy counts its time deltas among the integers."""
    return isinstance(value, int | np.integer) and not isinstance(value, np.timedelta64)


def _task(index: dict[str, int], tasks: int, end: Any) -> int:
    task = int(end) if _is_index(end) else index.get(label(end), -1)
    if not 0 <= task < tasks:
        raise CellError(f"must hold the tasks' names, or their indices from 0 to {tasks - 1}")
    return task


def _arc(task_in: Callable[[Any], int], pair: Any) -> list[int]:
    ends = list(pair) if is_many(pair) else []
    if len(ends) != 2:
        raise CellError("must be a pair (before, after)")
    return list(map(task_in, ends))


def _link_record(link: Any) -> Mapping[str, Any]:
    if isinstance(link, Mapping):
        return link
    values = list(link) if is_many(link) else []
    if not 2 <= len(values) <= len(LINK_KEYS):
        raise CellError("must be (from, to, type, min, max), of which the last three may be left out")
    return dict(zip(LINK_KEYS, values, strict=False))
