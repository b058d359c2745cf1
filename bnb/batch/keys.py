"""The keys of a journal's lines: digests of all that was read, so that no line outlives a changed input."""

import hashlib
import json
import pickle
import weakref
from collections.abc import Mapping, Set
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

import attrs
import numpy as np

from bnb.batch.work import Work
from instances.model.problems import Problem

SPELT_IN_FULL = {type(None), bool, int, float, str, Decimal, date, datetime, time, timedelta}
"""The types whose `repr` leaves nothing out."""


class Keys:
    """An answer's key covers the work and the problem. That of any other field covers the problem."""

    def __init__(self, work: Work) -> None:
        self._work = work.function.__module__, work.function.__name__, work.settings, work.options
        self._work_digest = digest(self._work)
        self._digests: dict[int, str] = {}
        """Of the living problems, by address: problems that count as equal may differ."""

    def key(self, problem: Problem, field: str) -> str:
        if id(problem) not in self._digests:
            self._digests[id(problem)] = digest(problem)
            weakref.finalize(problem, self._digests.pop, id(problem))
        return digest([self._work_digest if field == "answer" else field, self._digests[id(problem)]])

    def key_in_0_2(self, problem: Problem, field: str) -> str:
        subject = [self._work if field == "answer" else field, problem]
        text = json.dumps(subject, default=identity_in_0_2, sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()


def digest(value: Any) -> str:
    return hashlib.sha256(ascii(identity(value)).encode()).hexdigest()


def identity(value: Any) -> Any:
    """Plain values that tell this one from any other. Every field counts, even one that `==` passes over."""
    if type(value) in SPELT_IN_FULL:
        return value
    if isinstance(value, list | tuple):
        return value if SPELT_IN_FULL.issuperset(map(type, value)) else list(map(identity, value))
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        return value.shape, value.dtype.str, hashlib.sha256(value.tobytes()).digest()
    if attrs.has(type(value)):
        return {field.name: identity(getattr(value, field.name)) for field in attrs.fields(type(value))}
    if isinstance(value, Mapping | Set):
        members = value.items() if isinstance(value, Mapping) else value
        return sorted(map(identity, members), key=ascii)
    return hashlib.sha256(pickle.dumps(value, protocol=5)).digest()


def identity_in_0_2(value: Any) -> Any:
    """Release 0.2 left out the fields that `==` does, such as ids, and what the user's code imports.

    Those bear on an answer only through a given schedule or the user's code. So the bytes of such a file are
    left out here, which makes a key that no journal has.
    """
    if isinstance(value, np.ndarray):
        return value.shape, hashlib.sha256(value.tobytes()).hexdigest()
    if isinstance(value, Problem):
        return problem_in_0_2(value)
    if attrs.has(type(value)):
        names = (field.name for field in attrs.fields(type(value)) if field.eq)
        return {name: getattr(value, name) for name in names if name != "work_limit"}
    return None if isinstance(value, bytes) else repr(value)


def problem_in_0_2(problem: Problem) -> dict[str, Any]:
    tasks, jobs = problem.tasks, problem.jobs
    fields = ("duration", "release", "tail", "deadline", "due", "names", "clock", "due_origin")
    routing = {"job": jobs.job, "step": jobs.step, "job_names": jobs.names, "is_open": jobs.is_open}
    return {
        "tasks": {field: getattr(tasks, field) for field in fields} | {"_delay": tasks.delay},
        "machines": identity_in_0_2(problem.machines) | {"options": problem.modes},
        "pools": problem.pools,
        "links": problem.links,
        "routing": routing if problem.is_shop else None,
        "name": problem.name,
    }
