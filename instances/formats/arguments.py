"""The arguments of `bnb.problem` and its kin as columns: lists, arrays, data frames, and a shop's routes."""

from collections.abc import Mapping, Set
from typing import Any, NamedTuple, TypeGuard

import numpy as np

from instances.errors import InputError, quoted
from instances.formats.building.draft import TIME_FIELDS
from instances.formats.building.operations import holds
from instances.formats.values.column import CellError, Column, is_many
from instances.formats.values.labels import positions

Values = Any
"""One value for each job, in a list, an array or a series; or one value for all."""


def titled_columns(table: Any) -> tuple[list[Any], list[Any]]:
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


def columns_of(duration: Values, **others: Values) -> dict[str, Column]:
    cells = cells_of(duration, "duration")
    given = {field: values for field, values in {"duration": cells, **others}.items() if values is not None}
    return {
        field: column_of(values, field.replace("name", "names"), len(cells))
        for field, values in given.items()
    }


def column_of(values: Values, argument: str, count: int) -> Column:
    if not is_many(values):
        return Column([values] * count, lambda _: argument)
    cells = cells_of(values, argument)
    if len(cells) != count:
        raise InputError(f"{argument} has {len(cells)} values for {count} jobs")
    return Column(cells, lambda row: f"{argument}[{row}]")


def cells_of(values: Values, argument: str) -> Any:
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


def is_index(value: object) -> TypeGuard[int]:
    """NumPy counts its time deltas among the integers."""
    return isinstance(value, int | np.integer) and not isinstance(value, np.timedelta64)


class Operation(NamedTuple):
    machine: Any
    duration: Any
    modes: Any = None


class Routes:
    def __init__(self, jobs: Any) -> None:
        routes = cells_of(jobs.values() if isinstance(jobs, Mapping) else jobs, "jobs")
        self._routes = Column(routes, lambda job: f"jobs[{job}]").parse(_route)
        self._names = list(jobs) if isinstance(jobs, Mapping) else positions(len(routes))
        self._jobs = {job_name: job for job, job_name in enumerate(jobs if isinstance(jobs, Mapping) else ())}
        self._places = [(job, step) for job, route in enumerate(self._routes) for step in range(len(route))]

    def columns(self) -> dict[str, Column]:
        """The job, the machine and the duration of each operation."""
        operations = [operation for route in self._routes for operation in route]
        cells = {
            "name": [self._names[job] for job, _ in self._places],
            "machine": [operation.machine for operation in operations],
            "duration": [operation.duration for operation in operations],
        }
        return {field: Column(cells[field], self._place) for field in cells}

    def modes(self) -> Column | None:
        """Each operation's list, if any has one."""
        lists = [operation.modes for route in self._routes for operation in route]
        return Column(lists, self._place) if any(each is not None for each in lists) else None

    def part(self, end: Any) -> dict[str, Any]:
        """A job, or a pair (job, index from 0), as the builder's links call it."""
        key, *steps = tuple(end) if isinstance(end, tuple | list) and len(end) == 2 else (end,)
        job = self._jobs.get(key, key) if is_index(key) or isinstance(key, str) else None
        if not is_index(job) or not 0 <= job < len(self._routes):
            raise CellError(f"must hold the jobs' names, or their indices from 0 to {len(self._routes) - 1}")
        if steps and not (is_index(steps[0]) and 0 <= steps[0] < len(self._routes[job])):
            last = len(self._routes[job]) - 1
            raise CellError(f"must give an operation of {quoted(key)} by its index from 0 to {last}")
        return {"job": self._names[job]} | ({"step": steps[0] + 1} if steps else {})

    def _place(self, row: int) -> str:
        return "jobs[{}][{}]".format(*self._places[row])

    def spread(self, values: Values, field: str, is_open: bool) -> Column:
        """From a value for each job to one for each operation."""
        jobs, cells = column_of(values, field, len(self._routes)), list[Any]()
        for job, (value, route) in enumerate(zip(jobs.cells, self._routes, strict=True)):
            steps = len(route)
            if not is_many(value) or field in TIME_FIELDS:
                cells += [value if holds(field, step, steps, is_open) else None for step in range(steps)]
            elif len(own := cells_of(value, jobs.place(job))) == steps:
                cells.extend(own)
            else:
                raise jobs.error(job, f"must be one value, or one for each of the job's {steps} operations")
        return Column(cells, lambda row: jobs.place(self._places[row][0]))


def _route(job: Any) -> list[Operation]:
    operations = list(map(_operation, job)) if is_many(job) else []
    if not operations or any(each is None for each in operations):
        raise CellError(
            "must be a list of (machine, duration) pairs, or of dicts {machine: duration} or {'modes': [...]}"
        )
    return list(filter(None, operations))


def _operation(operation: Any) -> Operation | None:
    """A list of pairs is refused, since two of them could be a list of machines and one of durations."""
    if isinstance(operation, Mapping):
        if operation.keys() == {"modes"} and is_many(operation["modes"]):
            return Operation(None, None, operation["modes"])
        has_keys = {"machine", "duration", "durations"} & operation.keys() or is_many(operation.get("modes"))
        return None if has_keys else Operation(None, operation)
    pair = tuple(operation) if is_many(operation) else ()
    return Operation(*pair) if len(pair) == 2 and not is_many(pair[1]) else None
