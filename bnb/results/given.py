"""A schedule that the user gives, to be verified or to start from."""

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Self

import attrs

from bnb.results.result import Result
from instances.errors import InputError, errors_in
from instances.formats.source import load, source_name
from instances.model.problems import Problem

if TYPE_CHECKING:
    from instances.formats.saved import Saved


@attrs.frozen
class ScheduleFile:
    """The contents of a file of schedules: read once, they serve many problems, on any computer."""

    name: str
    contents: bytes

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        name = source_name(path)
        with errors_in(name):
            return cls(name, load(path))


GivenSchedule = Result | ScheduleFile | str | os.PathLike[str] | Iterable[Any]
"""A result, the path of a saved one, a list or frame of entries like {"job": "A", "start": 28}, or starts."""
Portable = ScheduleFile | list[Mapping[str, Any]]
"""A given schedule in a form that can be sent to a worker."""


def portable(schedule: GivenSchedule) -> Portable:
    if isinstance(schedule, str | os.PathLike):
        return ScheduleFile.load(schedule)
    if isinstance(schedule, ScheduleFile):
        return schedule
    if isinstance(schedule, Result):
        schedule = schedule.schedule
    elif hasattr(schedule, "columns") and hasattr(schedule, "to_dict"):  # A data frame.
        schedule = schedule.to_dict("records")
    if isinstance(schedule, Mapping | bytes) or not isinstance(schedule, Iterable):
        raise InputError(f"a schedule is a result, a path or a list, not a {type(schedule).__name__}")
    return [item if isinstance(item, Mapping) else {"start": item} for item in schedule]


def entries_for(problem: Problem, schedule: Portable, date_order: str | None = None) -> "Saved":
    from instances.formats.saved import saved_as, saved_in

    if isinstance(schedule, ScheduleFile):
        return saved_in(schedule.contents, problem, file_name=schedule.name, date_order=date_order)
    return saved_as(schedule)
