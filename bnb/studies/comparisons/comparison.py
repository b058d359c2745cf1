"""What `compare_bounds` and `compare_heuristics` return."""

from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING

import attrs

from bnb.results.printed import Printed
from bnb.results.result import Result
from bnb.solver.outcome import PROVED, Watcher
from bnb.solver.settings import Settings
from bnb.solves import solve_with
from bnb.studies.comparisons.data import BoundData, ComparisonData, HeuristicData, Trial
from instances.model.problems import Problem
from instances.stopping import Stopped

if TYPE_CHECKING:
    from rich.console import RenderableType

MANY_TASKS, SECONDS_FOR_MANY = 10_000, 20
"""With more tasks than this and no limit given, the solve to compare with stops after so many seconds."""
STOPPED = "the call was stopped"

Attempt = Callable[[], Trial | None]
"""Runs a bound or a heuristic. It gives None if that does not apply."""


class Skipped(Exception):
    """A bound or a heuristic applies, but has no value. The message is the reason."""


@attrs.frozen(eq=False, repr=False)
class Comparison(ComparisonData, Printed):
    """A comparison that prints a report."""

    def headline(self) -> str:
        from bnb.studies.comparisons.display import headline

        return headline(self)

    def __rich__(self) -> "RenderableType":
        from bnb.studies.comparisons.display import report

        return report(self)


@attrs.frozen(eq=False, repr=False)
class BoundComparison(BoundData, Comparison):
    """Every lower bound that applies to a problem, beside a solve of it."""


@attrs.frozen(eq=False, repr=False)
class HeuristicComparison(HeuristicData, Comparison):
    """Every heuristic that applies to a problem, beside a solve of it."""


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


def try_all(attempts: Mapping[str, Attempt]) -> tuple[dict[str, Trial], dict[str, str]]:
    """The trial of each that applies, or why it was skipped."""
    trials, skipped = {}, {}
    for name, attempt in attempts.items():
        try:
            if trial := attempt():
                trials[name] = trial
        except Skipped as reason:
            skipped[name] = str(reason)
        except Stopped:
            skipped[name] = STOPPED
    return trials, skipped


def too_slow(count: int) -> Skipped:
    return Skipped(f"too slow for {count:,} jobs")
