"""`bnb check`: the checker that stands alone, on a problem from any of bnb's readers."""

import math
from collections.abc import Iterator
from typing import Any, Literal

import attrs

from bnb.certificates import bnb_check
from bnb.certificates.coverage import certificate_path, check_is_covered
from bnb.results.layout import Printed, Report, line
from bnb.results.measures import measure_of
from bnb.results.text import json_text
from instances.errors import InputError
from instances.formats.json.writer import problem_json
from instances.model.clock import Instant
from instances.model.problems import Problem


@attrs.frozen(repr=False)
class CertificateCheck(Printed):
    """What a certificate proves, or the first of its steps that fails. It is true if the certificate is
    valid."""

    model: Problem
    _bound: int | None
    faults: tuple[str, ...] = ()
    interrupted = False

    @property
    def instance(self) -> str:
        return self.model.name

    @property
    def valid(self) -> bool:
        return not self.faults

    @property
    def status(self) -> Literal["valid", "invalid"]:
        return "valid" if self.valid else "invalid"

    @property
    def lower_bound(self) -> Instant | None:
        """What no schedule can beat. None if there is no schedule at all, or the certificate is invalid."""
        return measure_of(self.model).of(self._bound)

    @property
    def infeasible(self) -> bool:
        """Whether it proves that there is no schedule."""
        return self.valid and self._bound is None

    def summary(self) -> dict[str, Any]:
        return {field: getattr(self, field) for field in ("instance", "status", "lower_bound", "infeasible")}

    def row_fields(self) -> list[str]:
        return ["fault"]

    def rows(self) -> Iterator[dict[str, str]]:
        return ({"fault": fault} for fault in self.faults)

    def to_json(self) -> str:
        return json_text(self.summary() | {"faults": self.faults})

    def headline(self) -> str:
        if self.faults or self.infeasible:
            return f"invalid: {self.faults[0]}" if self.faults else "valid, there is no schedule"
        measure = measure_of(self.model)
        return f"valid, no schedule has a {measure.name} under {measure.text(self.lower_bound)}"

    def __bool__(self) -> bool:
        return self.valid

    def _report(self) -> Report:
        yield line(f"{self.instance}: {self.headline()}", "bold green" if self.valid else "bold red")

    def __str__(self) -> str:
        return f"{self.instance}: {self.headline()}"

    def __repr__(self) -> str:
        return f"<CertificateCheck of {self.instance!r}: {self.headline()}>"


def check_certificate(problem: Problem, given: object) -> CertificateCheck:
    check_is_covered(problem)
    path = certificate_path(given, problem)
    try:
        bound = bnb_check.check(bnb_check.read_problem(problem_json(problem), ".json"), path)
    except bnb_check.Unreadable as error:
        raise InputError(str(error)) from None
    except bnb_check.Invalid as fault:
        return CertificateCheck(problem, None, (str(fault),))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    ticks = None if bound is None else math.ceil(bound * problem.tasks.clock.ticks_in_unit)
    return CertificateCheck(problem, ticks)
