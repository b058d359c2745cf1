"""A schedule that the user gives, to start from or to be verified, and what `verify` returns."""

import os
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, Literal, Self

import attrs

from bnb.results.layout import Printed, Report, line
from bnb.results.measures import THEN, LevelValue, measures_of
from bnb.results.result import Result
from bnb.results.text import counted, json_text
from instances.errors import InputError, errors_in
from instances.formats.source import load, source_name
from instances.model.clock import Instant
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


def entries_for(problem: Problem | None, schedule: Portable, date_order: str | None = None) -> "Saved":
    from instances.formats.saved import saved_as, saved_in

    if isinstance(schedule, ScheduleFile):
        return saved_in(schedule.contents, problem, file_name=schedule.name, date_order=date_order)
    return saved_as(schedule)


MOST_FAULTS_SHOWN = 500
ONLY_THE_SCHEDULE = "verify checks the schedule and its value, and not any bound or claim that it is optimal"


class Faults(Printed):
    """What a check of a user's file has found. It is true if there is no fault."""

    model: Problem
    faults: tuple[str, ...]
    interrupted = False

    @property
    def instance(self) -> str:
        return self.model.name

    @property
    def valid(self) -> bool:
        """Whether there is no fault."""
        return not self.faults

    @property
    def status(self) -> Literal["valid", "invalid"]:
        return "valid" if self.valid else "invalid"

    def row_fields(self) -> list[str]:
        return ["fault"]

    def rows(self) -> Iterator[dict[str, str]]:
        return ({"fault": fault} for fault in self.faults)

    def headline(self) -> str:
        raise NotImplementedError

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        """No line is wrapped."""
        return "\n".join(map(str, self._report()))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self.instance!r}: {self.headline()}>"


@attrs.frozen(repr=False)
class Verification(Faults):
    """A schedule's value, or each constraint that it breaks. It is true if the schedule is valid. It says
    nothing of any bound."""

    model: Problem
    _values: tuple[int, ...]
    """Of each level, in its ticks."""
    faults: tuple[str, ...]

    @property
    def objective(self) -> Instant | None:
        """The value on the first level. None unless the schedule is valid."""
        return self.objectives[0].value

    @property
    def objectives(self) -> tuple[LevelValue, ...]:
        """The `name` and `value` of each level."""
        return tuple(
            LevelValue(name=each.name, value=each.in_units(self._values[rank]) if self.valid else None)
            for rank, each in enumerate(self.model.objectives)
        )

    def summary(self) -> dict[str, Any]:
        return {"instance": self.instance, "status": self.status, "objective": self.objective}

    def to_json(self) -> str:
        levels = {"objectives": self.objectives} if self.model.minimize else {}
        return json_text(self.summary() | levels | {"faults": self.faults, "checked": "schedule"})

    def headline(self) -> str:
        if self.valid:
            levels = zip(measures_of(self.model), self.objectives, strict=True)
            return "valid, " + THEN.join(f"{each.name} {each.text(level.value)}" for each, level in levels)
        others = len(self.faults) - 1
        return f"invalid: {self.faults[0]}" + f" (and {counted(others, 'more fault')})" * bool(others)

    def _report(self) -> Report:
        if self.valid:
            yield line(f"{self.instance}: {self.headline()}", "bold green")
        else:
            yield line(f"{self.instance}: invalid, with {counted(len(self.faults), 'fault')}", "bold red")
        yield from (line(f"  {fault}") for fault in self.faults[:MOST_FAULTS_SHOWN])
        if len(self.faults) > MOST_FAULTS_SHOWN:
            yield line(f"These are the first {MOST_FAULTS_SHOWN}; --json gives them all.", "dim")
