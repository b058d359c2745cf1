"""Problems as JSON that reads back equal."""

import json
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any

import numpy as np

from instances.errors import InputError
from instances.formats.options import NEVER_OPEN
from instances.model import features
from instances.model.arrays import Integers
from instances.model.availability import AS_THE_PLANT, Availability
from instances.model.clock import Clock, ClockTime
from instances.model.hours import DAY, Hours
from instances.model.levels import expression_of
from instances.model.limits import NEVER
from instances.model.links import FS, LINK_TYPES
from instances.model.modes import Modes
from instances.model.problems import Problem
from instances.model.resources import NO_MACHINE, Machines, Pools
from instances.model.setups import ALL_MACHINES, NO_FAMILY, Setups
from instances.model.tasks import Tasks

IN_VERSION_1 = features.PROJECT | features.JOB_SHOP | {features.MAX_LATENESS, features.NO_IDLE}
IN_VERSION_2 = features.SHOP_OR_PROJECT | {features.MAX_LATENESS, features.WORKING_HOURS}
IN_VERSION_3 = IN_VERSION_2 | features.ANY_PLANT

Fields = dict[str, Sequence[str | None]]
"""From a key to its JSON text in each record; None leaves it out of that record."""


class Json(str):
    """A text that is JSON already, such as a number with all its decimals."""


def problem_json(problem: Problem, one_line: bool = False) -> str:
    """The text of a file, with a line for each job; or with `one_line`, a line of a JSON Lines file."""
    if unwritten := problem.features - IN_VERSION_3 or {features.CEILINGS for _ in problem.ceilings}:
        raise InputError(f"a file cannot hold {' and '.join(sorted(unwritten))}")
    noun = "operations" if problem.is_shop else "tasks" if problem.is_project else "jobs"
    lists = {noun: _task_fields(problem)}
    if setups := problem.machines.setups:
        lists["setups"] = _setup_fields(problem, setups)
    if len(links := _links(problem)):
        lists["links"] = _link_fields(problem, links)
    members = "".join(f', "{key}": {_list(lists[key], one_line)}' for key in lists)
    return f"{_text(_head(problem))[:-1]}{members}}}\n"


def _head(problem: Problem) -> dict[str, Any]:
    """The keys beside the lists."""
    clock = problem.tasks.clock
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
        head["machines"] = _machines(problem, clock)
    if problem.is_shop:
        head |= {"no_idle": problem.no_idle} | ({"open": True} if problem.jobs.is_open else {})
    if problem.machines.permutation:
        head["permutation"] = True
    if _lists_resources(problem):
        head["resources"] = _resources(problem.pools, clock)
    elif len(problem.pools):
        head["capacity"] = problem.capacity
    return head | ({"may_fall_short": True} if problem.shortfall else {})


def _version(problem: Problem) -> int:
    has_new_keys = (
        problem.numbers_modes or problem.tasks.unbroken is not None or _names_identical_machines(problem)
    )
    has_shop_links = problem.is_shop and len(_links(problem))
    if (
        problem.minimize
        or problem.weights
        or has_new_keys
        or has_shop_links
        or problem.features - IN_VERSION_2
    ):
        return 3
    return 1 if problem.features <= IN_VERSION_1 else 2


def _names_identical_machines(problem: Problem) -> bool:
    return not problem.is_shop and problem.machines.labels is not None


def _machines(problem: Problem, clock: Clock) -> object:
    """Their number, their names, or with initial families or calendars an object for each."""
    machines = problem.machines
    setups = machines.setups if machines.setups and machines.setups.initial is not None else None
    if not (setups or machines.calendars or _names_identical_machines(problem)):
        return machines.labels or machines.count
    records: list[dict[str, Any]] = [{"name": machines.label(machine)} for machine in range(machines.count)]
    for machine, record in enumerate(records):
        if setups and setups.initial is not None and setups.initial[machine] != NO_FAMILY:
            record["family"] = setups.names[setups.initial[machine]]
        record |= _calendar(machines.calendars[machine], clock) if machines.calendars else {}
    return records


def _lists_resources(problem: Problem) -> bool:
    """A lone capacity is a resource too, if it has a calendar or stands in a shop."""
    pools = problem.pools
    if problem.is_shop:
        return len(pools) > 0
    return pools.names is not None or bool(pools.calendars)


def _resources(pools: Pools, clock: Clock) -> list[dict[str, Any]]:
    calendars = pools.calendars or [AS_THE_PLANT] * len(pools)
    return [
        {"name": pools.names[pool] if pools.names else "R1", "capacity": capacity}
        | ({"renewable": False} if pool in pools.budgets else {})
        | _calendar(calendars[pool], clock)
        for pool, capacity in enumerate(pools.capacity.tolist())
    ]


def _calendar(calendar: Availability, clock: Clock) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    if calendar.shifts is not None:
        keys["hours"] = Hours(calendar.shifts).texts() or NEVER_OPEN
    for key, pairs in (("closed", calendar.closed), ("overtime", calendar.overtime)):
        if len(pairs):
            times = [Json(text or "null") for text in _instants(clock, pairs.ravel())]
            keys[key] = [times[at : at + 2] for at in range(0, len(times), 2)]
    return keys


def _task_fields(problem: Problem) -> Fields:
    tasks, fields = problem.tasks, Fields()
    if problem.is_shop:
        fields["job"] = [_json(problem.job_name(task)) for task in range(len(tasks))]
        fields["step"] = list(map(str, (problem.step + 1).tolist()))
    if tasks.names:
        fields["operation" if problem.is_shop else "name"] = list(map(_json, tasks.names))
    if (modes := problem.modes) and not problem.numbers_modes:
        machines = list(map(_json, problem.machine_labels))
        fields["machine"] = [machines[machine] for machine in modes.machine[modes.first_rows()].tolist()]
    fields |= _time_fields(tasks)
    if weights := problem.weights:
        unit = Clock(weights.decimals)
        fields["weight"] = [_span(unit, ticks) for ticks in weights.ticks.tolist()]
    if modes and problem.numbers_modes:
        del fields["duration"]
        fields["modes"] = _mode_lists(problem, modes)
    elif modes and problem.has_choice:
        fields |= _choice_fields(problem, modes, fields)
    if not modes or modes.demand is None:
        fields |= _demand_fields(problem)
    if tasks.unbroken is not None:
        fields["pauses"] = ["false" if each else None for each in tasks.unbroken.tolist()]
    if problem.is_project:
        predecessors: list[list[str]] = [[] for _ in range(len(tasks))]
        for before, after in problem.arcs.tolist():
            predecessors[after].append(tasks.name(before))
        fields["predecessors"] = list(map(_json, predecessors))
    elif len(problem.links.lags) and not len(_links(problem)):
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


def _mode_lists(problem: Problem, modes: Modes) -> list[str]:
    clock, label = problem.tasks.clock, problem.machines.label
    fields: Fields = {
        "machine": [None if each == NO_MACHINE else _json(label(each)) for each in modes.machine.tolist()],
        "duration": [_span(clock, ticks) for ticks in modes.duration.tolist()],
    }
    if modes.demand is not None:
        fields["demand"] = _demands(problem.pools, modes.demand)
    records, bounds = list(_records(fields)), [*modes.first_rows().tolist(), len(modes)]
    return [f"[{', '.join(records[first:end])}]" for first, end in pairwise(bounds)]


def _demand_fields(problem: Problem) -> Fields:
    if problem.is_shop:
        return {"demand": _demands(problem.pools, problem.pools.demand)} if len(problem.pools) else {}
    return {} if problem.machines.count else {"demand": list(map(str, problem.demand.T.tolist()))}


def _demands(pools: Pools, demand: Integers) -> list[str]:
    """By name, and without zeros."""
    pairs = (zip(pools.names or ["R1"], amounts, strict=True) for amounts in demand.T.tolist())
    return [_json({name: amount for name, amount in each if amount}) for each in pairs]


def _wait_fields(shop: Problem) -> Fields:
    least: list[str | None] = [None] * len(shop.tasks)
    most, clock = least.copy(), shop.tasks.clock
    for _, task, _, min_wait, max_wait in shop.links.lags.tolist():
        least[task], most[task] = _span_unless(0, clock, min_wait), _span_unless(NEVER, clock, max_wait)
    return {"min_wait": least, "max_wait": most}


def _setup_fields(problem: Problem, setups: Setups) -> Fields:
    machines, before, after, durations = setups.rows.T.tolist()
    names = list(map(_json, setups.names))
    label = (problem.machines if problem.is_shop else Machines()).label  # Identical ones count from 1.
    return {
        "from": [names[family] for family in before],
        "to": [names[family] for family in after],
        "duration": [_span(problem.tasks.clock, ticks) for ticks in durations],
        "machine": [None if machine == ALL_MACHINES else _json(label(machine)) for machine in machines],
    }


def _links(problem: Problem) -> Integers:
    """The rows for "links": as in `Links.lags`, and then whether they count elapsed time. A shop has none if
    the waits of its operations say it all."""
    links, arcs = problem.links, []
    if problem.is_shop:
        has_one_wait_each = len(np.unique(links.lags[:, 1])) == len(links.lags) and not len(
            links.elapsed_lags
        )
        if has_one_wait_each and links.follow(problem.jobs):
            return np.zeros((0, 6), np.int64)
        routes = set(map(tuple, problem.jobs.arcs().tolist()))
        arcs = [[*arc, FS, 0, NEVER, False] for arc in map(tuple, links.arcs.tolist()) if arc not in routes]
    working = [[*row, False] for row in links.lags.tolist()]
    elapsed = [[*row, True] for row in links.elapsed_lags.tolist()]
    return np.array(arcs + working + elapsed, np.int64).reshape(-1, 6)


def _link_fields(problem: Problem, links: Integers) -> Fields:
    first, second, types, least, most, is_elapsed = links.T.tolist()
    clock = problem.tasks.clock

    def name(task: int) -> str:
        if problem.is_shop:
            return _json({"job": problem.job_name(task), "step": int(problem.step[task]) + 1})
        return _json(problem.tasks.name(task))

    def lags(usual: int, times: list[int]) -> list[str | None]:
        spans = (_elapsed_span if each else _span for each in is_elapsed)
        return [
            None if ticks == usual else span(clock, ticks) for span, ticks in zip(spans, times, strict=True)
        ]

    return {
        "from": list(map(name, first)),
        "to": list(map(name, second)),
        "type": [_json(LINK_TYPES[each]) for each in types],
        "min": lags(0, least),
        "max": lags(NEVER, most),
    }


def _elapsed_span(clock: Clock, ticks: int) -> str:
    for unit, seconds in (("ed", DAY), ("eh", 3600), ("emin", 60)):
        if ticks % (seconds * clock.ticks_in_unit) == 0:
            return f'"{ticks // (seconds * clock.ticks_in_unit)} {unit}"'
    return f'"{Decimal(clock.span(ticks)):f} esec"'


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


def _text(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_json(key)}: {_text(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_text, value))}]"
    return value if isinstance(value, Json) else _json(value)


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
