"""A schedule that the user gives, to be verified or to start from."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, Self

import attrs

from bnb.results.result import Result
from instances.errors import InputError, errors_in
from instances.formats.source import load, source_name
from instances.model.problems import Placement, Problem


@attrs.frozen
class ScheduleFile:
    """The contents of a file of schedules: read once, they serve many problems, on any computer."""

    name: str
    contents: bytes
    date_order: str | None = None

    @classmethod
    def load(cls, path: str | os.PathLike[str], date_order: str | None = None) -> Self:
        name = source_name(path)
        with errors_in(name):
            return cls(name, load(path), date_order)


GivenSchedule = Result | ScheduleFile | str | os.PathLike[str] | Iterable[Any]
"""A result, the path of a saved one, a list or frame of entries like {"job": "A", "start": 28}, or starts."""


def placed(schedule: GivenSchedule, problem: Problem) -> Placement:
    """The starts in ticks, and the machines, in the order of the problem's tasks."""
    from instances.formats.schedules import read_schedule, schedule_from

    if isinstance(schedule, Placement):
        return schedule
    if isinstance(schedule, str | os.PathLike):
        schedule = ScheduleFile.load(schedule)
    if isinstance(schedule, ScheduleFile):
        return read_schedule(
            schedule.contents, problem, file_name=schedule.name, date_order=schedule.date_order
        )
    if isinstance(schedule, Result):
        schedule = schedule.schedule
    elif hasattr(schedule, "columns") and hasattr(schedule, "to_dict"):  # A data frame.
        schedule = schedule.to_dict("records")
    if isinstance(schedule, Mapping | bytes) or not isinstance(schedule, Iterable):
        raise InputError(f"a schedule is a result, a path or a list, not a {type(schedule).__name__}")
    return schedule_from(
        [item if isinstance(item, Mapping) else {"start": item} for item in schedule], problem
    )
