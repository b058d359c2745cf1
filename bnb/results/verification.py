"""What `verify` returns."""

from collections.abc import Iterator
from typing import Any

import attrs

from bnb.results.layout import Printed, Report, line
from bnb.results.text import counted, json_text, measure_of
from instances.model.clock import Instant
from instances.model.problems import Problem

MOST_FAULTS_SHOWN = 500


@attrs.frozen(repr=False)
class Verification(Printed):
    """A schedule's value, or each constraint that it breaks. It is true if the schedule is valid."""

    model: Problem
    _value: int | None
    faults: tuple[str, ...]
    interrupted = False

    @property
    def instance(self) -> str:
        return self.model.name

    @property
    def valid(self) -> bool:
        return not self.faults

    @property
    def objective(self) -> Instant | None:
        """None unless the schedule is valid."""
        return None if self.faults or self._value is None else self.model.objective.in_units(self._value)

    def summary(self) -> dict[str, Any]:
        status = "valid" if self.valid else "invalid"
        return {"instance": self.instance, "status": status, "objective": self.objective}

    def row_fields(self) -> list[str]:
        return ["fault"]

    def rows(self) -> Iterator[dict[str, str]]:
        return ({"fault": fault} for fault in self.faults)

    def to_json(self) -> str:
        return json_text(self.summary() | {"faults": self.faults})

    def headline(self) -> str:
        if self.valid:
            measure = measure_of(self.model)
            return f"valid, {measure.name} {measure.text(self.objective)}"
        others = len(self.faults) - 1
        return f"invalid: {self.faults[0]}" + f" (and {counted(others, 'more fault')})" * bool(others)

    def __bool__(self) -> bool:
        return self.valid

    def _report(self) -> Report:
        if self.valid:
            yield line(f"{self.instance}: {self.headline()}", "bold green")
        else:
            yield line(f"{self.instance}: invalid, with {counted(len(self.faults), 'fault')}", "bold red")
        yield from (line(f"  {fault}") for fault in self.faults[:MOST_FAULTS_SHOWN])
        if len(self.faults) > MOST_FAULTS_SHOWN:
            yield line(f"These are the first {MOST_FAULTS_SHOWN}; --json gives them all.", "dim")

    def __str__(self) -> str:
        """No line is wrapped."""
        return "\n".join(map(str, self._report()))

    def __repr__(self) -> str:
        return f"<Verification of {self.instance!r}: {self.headline()}>"
