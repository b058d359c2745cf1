"""Problems as JSON that reads back equal."""

import json
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

from instances.formats import FORMAT_VERSION
from instances.model.clock import Clock, ClockTime
from instances.model.problems import Problem
from instances.model.tasks import NEVER, Tasks

Fields = dict[str, Sequence[str | None]]
"""From a key to its JSON text in each record; None leaves it out of that record."""


def problem_json(problem: Problem, one_line: bool = False) -> str:
    """The text of a file, with a line for each job; or with `one_line`, a line of a JSON Lines file."""
    head: dict[str, Any] = {"version": FORMAT_VERSION, "name": problem.name, "problem": problem.kind}
    if (origin := problem.tasks.clock.origin) is not None:
        head["origin"] = origin.isoformat()
    settings, list_key, fields = _parts(problem)
    newline = "" if one_line else "\n"
    records = f",{newline or ' '}".join(_records(fields))
    return f'{_json(head | settings)[:-1]}, "{list_key}": [{newline}{records}{newline}]}}\n'


def _parts(problem: Problem) -> tuple[dict[str, Any], str, Fields]:
    """What the kind of problem adds to the head, the key of its list, and the fields of that list."""
    if problem.routing:
        settings = {"machines": problem.machine_labels, "no_idle": problem.no_idle}
        return settings, "operations", _operation_fields(problem) | _time_fields(problem.tasks)
    fields: Fields = {"name": list(map(_json, problem.tasks.names))} if problem.tasks.names else {}
    fields |= _time_fields(problem.tasks)
    if problem.kind == "project":
        capacities = zip(problem.resource_names, problem.capacity.tolist(), strict=True)
        resources = [{"name": name, "capacity": capacity} for name, capacity in capacities]
        return {"resources": resources}, "tasks", fields | _task_fields(problem)
    if problem.cumulative:
        return (
            {"capacity": problem.capacity},
            "jobs",
            fields | {"demand": list(map(str, problem.demand.tolist()))},
        )
    return {"machines": problem.capacity}, "jobs", fields


def _operation_fields(shop: Problem) -> Fields:
    machines = list(map(_json, shop.machine_labels))
    fields: Fields = {"job": [_json(shop.job_name(task)) for task in range(len(shop.tasks))]}
    fields["step"] = list(map(str, (shop.step + 1).tolist()))
    if shop.tasks.names:
        fields["operation"] = list(map(_json, shop.tasks.names))
    return fields | {"machine": [machines[machine] for machine in shop.machine.tolist()]}


def _task_fields(project: Problem) -> Fields:
    predecessors: list[list[str]] = [[] for _ in range(len(project.tasks))]
    for before, after in project.arcs.tolist():
        predecessors[after].append(project.tasks.name(before))
    return {
        "demand": list(map(str, project.demand.T.tolist())),
        "predecessors": list(map(_json, predecessors)),
    }


def _time_fields(tasks: Tasks) -> Fields:
    clock = tasks.clock
    fields: Fields = {}
    if tasks.release.any():
        fields["release"] = [_instant(clock, ticks) for ticks in tasks.release.tolist()]
    fields["duration"] = [_span(clock, ticks) for ticks in tasks.duration.tolist()]
    if tasks.due is None and tasks.tail.any():
        fields["tail"] = [_span(clock, ticks) for ticks in tasks.tail.tolist()]
    for field, times in (("due", tasks.due), ("deadline", tasks.deadline)):
        if times is not None:
            fields[field] = [None if ticks == NEVER else _instant(clock, ticks) for ticks in times.tolist()]
    return fields


def _span(clock: Clock, ticks: int) -> str:
    if clock.origin is not None:
        return f'"{Clock(clock.decimals, ClockTime()).instant(ticks)}"'
    return f"{clock.span(ticks):f}" if clock.ticks_in_unit > 1 else str(ticks)


def _instant(clock: Clock, ticks: int) -> str:
    moment = clock.instant(ticks)
    return f'"{moment.isoformat()}"' if isinstance(moment, datetime | ClockTime) else _span(clock, ticks)


def _records(fields: Fields) -> Iterator[str]:
    for values in zip(*fields.values(), strict=True):
        members = (
            f'"{name}": {value}' for name, value in zip(fields, values, strict=True) if value is not None
        )
        yield "{" + ", ".join(members) + "}"


_json = json.JSONEncoder(ensure_ascii=False).encode
