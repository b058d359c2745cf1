"""`bnb check`: the checker that stands alone, on a problem from any of bnb's readers."""

import math
from typing import Any

import attrs

from bnb.certificates import bnb_check
from bnb.certificates.coverage import certificate_path, check_is_covered
from bnb.results.layout import Report, line
from bnb.results.measures import measure_of
from bnb.results.text import json_text
from bnb.results.verification import Faults
from instances.errors import InputError
from instances.formats.json.writer import problem_json
from instances.model.clock import Instant
from instances.model.problems import Problem


@attrs.frozen(repr=False)
class CertificateCheck(Faults):
    """What a certificate proves, or the first of its steps that fails. It is true if the certificate is
    valid."""

    model: Problem
    _bound: int | None
    faults: tuple[str, ...] = ()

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

    def to_json(self) -> str:
        return json_text(self.summary() | {"faults": self.faults})

    def headline(self) -> str:
        if self.faults or self.infeasible:
            return f"invalid: {self.faults[0]}" if self.faults else "valid, there is no schedule"
        measure = measure_of(self.model)
        return f"valid, no schedule has a {measure.name} under {measure.text(self.lower_bound)}"

    def _report(self) -> Report:
        yield line(f"{self.instance}: {self.headline()}", "bold green" if self.valid else "bold red")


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
