"""Problems from Python values: lists, NumPy arrays, data frames."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import attrs

from instances.errors import InputError, as_name, quoted
from instances.formats.arguments import (
    Routes,
    Values,
    cells_of,
    column_of,
    columns_of,
    is_index,
    titled_columns,
)
from instances.formats.building.builder import build
from instances.formats.building.capacities import Resource, demand_columns
from instances.formats.building.draft import Draft
from instances.formats.building.task_links import LinkTable, TaskLinks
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
    duration: Values = None,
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
    capacity: int | Mapping[str, int] | None = None,
    modes: Values = None,
    pauses: Values = None,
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

    Beside `machines`, a `capacity` that names resources gives operators, with `demand` as in `project`. So
    are `modes`. A job whose `pauses` is False must fit into one open stretch of its calendars, which the
    options `hours`, `hours_of` and `closed` give.
    """
    has_operators = isinstance(capacity, Mapping) and machines is not None
    columns = columns_of(
        _durations(duration, modes),
        pauses=pauses,
        release=release,
        tail=tail,
        due=due,
        deadline=deadline,
        weight=weight,
        demand=None if has_operators else demand,
        family=family,
        name=names,
    )
    draft = Draft(
        columns,
        read_options(machines=machines, capacity=capacity, setups=setups, minimize=minimize, **options),
        warn,
    )
    resources = _resources(draft.options.capacity, demand, len(draft), modes) if has_operators else None
    draft, resources = _with_modes(draft, resources, modes)
    return attrs.evolve(build(draft, resources, is_shop=has_operators), name=as_name(name))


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
    pauses: Values = None,
    demand: Values = None,
    capacity: int | Mapping[str, int] | None = None,
    precedences: Iterable[Any] = (),
    links: Iterable[Any] = (),
    no_idle: bool = False,
    no_wait: bool = False,
    open_shop: bool = False,
    permutation: bool = False,
    name: str = "problem",
    **options: Any,
) -> Problem:
    """Each job is a list of operations, in order; a dict of jobs also names them.

    An operation is a pair (machine, duration), or with a choice of machines ([machine, ...], duration) or
    {machine: duration}. Machines are numbers or names. `release`, `tail`, `due`, `deadline` and `weight` have
    a value for each job. So have `family`, `min_wait`, `max_wait` and `pauses`, or else a list, with one for
    each operation. `demand` maps each resource of `capacity` to values of that form.

    An operation may also be {"modes": [{"machine": ..., "duration": ..., "demand": {...}}, ...]}.

    `precedences` and `links` are as in `project`. Each end is a job, by its name or its index from 0, or an
    operation, as a pair (job, index from 0). A job starts with its first operation and ends with its last.
    """
    rules = {"no_idle": no_idle, "no_wait": no_wait, "open_shop": open_shop, "permutation": permutation}
    settings = read_options(capacity=capacity, setups=setups, minimize=minimize, **rules, **options)
    routes = Routes(jobs)
    columns = routes.columns()
    of_jobs = {"release": release, "tail": tail, "due": due, "deadline": deadline, "weight": weight}
    of_operations = {"family": family, "min_wait": min_wait, "max_wait": max_wait, "pauses": pauses}
    for field, values in (of_jobs | of_operations).items():
        if values is not None:
            columns[field] = routes.spread(values, field, settings.open_shop)
    draft = Draft(columns, settings, warn)
    draft, resources = _with_modes(draft, _operators(routes, settings.capacity, demand), routes.modes())
    table = _shop_links(routes, precedences, links, settings)
    return attrs.evolve(build(draft, resources, table, is_shop=True), name=as_name(name))


def project(
    duration: Values = None,
    *,
    precedences: Iterable[Any] = (),
    links: Iterable[Any] = (),
    demand: Values = None,
    capacity: int | Iterable[int] | Mapping[str, int] = (),
    modes: Values = None,
    pauses: Values = None,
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

    `modes` has for each task None, or a list such as [{"duration": 3, "demand": {"crew": 2}}, ...] in place
    of its duration. `pauses` is as in `problem`. The option `nonrenewable` names resources of which only
    the total is limited.
    """
    columns = columns_of(
        _durations(duration, modes),
        release=release,
        tail=tail,
        due=due,
        deadline=deadline,
        weight=weight,
        pauses=pauses,
        name=names,
    )
    draft = Draft(columns, read_options(minimize=minimize, **options), warn)
    resources = _resources(ReadOptions(capacity=capacity).capacity, demand, len(draft), modes)
    index = {task_name: task for task, task_name in enumerate(draft.names() or positions(len(draft)))}
    task_in = partial(_task, index, len(draft))
    pairs = Column(cells_of(precedences, "precedences"), lambda row: f"precedences[{row}]")
    records = Column(cells_of(links, "links"), lambda row: f"links[{row}]").parse(_link_record)
    arcs, lags = pairs.parse(partial(_arc, task_in)), link_table(records, draft.options, warn).lags(task_in)
    draft, pools = _with_modes(draft, resources, modes)
    return attrs.evolve(build(draft, pools, TaskLinks(arcs, lags)), name=as_name(name))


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


def _durations(duration: Values, modes: Values) -> Values:
    return [None] * len(cells_of(modes, "modes")) if duration is None and modes is not None else duration


def _with_modes(
    draft: Draft, resources: list[Resource] | None, modes: Values
) -> tuple[Draft, list[Resource] | None]:
    if modes is None:
        return draft, resources
    from instances.formats.mode_arguments import with_row_for_each_mode

    lists = modes if isinstance(modes, Column) else column_of(cells_of(modes, "modes"), "modes", len(draft))
    return with_row_for_each_mode(draft, resources, lists)


def _operators(routes: Routes, capacity: Any, demand: Values) -> list[Resource] | None:
    """A lone capacity is R1."""
    if capacity is None and demand is None:
        return None
    if isinstance(capacity, int) and not isinstance(demand, Mapping):
        capacity, demand = {"R1": capacity}, None if demand is None else {"R1": demand}
    if not isinstance(capacity, dict) or not isinstance(demand, Mapping | None):
        raise InputError('in a shop, give both by name, as in capacity={"crew": 2}, demand={"crew": [1, 0]}')
    by_name = _by_resource(demand or {}, capacity, may_lack=routes.modes() is not None)
    return [
        Resource(name, capacity[name], routes.spread(by_name.get(name), f"demand[{name!r}]", is_open=True))
        for name in capacity
    ]


def _by_resource(demand: Any, capacity: dict[str, int], may_lack: bool) -> dict[str, Any]:
    """Where there are modes, those may hold all demands on a resource."""
    by_name = {as_name(name): values for name, values in demand.items()}
    for name in sorted(by_name.keys() - capacity.keys() if may_lack else by_name.keys() ^ capacity.keys()):
        raise InputError(f"the resource {quoted(name)} needs both a capacity and demands")
    return by_name


def _shop_links(routes: Routes, precedences: Any, links: Any, options: ReadOptions) -> LinkTable | None:
    def with_ends(link: Any) -> dict[str, Any]:
        record = _link_record(link)
        return {**record, "from": routes.part(record.get("from")), "to": routes.part(record.get("to"))}

    pairs = Column(cells_of(precedences, "precedences"), lambda row: f"precedences[{row}]")
    records = Column(cells_of(links, "links"), lambda row: f"links[{row}]").parse(with_ends)
    records += ({"from": first, "to": second} for first, second in pairs.parse(partial(_arc, routes.part)))
    return link_table(records, options, warn) if records else None


def _resources(capacity: Any, demand: Values, tasks: int, modes: Values) -> list[Resource]:
    if not isinstance(capacity, dict):
        amounts = (capacity,) if isinstance(capacity, int) else capacity or ()
        capacity = {f"R{number}": amount for number, amount in enumerate(amounts, 1)}
    check_demand_count(tasks, len(capacity))
    if not capacity and demand is not None:
        raise InputError("the tasks have demands, but there is no capacity")
    if demand is None and modes is not None:
        demand = {}
    if not hasattr(demand, "columns") and not isinstance(demand, Mapping):
        rows = column_of([[1] * len(capacity)] * tasks if demand is None else demand, "demand", tasks)
        return list(map(Resource, capacity, capacity.values(), demand_columns(rows, list(capacity))))
    by_name = _by_resource(demand, capacity, may_lack=modes is not None)
    return [
        Resource(name, capacity[name], column_of(by_name.get(name), f"demand[{name!r}]", tasks))
        for name in capacity
    ]


def _task(index: dict[str, int], tasks: int, end: Any) -> int:
    task = int(end) if is_index(end) else index.get(label(end), -1)
    if not 0 <= task < tasks:
        raise CellError(f"must hold the tasks' names, or their indices from 0 to {tasks - 1}")
    return task


def _arc(task_in: Callable[[Any], Any], pair: Any) -> list[Any]:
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
