"""A solve for a planner: the search for the optimum, and then either the second stage or the reasons."""

import functools
import math
from collections.abc import Sequence

import attrs
import numpy as np

from bnb.planning.request import Request
from bnb.planning.stopwatch import Stopwatch
from bnb.results.conflict import Conflict
from bnb.results.given import entries_for
from bnb.results.result import Result
from bnb.solver.board import Board
from bnb.solver.outcome import Outcome, Progress, Watcher
from bnb.solver.settings import Settings
from bnb.solver.solve import judge, solve_problem
from instances.checker import check
from instances.compiled.loading import LOADING
from instances.formats.options import ReadOptions
from instances.model.problems import Placement, Problem
from instances.stopping import stoppable

RESERVED_PART, RESERVED_SECONDS = 0.1, 1.0
"""Of a time limit, the search leaves the lesser of these to the second stage."""
REASONS_SECONDS = 10.0
"""With no time limit, the reasons get so long, or as long as the proof took."""
LARGEST_POLISHED = 500_000
"""Tasks, or choices of machine, beyond which setting up the second stage would take all its time."""


class Stages:
    """The search is on `searched`, in which begun work is pinned. A result is for `model`."""

    def __init__(self, problem: Problem, settings: Settings, request: Request) -> None:
        self.given, self.settings, self.request, self.replan = problem, settings, request, None
        self.saved = (
            None if request.start is None else entries_for(problem, request.start, request.date_order)
        )
        if self.saved and request.now is not None:
            from bnb.planning.replanning import Replan
            from instances.formats.old_plans import old_plan

            self.replan = Replan(
                old_plan(self.saved, problem, request.now, ReadOptions(date_order=request.date_order))
            )
        self.model = self.replan.old.problem if self.replan else problem
        self.searched = self.replan.problem if self.replan else problem
        self.counts_late = (
            problem.tasks.due is not None and settings.search == "auto" and not request.max_lateness_only
        )
        self.size = len(problem.modes or problem.tasks)
        if problem.modes is None:
            self.size *= max(1, problem.machines.count)
        self.polishes = bool(self.counts_late or self.replan) and self.size <= LARGEST_POLISHED
        self.is_called_off = False

    def solve(self, watcher: Watcher | None, board: Board | None = None) -> Result:
        return self.conclude(self.search(watcher, board))

    def search(self, watcher: Watcher | None, board: Board | None) -> Outcome:
        limit, watch = self.settings.time_limit, Stopwatch(math.inf)
        first = self.first_schedule()
        spent = watch.seconds if self.replan else 0
        if limit is not None and self.polishes:
            limit = max(0, limit - spent - min(RESERVED_SECONDS, RESERVED_PART * limit))
        settings = attrs.evolve(self.settings, time_limit=limit)
        outcome = solve_problem(self.searched, settings, first, self.watching(watcher), board)
        return attrs.evolve(outcome, seconds=outcome.seconds + spent) if spent else outcome

    def conclude(self, outcome: Outcome, others: Sequence[Result] = ()) -> Result:
        """`others` are the results of the workers whose findings the outcome joins. One that has proved
        the problem infeasible has also found the reasons."""
        limit = self.settings.time_limit
        for other in others:
            if other.reasons:
                return self.result(outcome, conflict=other.reasons)
        if outcome.status == "infeasible":
            watch = Stopwatch(
                max(REASONS_SECONDS, outcome.seconds) if limit is None else limit - outcome.seconds
            )
            conflict = self.conflict(watch)
            return self.result(watch.added_to(outcome), conflict=conflict)
        if outcome.start is not None and self.replan:
            outcome = self.with_schedule(
                outcome, self.replan.on_old_machines(Placement(outcome.start, outcome.machine))
            )
        watch = Stopwatch(math.inf if limit is None else limit - outcome.seconds)
        if outcome.start is None or not self.is_worth_polishing(outcome) or not watch.has_time_for(self.size):
            return self.result(outcome)
        schedule, fewest_late = self.polished(outcome, Placement(outcome.start, outcome.machine), watch)
        return self.result(watch.added_to(self.with_schedule(outcome, schedule)), fewest_late)

    def watching(self, watcher: Watcher | None) -> Watcher | None:
        def watch(progress: Progress, found: Placement | None) -> bool:
            self.is_called_off |= bool(watcher and watcher(progress, found))
            return self.is_called_off

        return watch if watcher else None

    @functools.cached_property
    def patched(self) -> list[Placement]:
        if self.replan is None or not self.polishes or self.given.shortfall:
            return []
        with LOADING:
            from bnb.planning.patching import patched_plans
        return patched_plans(self.replan)

    def first_schedule(self) -> Placement | None:
        if self.saved and not self.replan:
            from instances.formats.schedules import placement_in

            first = placement_in(self.saved, self.given)
        else:
            verdicts = ((check(self.searched, *plan), plan) for plan in self.patched)
            valid = [(verdict.value, plan) for verdict, plan in verdicts if not verdict.faults]
            if not valid:
                return None
            _, first = min(valid, key=lambda each: each[0])
        return first if self.searched.has_choice else Placement(first.start)

    def is_worth_polishing(self, outcome: Outcome) -> bool:
        if outcome.upper is None or not self.polishes or outcome.interrupted or self.is_called_off:
            return False
        if self.replan:
            return True
        is_for_counting = self.settings.node_limit is not None and outcome.status != "optimal"
        return not is_for_counting and outcome.upper > 0

    def polished(self, outcome: Outcome, schedule: Placement, watch: Stopwatch) -> tuple[Placement, int]:
        """With a lower bound on the late jobs."""
        assert outcome.upper is not None
        polishing = None
        with watch:
            with LOADING:
                from bnb.planning.brief import Brief
                from bnb.planning.polishing import Polishing
            brief = Brief(
                self.searched, outcome.upper, self.replan, self.counts_late, [schedule, *self.patched]
            )
            polishing = Polishing(brief, schedule, self.settings.seed, watch.is_up)
            polishing.run(self.patched)
        return (polishing.best, polishing.fewest_late) if polishing else (schedule, 0)

    def with_schedule(self, outcome: Outcome, schedule: Placement) -> Outcome:
        """Once the checker has passed it, as no worse than the outcome's."""
        assert outcome.upper is not None and outcome.lower is not None
        value = max(outcome.lower, min(outcome.upper, check(self.searched, *schedule).value))
        with stoppable(None):
            machine = judge(self.searched, value, schedule)
        status = "optimal" if value == outcome.lower else outcome.status
        return attrs.evolve(outcome, status=status, upper=value, start=schedule.start, machine=machine)

    def conflict(self, watch: Stopwatch) -> Conflict:
        with LOADING:
            from bnb.planning.conflicts import Reasons
        reasons = Reasons(self.searched, attrs.evolve(self.settings, bound=None), watch)
        problem = self.searched
        begun = np.flatnonzero(self.replan.old.has_begun if self.replan else [])
        with watch:
            reasons.find(begun, can_add_machines=problem.has_one_resource and not problem.machines.setups)
        return reasons.conflict

    def result(self, outcome: Outcome, fewest_late: int = 0, conflict: Conflict | None = None) -> Result:
        changes = self.replan.changes(outcome.start, outcome.machine) if self.replan else None
        return Result(
            self.given,
            outcome,
            fewest_late=fewest_late,
            changes=changes,
            reasons=conflict,
        )
