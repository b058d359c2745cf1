"""Problems as JSON that reads back equal."""

import json
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from instances.formats.registry import FORMAT_VERSION, LATEST_VERSION
from instances.model import features
from instances.model.arrays import Integers
from instances.model.clock import Clock, ClockTime
from instances.model.limits import NEVER
from instances.model.links import LINK_TYPES
from instances.model.problems import Problem
from instances.model.setups import ALL_MACHINES, NO_FAMILY, Setups
from instances.model.tasks import Tasks

IN_VERSION_1 = features.PROJECT | features.JOB_SHOP | {features.MAX_LATENESS, features.NO_IDLE}

Fields = dict[str, Sequence[str | None]]
"""From a key to its JSON text in each record; None leaves it out of that record."""


def problem_json(problem: Problem, one_line: bool = False) -> str:
    """The text of a file, with a line for each job; or with `one_line`, a line of a JSON Lines file."""
    hours = problem.tasks.clock.hours
    version = FORMAT_VERSION if problem.features <= IN_VERSION_1 else LATEST_VERSION
    head: dict[str, Any] = {"version": version, "name": problem.name, "problem": problem.kind}
    if (origin := problem.tasks.clock.origin) is not None:
        head["origin"] = origin.isoformat()
    if hours:
        calendar = {
            "hours": hours.texts(),
            "holidays": list(map(str, hours.holidays)),
            "time_zone": hours.zone,
        }
        head |= {key: value for key, value in calendar.items() if value}
    settings, list_key, fields = _parts(problem)
    lists = {list_key: fields}
    if setups := problem.machines.setups:
        fields["family"] = [
            None if each == NO_FAMILY else _json(setups.names[each]) for each in setups.family
        ]
        lists["setups"] = _setup_fields(problem, setups)
    if problem.is_project and len(problem.links.lags):
        lists["links"] = _link_fields(problem)
    members = "".join(f', "{key}": {_list(lists[key], one_line)}' for key in lists)
    return f"{_json(head | settings)[:-1]}{members}}}\n"


def _parts(problem: Problem) -> tuple[dict[str, Any], str, Fields]:
    """What the kind of problem adds to the head, the key of its list, and the fields of that list."""
    if problem.is_shop:
        settings: dict[str, Any] = {"machines": problem.machine_labels, "no_idle": problem.no_idle}
        settings |= {"open": True} if problem.jobs.is_open else {}
        fields = _operation_fields(problem) | _time_fields(problem.tasks)
        return settings, "operations", fields | _choice_fields(problem, fields) | _wait_fields(problem)
    fields = {"name": list(map(_json, problem.tasks.names))} if problem.tasks.names else {}
    fields |= _time_fields(problem.tasks)
    if problem.is_project:
        capacities = zip(problem.resource_names, problem.capacity.tolist(), strict=True)
        resources = [{"name": name, "capacity": capacity} for name, capacity in capacities]
        short = {"may_fall_short": True} if problem.shortfall else {}
        return {"resources": resources, **short}, "tasks", fields | _task_fields(problem)
    if problem.cumulative:
        return (
            {"capacity": problem.capacity},
            "jobs",
            fields | {"demand": list(map(str, problem.demand.tolist()))},
        )
    return {"machines": problem.capacity}, "jobs", fields


def _operation_fields(shop: Problem) -> Fields:
    machines, options = list(map(_json, shop.machine_labels)), shop.modes
    assert options is not None
    fields: Fields = {"job": [_json(shop.job_name(task)) for task in range(len(shop.tasks))]}
    fields["step"] = list(map(str, (shop.step + 1).tolist()))
    if shop.tasks.names:
        fields["operation"] = list(map(_json, shop.tasks.names))
    return fields | {
        "machine": [machines[machine] for machine in options.machine[options.first_rows()].tolist()]
    }


def _choice_fields(shop: Problem, plain: Fields) -> Fields:
    """An operation with several machines has "durations" in place of its plain machine and duration."""
    options, clock = shop.modes, shop.tasks.clock
    if options is None or not shop.has_choice:
        return {}
    keys = [_json(str(label)) for label in shop.machine_labels]
    pairs = zip(options.machine.tolist(), options.duration.tolist(), strict=True)
    members = [f"{keys[machine]}: {_span(clock, ticks)}" for machine, ticks in pairs]
    choices = [
        "{" + ", ".join(members[first:end]) + "}" if end > first + 1 else None
        for first, end in pairwise([*options.first_rows().tolist(), len(options)])
    ]
    fields: Fields = {
        key: [None if choice else text for choice, text in zip(choices, plain[key], strict=True)]
        for key in ("machine", "duration")
    }
    return fields | {"durations": choices}


def _wait_fields(shop: Problem) -> Fields:
    if not len(shop.links.lags):
        return {}
    least: list[str | None] = [None] * len(shop.tasks)
    most, clock = least.copy(), shop.tasks.clock
    for _, task, _, min_wait, max_wait in shop.links.lags.tolist():
        least[task], most[task] = _span_unless(0, clock, min_wait), _span_unless(NEVER, clock, max_wait)
    return {"min_wait": least, "max_wait": most}


def _setup_fields(problem: Problem, setups: Setups) -> Fields:
    machines, before, after, durations = setups.rows.T.tolist()
    names, label = list(map(_json, setups.names)), problem.machines.label
    return {
        "from": [names[family] for family in before],
        "to": [names[family] for family in after],
        "duration": [_span(problem.tasks.clock, ticks) for ticks in durations],
        "machine": [None if machine == ALL_MACHINES else _json(label(machine)) for machine in machines],
    }


def _link_fields(project: Problem) -> Fields:
    first, second, types, least, most = project.links.lags.T.tolist()
    name, clock = project.tasks.name, project.tasks.clock
    return {
        "from": [_json(name(task)) for task in first],
        "to": [_json(name(task)) for task in second],
        "type": [_json(LINK_TYPES[each]) for each in types],
        "min": [_span_unless(0, clock, ticks) for ticks in least],
        "max": [_span_unless(NEVER, clock, ticks) for ticks in most],
    }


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
        fields["release"] = _instants(clock, tasks.release, is_start=True)
    fields["duration"] = [_span(clock, ticks) for ticks in tasks.duration.tolist()]
    if tasks.due is None and tasks.tail.any():
        fields["tail"] = [_span(clock, ticks) for ticks in tasks.tail.tolist()]
    for field, times in (("due", tasks.due), ("deadline", tasks.deadline)):
        if times is not None:
            fields[field] = _instants(clock, times)
    return fields


def _span(clock: Clock, ticks: int) -> str:
    if clock.origin is not None:
        return f'"{Clock(clock.decimals, ClockTime()).instant(ticks)}"'
    return f"{clock.span(ticks):f}" if clock.ticks_in_unit > 1 else str(ticks)


def _span_unless(usual: int, clock: Clock, ticks: int) -> str | None:
    return None if ticks == usual else _span(clock, ticks)


def _instants(clock: Clock, ticks: Integers, is_start: bool = False) -> list[str | None]:
    if clock.origin is None:
        return [_span_unless(NEVER, clock, each) for each in ticks.tolist()]
    moments: Iterator[Any] = iter(clock.instants(ticks[ticks != NEVER], is_start))
    return [None if each == NEVER else f'"{next(moments).isoformat()}"' for each in ticks.tolist()]


def _list(fields: Fields, one_line: bool) -> str:
    newline = "" if one_line else "\n"
    return f"[{newline}" + f",{newline or ' '}".join(_records(fields)) + f"{newline}]"


def _records(fields: Fields) -> Iterator[str]:
    for values in zip(*fields.values(), strict=True):
        members = (
            f'"{name}": {value}' for name, value in zip(fields, values, strict=True) if value is not None
        )
        yield "{" + ", ".join(members) + "}"


_json = json.JSONEncoder(ensure_ascii=False).encode
