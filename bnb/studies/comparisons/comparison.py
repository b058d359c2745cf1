"""What `compare_bounds` and `compare_heuristics` return."""

import math
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any, ClassVar

import attrs

from bnb.results.layout import Printed, Report, figures, line
from bnb.results.measures import Measure
from bnb.results.result import Result, heading, value_facts
from bnb.results.text import Facts, json_text, percent_text, plain, seconds_text
from bnb.solver.outcome import PROVED, Status, Watcher
from bnb.solver.settings import Settings
from bnb.solves import solve_with
from bnb.studies.relaxation import exact_objective, length_of
from bnb.studies.trials import STOPPED, Trial
from instances.formats import FORMAT_VERSION
from instances.model.clock import Clock, Instant, Span
from instances.model.problems import Problem

REFERENCE_FIELDS = ("instance", "problem", "status", "objective", "lower_bound")
MANY_TASKS, SECONDS_FOR_MANY = 10_000, 20
"""With more tasks than this and no limit given, the solve to compare with stops after so many seconds."""
NOT_PROVED = "The optimum is not proved: the gaps are to the best schedule found."
NO_BOUND = "EXCEEDS THE OPTIMUM"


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
class Comparison(Printed):
    """Bounds or heuristics, beside a solve of the same problem."""

    noun: ClassVar[str]
    """What is compared."""
    score_type: ClassVar[type[Score]]

    result: Result
    """The solve that they are compared with."""
    trials: dict[str, Trial]
    skipped: dict[str, str]
    """The bounds or heuristics that apply but have no value here, each with the reason."""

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

    def headline(self) -> str:
        text = self.result.measure.text
        reference = " ".join(filter(None, [self.status, text(self.objective)]))
        values = ", ".join(
            f"{name} {text(score.value)}" + f" ({NO_BOUND})" * exceeds_optimum(score)
            for name, score in self.scores.items()
        )
        return "; ".join(filter(None, [reference + " (not proved)" * (self.status == "feasible"), values]))

    def _report(self) -> Report:
        rows = [{self.noun: name} | row_of(score, self.result.measure) for name, score in self.scores.items()]
        rows += [{self.noun: name, "value": "skipped"} for name in self.skipped]
        yield from heading(self.result, self._facts(), self.interrupted)
        yield from ("", figures(rows))
        if self.status == "feasible":
            yield line(NOT_PROVED, "yellow")

    def _facts(self) -> Facts:
        return value_facts(self.result) | ({"lower bound": None} if self.status == "optimal" else {})

    def _reference(self) -> dict[str, Any]:
        return {field: getattr(self.result, field) for field in REFERENCE_FIELDS}

    @property
    def _upper(self) -> int | None:
        """The solve's value, in the terms of the trials."""
        upper = self.result.outcome.upper
        return None if upper is None else length_of(self.result.given, upper)

    def _figures(self, trial: Trial, sign: int) -> tuple[Instant, float, Span | None, float | None]:
        """The fields of a `Score`."""
        problem, upper = self.result.given, self._upper
        gap = None if upper is None else problem.tasks.clock.span(sign * (trial.value - upper))
        return problem.objective(trial.value), trial.seconds, gap, self._percent(trial.value, sign)

    def _percent(self, length: Fraction | int, sign: int) -> float | None:
        if (upper := self._upper) is None or not self.result.measure.is_moment:
            return None
        return float(100 * sign * (length - upper) / max(1, upper))


@attrs.frozen(eq=False, repr=False)
class BoundComparison(Comparison):
    """Every lower bound that applies to a problem, beside a solve of it."""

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
            unrounded_gap_percent=self._percent(exact, -1),
        )

    scores = bounds


@attrs.frozen(eq=False, repr=False)
class HeuristicComparison(Comparison):
    """Every heuristic that applies to a problem, beside a solve of it."""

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

    def _facts(self) -> Facts:
        length, delay = self.kappa_by_length, self.kappa_by_delay
        kappas = f"{length:,.2f} by the emerging job's length, {delay:,.2f} by its delay" if delay else None
        return super()._facts() | {"κ": kappas}


def reference_solve(problem: Problem, settings: Settings, watcher: Watcher | None) -> Result:
    if len(problem.tasks) > MANY_TASKS and (settings.time_limit, settings.node_limit) == (None, None):
        settings = attrs.evolve(settings, time_limit=SECONDS_FOR_MANY)
    return solve_with(problem, settings, watcher)


def notes_on(comparison: Comparison) -> Iterator[str]:
    yield from (
        f"skipped {name}: {reason}" for name, reason in comparison.skipped.items() if reason != STOPPED
    )
    result = comparison.result
    is_open = result.status not in PROVED
    if is_open and len(result.given.tasks) > MANY_TASKS and result.seconds >= SECONDS_FOR_MANY:
        yield f"the solve stopped after {result.seconds:.0f} s; a longer time limit may close it"


def row_of(score: Score, measure: Measure) -> Facts:
    guarantee = getattr(score, "guarantee", None)
    return {
        "value": measure.text(score.value),
        "unrounded": unrounded_text(score, measure.clock),
        "gap": measure.text(score.gap),
        "gap %": percent_text(score.gap_percent),
        "time": seconds_text(score.seconds),
        "guarantee": guarantee
        and f"{math.ceil(round(guarantee * 10**4, 8)) / 10**4:.4f}",  # Up, to stay true.
        "remark": NO_BOUND if exceeds_optimum(score) else None,
    }


def unrounded_text(score: Score, clock: Clock) -> str | None:
    """Only where rounding up changed the value, and that is a plain number."""
    if not isinstance(score, BoundScore) or clock.origin is not None or score.unrounded == score.value:
        return None
    places = 10 ** (clock.decimals + 3)
    return plain(Decimal(math.floor(score.unrounded * places)).scaleb(-clock.decimals - 3).normalize())


def exceeds_optimum(score: Score) -> bool:
    return isinstance(score, BoundScore) and score.exceeds_optimum
