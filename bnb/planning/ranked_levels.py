"""An objective of several levels: a run for each in turn, under ceilings that keep the values of those
before.

Under a time limit, an open level leaves part of the time to the open ones after it. If they don't need it, it
has another run.
"""

import math
from collections.abc import Sequence

import attrs

from bnb.solver.board import Board, Bound
from bnb.solver.outcome import Gap, Outcome, Progress, RankedProgress, Watcher
from bnb.solver.run import STAGE_SECONDS_FOR_EACH
from bnb.solver.settings import Settings
from bnb.solver.solve import judge, solve_problem
from bnb.solver.statistics import joined
from instances.compiled.loading import net_time
from instances.model.problems import Placement, Problem
from instances.stopping import is_stop_set

OWN_PART = 2 / 3
"""Of the time left, for a level that has open ones after it."""
LEAST_PART = 0.05
"""Of the time limit. With less left, a further run would only repeat the beginning of the last."""
SEEDS_FOR_EACH = 101
"""Between the seeds of two rounds. A run's threads take the seeds that follow its own."""


def with_own_part(settings: Settings, part: float = OWN_PART) -> Settings:
    """For a level with others after it. They have no use for time until there is a schedule."""
    if settings.time_limit is None or settings.time_limit == math.inf:
        return settings
    own = part * settings.time_limit
    return attrs.evolve(settings, time_limit=own, leeway=settings.leeway + settings.time_limit - own)


def problem_of(problem: Problem, level: int, values: Sequence[int]) -> Problem:
    return attrs.evolve(problem, ceilings=tuple(values[:level]))


def ranked(seconds: float, nodes: int, gaps: Sequence[Gap]) -> RankedProgress:
    progress = RankedProgress(seconds, nodes, *gaps[0])
    progress.later = tuple(gaps[1:])
    return progress


def untried(problem: Problem, schedule: Placement | None) -> tuple[Gap, ...]:
    """The levels after the first, before any run on them."""
    values = (None,) * len(problem.levels) if schedule is None else problem.values(*schedule)
    return tuple(Gap(each.least, value) for each, value in zip(problem.objectives, values, strict=True))[1:]


def with_untried_levels(problem: Problem, outcome: Outcome) -> Outcome:
    """For a solve that asks only about the first level."""
    later = untried(problem, None if outcome.start is None else outcome.placement)
    is_open = outcome.status == "optimal" and any(gap.lower != gap.upper for gap in later)
    return attrs.evolve(outcome, later=later, status="feasible" if is_open else outcome.status)


def with_later_levels(problem: Problem, watcher: Watcher) -> Watcher:
    """A watcher of the first run that hears of all levels."""
    later = untried(problem, None)

    def watch(progress: Progress, found: Placement | None) -> bool | None:
        nonlocal later
        later = later if found is None else untried(problem, found)
        return watcher(ranked(*progress[:2], (Gap(*progress[2:]), *later)), found)

    return watch


class RankedLevels:
    """Goes on from the first run on the first level, which has found a schedule."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        first: Outcome,
        watcher: Watcher | None,
        first_level: int | None = None,
    ) -> None:
        """With `first_level`, it goes on from that one, and leaves those before as they are."""
        self.first_level = first_level
        assert first.start is not None and first.lower is not None
        self.problem, self.settings, self.watcher, self.outcome = problem, settings, watcher, first
        self.began, self.is_called_off = net_time() - first.seconds, first.interrupted
        self.best = first.placement
        self.values = problem.values(*self.best)
        self.least = [first.lower, *(objective.least for objective in problem.objectives[1:])]
        """Bounds on all schedules."""
        self.bounds: dict[tuple[int, ...], int] = {}
        """By the ceilings under which each was proved, on the level after those."""

    @property
    def seconds_left(self) -> float:
        limit = self.settings.time_limit
        return math.inf if limit is None else max(0, limit - (net_time() - self.began))

    def bound(self, level: int, values: Sequence[int]) -> int:
        """On the schedules that are as good as these values on each level before."""
        holding = (
            bound
            for ceilings, bound in self.bounds.items()
            if len(ceilings) == level and all(map(int.__ge__, ceilings, values))
        )
        return max((self.least[level], *holding))

    def gaps(self, values: Sequence[int]) -> list[Gap]:
        """The best schedule may break the ceiling of a level that follows an open one. So that each bound
        holds for it too, none is given that rests on such a ceiling."""
        gaps: list[Gap] = []
        for level, value in enumerate(values):
            is_safe = all(gap.lower == gap.upper for gap in gaps[:-1])
            gaps.append(Gap(self.bound(level, values) if is_safe else self.least[level], value))
        return gaps

    def open_levels(self) -> list[int]:
        return [level for level, value in enumerate(self.values) if self.bound(level, self.values) < value]

    def adopt(self, other: Outcome) -> None:
        """Take what another computer has found on all levels."""
        if other.start is not None:
            values = self.problem.values(*other.placement)
            self.keep(other.placement, values)
            for level, gap in enumerate(other.later, 1):
                self.prove(values[:level], gap.lower)

    def keep(self, schedule: Placement, values: tuple[int, ...]) -> None:
        if values <= self.values:
            self.best, self.values = schedule, values

    def prove(self, ceilings: tuple[int, ...], bound: int) -> None:
        self.bounds[ceilings] = max(bound, self.bounds.get(ceilings, bound))

    def improve(self) -> None:
        try:
            self.take_rounds()
        except KeyboardInterrupt:  # Between two runs.
            self.is_called_off, self.outcome = True, attrs.evolve(self.outcome, interrupted=True)

    def take_rounds(self) -> None:
        self.take_turns(first=1 if self.first_level is None else self.first_level, seed=self.settings.seed)
        limit, seed = self.settings.time_limit, self.settings.seed
        while limit and limit > self.seconds_left > LEAST_PART * limit and not self.must_stop():
            left, seed = self.seconds_left, seed + SEEDS_FOR_EACH
            self.take_turns(first=self.first_level or 0, seed=seed)
            if self.seconds_left > OWN_PART * left:  # All are closed, or their methods have given up.
                break

    def must_stop(self) -> bool:
        limit = self.settings.node_limit
        is_late = self.seconds_left <= len(self.problem.modes or self.problem.tasks) * STAGE_SECONDS_FOR_EACH
        return (
            self.is_called_off
            or is_late
            or is_stop_set()
            or (limit is not None and self.outcome.nodes >= limit)
        )

    def take_turns(self, first: int, seed: int) -> None:
        for level in range(first, len(self.values)):
            if level in (waiting := self.open_levels()) and not self.must_stop():
                limit, nodes = self.settings.time_limit, self.settings.node_limit
                settings = attrs.evolve(
                    self.settings,
                    time_limit=limit and self.seconds_left,
                    node_limit=nodes and nodes - self.outcome.nodes,
                    seed=seed,
                )
                self.run(level, settings if level == waiting[-1] else with_own_part(settings))

    def run(self, level: int, settings: Settings, start: Placement | None = None) -> None:
        """From the best schedule, or from another that is as good on the levels before."""
        problem, board, before = problem_of(self.problem, level, self.values), Board(), self.outcome
        seconds = net_time() - self.began
        board.prove(Bound(self.bound(level, self.values), before.method))

        def watch(progress: Progress, found: Placement | None) -> bool:
            self.prove(problem.ceilings, progress.lower)
            values = self.values if found is None else self.problem.values(*found)
            is_news = found is not None and values < self.values
            self.keep(found or self.best, values)
            told = ranked(seconds + progress.seconds, before.nodes + progress.nodes, self.gaps(self.values))
            self.is_called_off |= bool(self.watcher and self.watcher(told, found if is_news else None))
            return self.is_called_off

        start = start or self.best
        start = problem.essential(start)
        outcome = solve_problem(problem, settings, start, self.watcher and watch, board)
        assert outcome.lower is not None
        if outcome.start is not None:  # Ctrl-C may have come before the run had its start.
            self.keep(outcome.placement, problem.values(*outcome.placement))
        self.prove(problem.ceilings, outcome.lower)
        self.is_called_off |= outcome.interrupted
        (lower, upper), *_ = self.gaps(self.values)
        history = before.statistics.history
        if (lower, upper) != (before.lower, before.upper):
            history += (Progress(seconds + outcome.seconds, before.nodes + outcome.nodes, lower, upper),)
        self.outcome = attrs.evolve(
            before,
            lower=lower,
            upper=upper,
            nodes=before.nodes + outcome.nodes,
            work=before.work + outcome.work,
            method=outcome.method if level == 0 and outcome.method != "start" else before.method,
            found_by=before.found_by if outcome.found_by in (None, "start") else outcome.found_by,
            proved_by=before.proved_by if lower == before.lower else outcome.proved_by,
            interrupted=outcome.interrupted,
            statistics=joined([before.statistics, outcome.statistics], history, before.statistics.tree),
        )

    def conclusion(self) -> Outcome:
        (lower, upper), *later = self.gaps(self.values)
        return attrs.evolve(
            self.outcome,
            status="feasible" if self.open_levels() else "optimal",
            lower=lower,
            upper=upper,
            later=tuple(later),
            start=self.best.start,
            mode=self.best.mode,
            machine=judge(self.problem, self.values[0], self.best),
            seconds=net_time() - self.began,
        )
