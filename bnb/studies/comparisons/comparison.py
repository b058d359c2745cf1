"""What `compare_bounds` and `compare_heuristics` return."""

from typing import TYPE_CHECKING

import attrs

from bnb.api import solve_with
from bnb.results.printed import Printed
from bnb.results.result import Result
from bnb.solver.outcome import Watcher
from bnb.solver.settings import Settings
from bnb.studies.comparisons.data import BoundData, ComparisonData, HeuristicData
from instances.formats.notes import warn
from instances.model.problems import Problem
from instances.stopping import is_stop_set

if TYPE_CHECKING:
    from rich.console import RenderableType

MANY_TASKS, SECONDS_FOR_MANY = 10_000, 20
"""With more tasks than this and no limit given, the solve to compare with stops after so many seconds."""
STOPPED = "the call was stopped"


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
    if len(problem.tasks) <= MANY_TASKS or (settings.time_limit, settings.node_limit) != (None, None):
        return solve_with(problem, settings, watcher)
    result = solve_with(problem, attrs.evolve(settings, time_limit=SECONDS_FOR_MANY), watcher)
    if result.status in ("feasible", "unknown") and not (result.interrupted or is_stop_set()):
        warn(f"{problem.name}: the solve stopped after {SECONDS_FOR_MANY} s; a time limit gives it longer")
    return result


def note_skipped(problem: Problem, skipped: dict[str, str]) -> None:
    for name, reason in skipped.items():
        if reason != STOPPED:
            warn(f"{problem.name}: skipped {name}: {reason}")
