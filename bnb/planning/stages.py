"""A solve for a planner: the search for the optimum, and then either the second stage or the reasons."""

import functools
from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from bnb.planning.goals import Goal, Promise
from bnb.planning.past_costs import PastCosts
from bnb.planning.ranked_levels import (
    RankedLevels,
    problem_of,
    untried,
    with_later_levels,
    with_own_part,
    with_untried_levels,
)
from bnb.planning.request import NEEDS_REPLAN, Request
from bnb.results.conflict import Conflict
from bnb.results.provenance import Provenance
from bnb.results.result import Result
from bnb.results.verification import entries_for
from bnb.solver.board import Board
from bnb.solver.lowering import lowered_features
from bnb.solver.outcome import Gap, Outcome, Progress, Watcher
from bnb.solver.run import Run
from bnb.solver.settings import Settings
from bnb.solver.solve import check_search, judge, run_for, solve_problem
from instances.checker import check
from instances.compiled.loading import LOADING, net_time
from instances.errors import InputError
from instances.model.features import ANY_PLANT
from instances.model.problems import Placement, Problem
from instances.stopping import stoppable

RESERVED_PART, RESERVED_SECONDS = 0.1, 1.0
"""Of a time limit, the search leaves the lesser of these to the second stage."""
REASONS_SECONDS = 10.0
"""With no time limit, the reasons get so long, or as long as the proof took."""
SUPPORTED = ANY_PLANT
"""A problem with any other feature has no second stage and no replan, and its conflict is all its jobs."""
LARGEST_SECOND_STAGE = 500_000
"""Tasks, or choices of machine, beyond which setting up the second stage would take all its time."""


class Stages:
    """The search is on `searched`, in which begun work is pinned. A result is for `model`."""

    def __init__(self, problem: Problem, settings: Settings, request: Request) -> None:
        self.given, self.settings, self.request, self.replan = problem, settings, request, None
        self.goal = goal_of(problem, request)
        if settings.target is not None:
            request.refuse_beside(problem, "a target")
        problem = self.goal.problem
        self.saved = (
            None if request.start is None else entries_for(problem, request.start, request.date_order)
        )
        self.unsupported = lowered_features(problem.features) - SUPPORTED
        if self.saved and request.now is not None:
            if self.unsupported:
                raise InputError(f"a replan doesn't support {' and '.join(sorted(self.unsupported))}")
            with LOADING:
                from bnb.planning.questions import replan_of
            self.replan = replan_of(problem, self.saved, request)
        self.model = self.replan.changes(None).shown_in(self.given) if self.replan else problem
        self.searched = self.replan.problem if self.replan else problem
        self.past = PastCosts(self.model, self.replan.past_costs if self.replan else {})
        if self.past and settings.target is not None:
            raise InputError("with this progress, the objective doesn't go with a target; solve without one")
        is_free = self.goal.may_count_late and settings.search == "auto" and not request.max_lateness_only
        self.counts_late = problem.tasks.due is not None and is_free
        self.is_ranked = len(problem.levels) > 1 and settings.target is None
        self.size = len(problem.modes or problem.tasks)
        if problem.modes is None:
            self.size *= max(1, problem.machines.count)
        is_wanted = bool(self.counts_late or self.replan) and settings.target is None
        self.has_second_stage = is_wanted and not self.unsupported and self.size <= LARGEST_SECOND_STAGE
        self.is_called_off, self.provenance = False, Provenance.of(settings)
        self.watcher: Watcher | None = None

    def solve(self, watcher: Watcher | None, board: Board | None = None) -> Result:
        search = self.search if self.request.proof is None else self.search_and_certify
        return self.conclude(search(watcher, board))

    def search_and_certify(self, watcher: Watcher | None, board: Board | None) -> Outcome:
        with LOADING:
            from bnb.certificates.certifier import Certifier
        certifier = Certifier(self.searched, self.settings_for_levels(), self.request.proof)
        outcome = solve_problem(
            self.searched,
            certifier.solve_settings,
            self.first_schedule(),
            certifier.watching(self.watching(watcher)),
            board,
        )
        return certifier.conclude(outcome, self.is_called_off)

    def search(self, watcher: Watcher | None, board: Board | None) -> Outcome:
        for level in range(1, len(self.searched.levels)):
            check_search(problem_of(self.searched, level, [0] * level), self.settings)
        began, first = net_time(), self.first_schedule()
        spent = net_time() - began if self.replan else 0
        settings = self.settings_for_levels(spent)
        settings = with_own_part(settings) if self.is_ranked else settings
        outcome = solve_problem(self.searched, settings, first, self.watching(watcher), board)
        return attrs.evolve(outcome, seconds=outcome.seconds + spent) if spent else outcome

    def settings_for_levels(self, spent: float = 0) -> Settings:
        """They leave some of the time limit to any second stage."""
        reserved = min(RESERVED_SECONDS, RESERVED_PART * (self.settings.time_limit or 0))
        return self.goal.search_settings(self.settings, (spent + reserved) * self.has_second_stage)

    def conclude(self, outcome: Outcome, others: Sequence[Result] = ()) -> Result:
        """`others` are the results of the workers whose findings the outcome joins. One that has proved
        the problem infeasible has also found the reasons."""
        if others and others[0].provenance:
            self.provenance = attrs.evolve(
                self.provenance,
                processor=others[0].provenance.processor,
                threads=others[0].provenance.threads,
            )
        for other in others:
            if other.reasons:
                return self.result(outcome, conflict=other.reasons)
        if outcome.status == "infeasible":
            return self.with_conflict(outcome)
        if self.is_ranked:
            outcome = self.through_later_levels(outcome, others)
        elif len(self.searched.levels) > 1:
            outcome = with_untried_levels(self.searched, outcome)
        if outcome.start is not None and self.replan:
            outcome = self.with_schedule(outcome, self.replan.on_old_machines(outcome.placement))
        if not self.wants_second_stage(outcome):
            return self.result(outcome)
        return self.with_few_changes(outcome) if self.replan else self.with_few_late(outcome, others)

    def through_later_levels(self, outcome: Outcome, others: Sequence[Result]) -> Outcome:
        if outcome.start is None:
            return attrs.evolve(outcome, later=untried(self.searched, None))
        levels = RankedLevels(self.searched, self.settings_for_levels(), outcome, self.watcher)
        levels.is_called_off |= self.is_called_off
        for other in others:
            levels.adopt(other.outcome)
        levels.improve()
        return levels.conclusion()

    def watching(self, watcher: Watcher | None) -> Watcher | None:
        """For the first run. The watcher is kept for those on later levels."""

        def watch(progress: Progress, found: Placement | None) -> bool:
            if found and self.replan and self.replan.course:
                found = found._replace(start=self.replan.course.starts(found.start))
            self.is_called_off |= bool(watcher and watcher(self.past.in_progress(progress), found))
            return self.is_called_off

        self.watcher = watch if watcher else None
        return with_later_levels(self.searched, watch) if watcher and self.is_ranked else self.watcher

    @functools.cached_property
    def near_old_plan(self) -> list[Placement]:
        if self.replan is None or not self.has_second_stage or self.given.shortfall:
            return []
        with LOADING:
            from bnb.planning.reordering import near_old_plan
        return near_old_plan(self.replan)

    def first_schedule(self) -> Placement | None:
        if self.saved and not self.replan:
            from instances.formats.placements import placement_in

            first = placement_in(self.saved, self.given)
        else:
            verdicts = ((check(self.searched, *plan), plan) for plan in self.near_old_plan)
            valid = [(verdict.value, plan) for verdict, plan in verdicts if not verdict.faults]
            if not valid:
                return None
            _, first = min(valid, key=lambda each: each[0])
        return self.searched.essential(first)

    def wants_second_stage(self, outcome: Outcome) -> bool:
        if outcome.upper is None or not self.has_second_stage or outcome.interrupted or self.is_called_off:
            return False
        if self.replan:
            return True
        is_for_counting = self.settings.node_limit is not None and outcome.status != "optimal"
        return not is_for_counting and outcome.upper > 0

    def with_few_late(self, outcome: Outcome, others: Sequence[Result]) -> Result:
        run, levels = self.run_after(outcome, None), None

        def improve(_: Run) -> None:
            nonlocal levels
            with LOADING:
                from bnb.planning.late_orders import LateOrders
            levels = LateOrders(
                self.searched, attrs.evolve(self.settings, node_limit=None), outcome, self.watcher
            )
            for other in others:
                levels.adopt(other.outcome)
                levels.prove((other.outcome.upper or 0,), other.fewest_late)
            levels.improve()
            if levels.outcome.interrupted:
                raise KeyboardInterrupt
            if levels.outcome.work > outcome.work and not levels.must_stop():
                levels.close_gaps()

        if not (others or run.has_time_to_set_up(self.size)):
            return self.result(outcome)
        outcome = prolonged(outcome, run.carry_out(improve))
        if levels is None:
            return self.result(outcome)
        return self.result(self.with_schedule(outcome, levels.best), levels.fewest_late)

    def with_few_changes(self, outcome: Outcome) -> Result:
        run, stage = self.run_after(outcome, None, search="auto"), None
        run.time_limit *= self.goal.second_part

        def improve(run: Run) -> None:
            nonlocal stage
            assert outcome.start is not None and self.replan is not None
            with LOADING:
                from bnb.planning.second_stage import SecondStage
                from bnb.planning.soft_problem import SoftProblem
            valid, near = outcome.placement, self.near_old_plan
            values = self.searched.values(*valid)[: self.goal.kept_levels]
            soft = SoftProblem(self.searched, values, self.replan, self.counts_late, [valid, *near])
            if soft.reaches_end_of(valid):
                stage = SecondStage(run, soft, valid, near)
                stage.improve()

        if not run.has_time_to_set_up(self.size):
            return self.result(outcome)
        outcome = prolonged(outcome, run.carry_out(improve))
        if stage is None:
            return self.result(outcome)
        if not self.goal.kept_levels:  # The search's level only stood in.
            outcome = attrs.evolve(outcome, upper=check(self.searched, *stage.best).value)
        outcome = self.with_schedule(outcome, stage.best)
        return self.result(outcome, stage.search.fewest_late, fewest_moved=stage.fewest_moved)

    def with_schedule(self, outcome: Outcome, schedule: Placement) -> Outcome:
        """Once the checker has passed it, as no worse than the outcome's."""
        assert outcome.upper is not None and outcome.lower is not None
        value = max(outcome.lower, min(outcome.upper, check(self.searched, *schedule).value))
        with stoppable(None):
            machine = judge(self.searched, value, schedule)
        values = self.searched.values(schedule.start, machine, schedule.mode)[1:] if outcome.later else ()
        later = tuple(Gap(gap.lower, each) for gap, each in zip(outcome.later, values, strict=True))
        is_closed = value == outcome.lower and all(gap.lower == gap.upper for gap in later)
        status = "optimal" if is_closed else outcome.status
        return attrs.evolve(
            outcome,
            status=status,
            upper=value,
            later=later,
            start=schedule.start,
            machine=machine,
            mode=schedule.mode,
        )

    def with_conflict(self, outcome: Outcome) -> Result:
        with LOADING:
            from bnb.planning.conflicts import Reasons
        problem, seconds = self.searched, max(REASONS_SECONDS, outcome.seconds)
        is_narrow = self.settings.search == "carlier"  # It may not serve the problem with more capacity.
        run = self.run_after(outcome, seconds, search="auto" if is_narrow else self.settings.search)
        has_begun = self.replan.is_pinned if self.replan else np.zeros(len(problem.tasks), bool)
        reasons = Reasons(problem, run, has_begun)
        if not self.unsupported:
            outcome = prolonged(outcome, run.carry_out(lambda _: reasons.find()))
        return self.result(outcome, conflict=reasons.conflict)

    def run_after(self, outcome: Outcome, seconds: float | None, **changes: Any) -> Run:
        """A run that nobody watches. It has what is left of the time limit, or with none these seconds."""
        if self.settings.time_limit is not None:
            seconds = max(0, self.settings.time_limit - outcome.seconds)
        settings = attrs.evolve(
            self.settings, time_limit=seconds, node_limit=None, target=None, **changes
        ).without_own()
        return run_for(self.searched, settings, None, None)

    def result(
        self, outcome: Outcome, fewest_late: int = 0, conflict: Conflict | None = None, fewest_moved: int = 0
    ) -> Result:
        changes = None
        if replan := self.replan:
            outcome = self.past.in_outcome(self.goal.conclusion(replan, outcome, fewest_moved, self.settings))
            changes = replan.changes(None if outcome.start is None else outcome.placement)
        return Result(
            self.given,
            outcome,
            fewest_late=fewest_late,
            changes=changes,
            reasons=conflict,
            provenance=self.provenance,
        )


def goal_of(problem: Problem, request: Request) -> Goal:
    if request.promise is not None:
        return Promise(problem)
    if not problem.counts_moves:
        return Goal(problem)
    if request.now is None:
        raise InputError(f"the level moves {NEEDS_REPLAN}")
    with LOADING:
        from bnb.planning.few_moves import FewMoves
    return FewMoves(problem)


def prolonged(outcome: Outcome, later: Outcome) -> Outcome:
    """With the time of a later run, and any Ctrl-C in it."""
    interrupted = outcome.interrupted or later.interrupted
    return attrs.evolve(outcome, seconds=outcome.seconds + later.seconds, interrupted=interrupted)
