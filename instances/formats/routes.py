"""The jobs of a shop, given in Python as lists of operations."""

from collections.abc import Mapping
from typing import Any

from instances.formats.arguments import Values, cells_of, column_of
from instances.formats.building.draft import TIME_FIELDS
from instances.formats.building.shops import holds
from instances.formats.values.column import CellError, Column, is_many
from instances.formats.values.labels import positions


class Routes:
    def __init__(self, jobs: Any) -> None:
        routes = cells_of(jobs.values() if isinstance(jobs, Mapping) else jobs, "jobs")
        self._routes = Column(routes, lambda job: f"jobs[{job}]").parse(_route)
        self._names = list(jobs) if isinstance(jobs, Mapping) else positions(len(routes))
        self._places = [(job, step) for job, route in enumerate(self._routes) for step in range(len(route))]

    def columns(self) -> dict[str, Column]:
        """The job, the machine and the duration of each operation."""
        operations = [operation for route in self._routes for operation in route]
        cells = {
            "name": [self._names[job] for job, _ in self._places],
            "machine": [machine for machine, _ in operations],
            "duration": [duration for _, duration in operations],
        }
        return {
            field: Column(cells[field], lambda row: "jobs[{}][{}]".format(*self._places[row]))
            for field in cells
        }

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


def _route(job: Any) -> list[tuple[Any, ...]]:
    pairs = list(map(_operation, job)) if is_many(job) else []
    if not pairs or any(len(pair) != 2 for pair in pairs):
        raise CellError("must be a list of (machine, duration) pairs, or of dicts {machine: duration}")
    return pairs


def _operation(operation: Any) -> tuple[Any, ...]:
    """A list of pairs is refused, since two of them could be a list of machines and one of durations."""
    if isinstance(operation, Mapping):
        return () if {"machine", "duration", "durations"} & operation.keys() else (None, operation)
    pair = tuple(operation) if is_many(operation) else ()
    return () if len(pair) == 2 and is_many(pair[1]) else pair
