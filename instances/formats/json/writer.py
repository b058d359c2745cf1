"""Problems as JSON that reads back equal."""

import json
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from instances.errors import InputError
from instances.model import features
from instances.model.arrays import Integers
from instances.model.clock import Clock, ClockTime
from instances.model.levels import expression_of
from instances.model.limits import NEVER
from instances.model.links import LINK_TYPES
from instances.model.modes import Modes
from instances.model.problems import Problem
from instances.model.resources import Machines
from instances.model.setups import ALL_MACHINES, NO_FAMILY, Setups
from instances.model.tasks import Tasks

IN_VERSION_1 = features.PROJECT | features.JOB_SHOP | {features.MAX_LATENESS, features.NO_IDLE}
IN_VERSION_2 = features.SHOP_OR_PROJECT | {features.MAX_LATENESS, features.WORKING_HOURS}
IN_VERSION_3 = IN_VERSION_2 | features.ANY_COSTS

Fields = dict[str, Sequence[str | None]]
"""From a key to its JSON text in each record; None leaves it out of that record."""


def problem_json(problem: Problem, one_line: bool = False) -> str:
    """The text of a file, with a line for each job; or with `one_line`, a line of a JSON Lines file."""
    if unwritten := problem.features - IN_VERSION_3 or {features.CEILINGS for _ in problem.ceilings}:
        raise InputError(f"a file cannot hold {' and '.join(sorted(unwritten))}")
    noun = "operations" if problem.is_shop else "tasks" if problem.is_project else "jobs"
    lists = {noun: _task_fields(problem)}
    if setups := problem.machines.setups:
        lists["setups"] = _setup_fields(problem, setups)
    if problem.is_project and len(problem.links.lags):
        lists["links"] = _link_fields(problem)
    members = "".join(f', "{key}": {_list(lists[key], one_line)}' for key in lists)
    return f"{_json(_head(problem))[:-1]}{members}}}\n"


def _head(problem: Problem) -> dict[str, Any]:
    """The keys beside the lists."""
    clock, pools = problem.tasks.clock, problem.pools
    head: dict[str, Any] = {"version": _version(problem), "name": problem.name, "problem": problem.kind}
    if problem.minimize:
        head["minimize"] = expression_of(problem.minimize)
    if clock.origin is not None:
        head["origin"] = clock.origin.isoformat()
    if hours := clock.hours:
        days = list(map(str, hours.holidays))
        calendar = {"hours": hours.texts(), "holidays": days, "time_zone": hours.zone}
        head |= {key: value for key, value in calendar.items() if value}
    if problem.machines.count:
        head["machines"] = _machines(problem.machines)
    if problem.is_shop:
        head |= {"no_idle": problem.no_idle} | ({"open": True} if problem.jobs.is_open else {})
    if pools.names is not None:
        capacities = zip(pools.names, pools.capacity.tolist(), strict=True)
        head["resources"] = [{"name": name, "capacity": capacity} for name, capacity in capacities]
    elif len(pools):
        head["capacity"] = problem.capacity
    return head | ({"may_fall_short": True} if problem.shortfall else {})


def _version(problem: Problem) -> int:
    if problem.minimize or problem.weights or not problem.features <= IN_VERSION_2:
        return 3
    return 1 if problem.features <= IN_VERSION_1 else 2


def _machines(machines: Machines) -> object:
    """Their number, their names, or with initial families an object for each."""
    if (setups := machines.setups) is None or setups.initial is None:
        return machines.labels or machines.count
    return [
        {"name": machines.label(machine)} | ({} if family == NO_FAMILY else {"family": setups.names[family]})
        for machine, family in enumerate(setups.initial.tolist())
    ]


def _task_fields(problem: Problem) -> Fields:
    tasks, fields = problem.tasks, Fields()
    if problem.is_shop:
        fields["job"] = [_json(problem.job_name(task)) for task in range(len(tasks))]
        fields["step"] = list(map(str, (problem.step + 1).tolist()))
    if tasks.names:
        fields["operation" if problem.is_shop else "name"] = list(map(_json, tasks.names))
    if modes := problem.modes:
        machines = list(map(_json, problem.machine_labels))
        fields["machine"] = [machines[machine] for machine in modes.machine[modes.first_rows()].tolist()]
    fields |= _time_fields(tasks)
    if weights := problem.weights:
        unit = Clock(weights.decimals)
        fields["weight"] = [_span(unit, ticks) for ticks in weights.ticks.tolist()]
    if modes and problem.has_choice:
        fields |= _choice_fields(problem, modes, fields)
    if not problem.machines.count:
        fields["demand"] = list(map(str, problem.demand.T.tolist()))
    if problem.is_project:
        predecessors: list[list[str]] = [[] for _ in range(len(tasks))]
        for before, after in problem.arcs.tolist():
            predecessors[after].append(tasks.name(before))
        fields["predecessors"] = list(map(_json, predecessors))
    elif len(problem.links.lags):
        fields |= _wait_fields(problem)
    if setups := problem.machines.setups:
        fields["family"] = [
            None if each == NO_FAMILY else _json(setups.names[each]) for each in setups.family
        ]
    return fields


def _choice_fields(shop: Problem, modes: Modes, plain: Fields) -> Fields:
    """An operation with several machines has "durations" in place of its plain machine and duration."""
    keys = [_json(str(label)) for label in shop.machine_labels]
    pairs = zip(modes.machine.tolist(), modes.duration.tolist(), strict=True)
    members = [f"{keys[machine]}: {_span(shop.tasks.clock, ticks)}" for machine, ticks in pairs]
    choices = [
        "{" + ", ".join(members[first:end]) + "}" if end > first + 1 else None
        for first, end in pairwise([*modes.first_rows().tolist(), len(modes)])
    ]
    fields: Fields = {
        key: [None if choice else text for choice, text in zip(choices, plain[key], strict=True)]
        for key in ("machine", "duration")
    }
    return fields | {"durations": choices}


def _wait_fields(shop: Problem) -> Fields:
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
