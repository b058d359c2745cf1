"""What `compare_bounds` and `compare_heuristics` return."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

import attrs

from bnb.results.printed import Printed
from bnb.results.result import Result
from bnb.solver.outcome import Watcher
from bnb.solver.settings import Settings
from bnb.solves import solve_with
from bnb.studies.comparisons.data import BoundData, ComparisonData, HeuristicData, Trial
from instances.formats.notes import warn
from instances.model.problems import Problem
from instances.stopping import Stopped, is_stop_set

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
    if len(problem.tasks) <= MANY_TASKS or (settings.time_limit, settings.node_limit) != (None, None):
        return solve_with(problem, settings, watcher)
    result = solve_with(problem, attrs.evolve(settings, time_limit=SECONDS_FOR_MANY), watcher)
    if result.status in ("feasible", "unknown") and not (result.interrupted or is_stop_set()):
        warn(f"{problem.name}: the solve stopped after {SECONDS_FOR_MANY} s; a time limit gives it longer")
    return result


def try_all(problem: Problem, attempts: Mapping[str, Attempt]) -> tuple[dict[str, Trial], dict[str, str]]:
    """The trial of each that applies, or why it was skipped."""
    trials, skipped = {}, {}
    for name, attempt in attempts.items():
        try:
            if trial := attempt():
                trials[name] = trial
        except Skipped as reason:
            skipped[name] = str(reason)
            warn(f"{problem.name}: skipped {name}: {reason}")
        except Stopped:
            skipped[name] = STOPPED
    return trials, skipped


def too_slow(count: int) -> Skipped:
    return Skipped(f"too slow for {count:,} jobs")
