"""What keeps the journals of earlier releases in use. Their problems had fewer fields. Release 0.2 also made
keys otherwise, and counted a lateness otherwise."""

import copy
import hashlib
import json
from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

from bnb.batch.work import Solving, Work
from instances.formats.json.writer import IN_VERSION_2
from instances.model.problems import Problem
from instances.model.records import Reading

MODULES = {
    "fewest_machines_with": "bnb.solves",
    "bounds_with": "bnb.studies.comparisons.bounds",
    "heuristics_with": "bnb.studies.comparisons.heuristics",
    "profile_with": "bnb.studies.profiles.reruns",
}
"""Where it kept the function of each work. That is part of an answer's key."""
LATER_FIELDS = ("work_limit", "initial")
"""Those that its settings and its set-ups lacked."""
COUNTED_IF_USED = {
    "Availability": ("overtime",),
    "Clock": ("is_elapsed",),
    "Links": ("elapsed_lags",),
    "Machines": ("permutation", "calendars"),
    "Modes": ("number", "demand"),
    "Pools": ("budgets", "calendars"),
    "Problem": ("has_calendars", "actual_end"),
    "Request": ("proof", "freeze", "promise"),
    "Settings": ("rule", "branching", "order", "target"),
    "Tasks": ("unbroken",),
}
"""By record, the fields that are younger than some journals. While one is empty, it is no part of a key."""


def keyed_fields(record: Any) -> list[attrs.Attribute]:
    def is_used(name: str) -> bool:
        value = getattr(record, name)
        if name in ("target", "freeze", "promise"):
            return value is not None
        return bool(value.size if isinstance(value, np.ndarray) else value)

    young = COUNTED_IF_USED.get(type(record).__name__, ())
    return [each for each in attrs.fields(type(record)) if each.name not in young or is_used(each.name)]


def keyed_value(record: Any, field: str) -> Any:
    """Earlier releases didn't list the columns of demands, which the problem's pools and records tell of."""
    if isinstance(record, Reading) and field == "columns":
        return {name: title for name, title in record.columns.items() if not name.startswith("demand ")}
    return getattr(record, field)


def old_value(records: Mapping[str, Any], work: Work | Solving, problem: Problem, field: str) -> Any:
    """The field of release 0.2's line on this problem, as it would be written today. None if there is no such
    line."""
    if problem.minimize or not problem.features <= IN_VERSION_2:
        return None  # Its keys would pass over what its files could not hold.
    record = records.get(old_key(work, problem, field))
    if record is None:
        return None
    value, origin = copy.deepcopy(record[field]), problem.tasks.due_origin
    if field == "so_far":
        return value | {"lower": value["lower"] - origin}
    # A study holds results. Its trials and its tree's bounds still count from the origin, and its
    # `_value_without_own` comes only with code of the user's own, for which no line is found.
    for result in filter(None, [value] if "outcome" in value else [value["result"], value.get("_recorded")]):
        if not result["counts_machines"]:
            make_lateness(result["outcome"], origin)
    return value


def make_lateness(outcome: dict[str, Any], origin: int) -> None:
    """With due dates, its values were the lateness plus this origin."""

    def lateness(value: int | None) -> int | None:
        return None if value is None else value - origin

    outcome["lower"], outcome["upper"] = lateness(outcome["lower"]), lateness(outcome["upper"])
    outcome["statistics"]["history"] = [
        (seconds, nodes, lateness(lower), lateness(upper))
        for seconds, nodes, lower, upper in outcome["statistics"]["history"]
    ]


def old_key(work: Work | Solving, problem: Problem, field: str) -> str:
    subject: object = field
    if field == "answer" and isinstance(work, Solving):
        subject = "bnb.solves", "plan_with", work.settings, {"request": work.request}
    elif field == "answer" and isinstance(work, Work):
        subject = MODULES.get(name := work.function.__name__), name, work.settings, work.options
    text = json.dumps([subject, old_layout(problem)], default=old_identity, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def old_identity(value: Any) -> Any:
    """Release 0.2 left out the fields that `==` does, such as ids, and what the user's code imports.

    Those bear on an answer only through a given schedule or the user's code. So the bytes of such a file are
    left out here, which makes a key that no journal has.
    """
    if isinstance(value, np.ndarray):
        return value.shape, hashlib.sha256(value.tobytes()).hexdigest()
    if attrs.has(type(value)):
        names = (field.name for field in keyed_fields(value) if field.eq)
        return {name: getattr(value, name) for name in names if name not in LATER_FIELDS}
    return None if isinstance(value, bytes) else repr(value)


def old_layout(problem: Problem) -> dict[str, Any]:
    tasks, jobs = problem.tasks, problem.jobs
    fields = ("duration", "release", "tail", "deadline", "due", "names", "clock", "due_origin")
    routing = {"job": jobs.job, "step": jobs.step, "job_names": jobs.names, "is_open": jobs.is_open}
    return {
        "tasks": {field: getattr(tasks, field) for field in fields} | {"_delay": tasks.delay},
        "machines": old_identity(problem.machines) | {"options": problem.modes},
        "pools": problem.pools,
        "links": problem.links,
        "routing": routing if problem.is_shop else None,
        "name": problem.name,
    }
