"""A comparison of bounds or of heuristics as plain data, which knows nothing of printing."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, ClassVar, Self

import attrs

from bnb.results.result import Result
from bnb.results.text import json_text
from bnb.solver.outcome import Status
from bnb.studies.units import exact_objective
from instances.formats import FORMAT_VERSION
from instances.model.clock import Instant, Span

REFERENCE_FIELDS = ("instance", "problem", "status", "objective", "lower_bound")


@attrs.frozen
class Trial:
    """One run of a bound or a heuristic. The value is a largest start + duration + tail, in ticks."""

    value: int
    seconds: float
    guarantee: float | None = None
    rounding: Fraction = Fraction(0)
    """What rounding up has added to a bound."""

    @classmethod
    def of_bound(cls, exact: Fraction | int, seconds: float) -> Self:
        return cls(math.ceil(exact), seconds, rounding=Fraction(math.ceil(exact) - exact))


@attrs.frozen
class Score:
    """A bound or a heuristic beside the solve's objective. The gaps are None if that found no schedule."""

    value: Instant
    seconds: float
    gap: Span | None
    """How far a bound lies below the objective, or a heuristic above it."""
    gap_percent: float | None
    """As a share of the objective. None with due dates, as a lateness may be zero or negative."""


@attrs.frozen
class BoundScore(Score):
    exceeds_optimum: bool
    """Whether a known schedule beats it, so that it is no bound at all."""
    unrounded: Fraction
    """The value before it was rounded up. With dates, it counts seconds from the problem's origin."""
    unrounded_gap_percent: float | None


@attrs.frozen
class HeuristicScore(Score):
    guarantee: float | None
    """The value is at most so many times the optimum. None where no ratio is proved, and with due dates."""


@attrs.frozen(eq=False, repr=False)
class ComparisonData:
    """Bounds or heuristics, beside a solve of the same problem."""

    noun: ClassVar[str]
    """What is compared."""
    score_type: ClassVar[type[Score]]

    result: Result
    """The solve that they are compared with."""
    trials: dict[str, Trial]
    skipped: dict[str, str]
    """Those that apply but have no value here, each with the reason."""

    @property
    def scores(self) -> dict[str, Any]:
        raise NotImplementedError

    @property
    def instance(self) -> str:
        return self.result.instance

    @property
    def status(self) -> Status:
        """Unless it is "optimal", the gaps are to the best schedule found and not to a proved optimum."""
        return self.result.status

    @property
    def objective(self) -> Instant | None:
        return self.result.objective

    @property
    def interrupted(self) -> bool:
        return self.result.interrupted

    def summary(self) -> dict[str, Any]:
        """A row of `--summary`, with a column for each value."""
        return self._reference() | {name: score.value for name, score in self.scores.items()}

    def row_fields(self) -> list[str]:
        return [self.noun, *attrs.fields_dict(self.score_type), "objective", "status"]

    def rows(self) -> Iterator[dict[str, Any]]:
        """The rows of `-o FILE.csv`."""
        reference = {"objective": self.objective, "status": self.status}
        return ({self.noun: name} | attrs.asdict(score) | reference for name, score in self.scores.items())

    def to_json(self) -> str:
        """The line that `--json` prints."""
        scores = {f"{self.noun}s": {name: attrs.asdict(score) for name, score in self.scores.items()}}
        return json_text(self._reference() | scores | {"skipped": self.skipped, "version": FORMAT_VERSION})

    @property
    def _upper(self) -> int | None:
        """The solve's value, in the terms of the trials."""
        upper = self.result.outcome.upper
        return None if upper is None else upper + self.result.given.tasks.due_origin

    def _reference(self) -> dict[str, Any]:
        return {field: getattr(self.result, field) for field in REFERENCE_FIELDS}

    def _figures(self, trial: Trial, sign: int) -> tuple[Instant, float, Span | None, float | None]:
        problem, upper = self.result.given, self._upper
        if upper is None:
            return problem.objective(trial.value), trial.seconds, None, None
        gap = sign * (trial.value - upper)
        return (
            problem.objective(trial.value),
            trial.seconds,
            problem.tasks.clock.span(gap),
            self._percent(gap),
        )

    def _percent(self, gap: Fraction | int) -> float | None:
        has_due_dates = self.result.given.tasks.due is not None
        return None if has_due_dates else float(100 * gap / max(1, self._upper or 0))


@attrs.frozen(eq=False, repr=False)
class BoundData(ComparisonData):
    noun = "bound"
    score_type = BoundScore

    @property
    def bounds(self) -> dict[str, BoundScore]:
        return {name: self._score(trial) for name, trial in self.trials.items()}

    def _score(self, trial: Trial) -> BoundScore:
        upper, exact = self._upper, trial.value - trial.rounding
        return BoundScore(
            *self._figures(trial, -1),
            exceeds_optimum=upper is not None and trial.value > upper,
            unrounded=exact_objective(self.result.given, exact),
            unrounded_gap_percent=None if upper is None else self._percent(upper - exact),
        )

    scores = bounds


@attrs.frozen(eq=False, repr=False)
class HeuristicData(ComparisonData):
    noun = "heuristic"
    score_type = HeuristicScore

    kappa_by_length: float | None
    """The J-heuristic is within 1 + 1/κ. None if it is proved optimal, or has no such guarantee."""
    kappa_by_delay: float | None

    @property
    def heuristics(self) -> dict[str, HeuristicScore]:
        return {
            name: HeuristicScore(*self._figures(trial, 1), trial.guarantee)
            for name, trial in self.trials.items()
        }

    scores = heuristics

    def _reference(self) -> dict[str, Any]:
        kappas = {"kappa_by_length": self.kappa_by_length, "kappa_by_delay": self.kappa_by_delay}
        return super()._reference() | kappas
