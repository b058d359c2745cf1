"""The second stage of a replan. It keeps the value of each level, and seeks few changes to the old plan. With
no stated objective, few late jobs come before that, and little lateness after. Each of these has a race."""

import math
from collections.abc import Callable

import numpy as np

from bnb.planning.reordering import without_gaps
from bnb.planning.soft_problem import SoftProblem
from bnb.search.learning.encoding import own_modes, pools_of, shop_formula
from bnb.search.learning.formula import Formula
from bnb.search.learning.soft_constraints import SoftConstraints
from bnb.solver.method import Method
from bnb.solver.methods.learners import Learner, Learners
from bnb.solver.portfolio import Portfolio, follow, join, member, once
from bnb.solver.portfolios import shares
from bnb.solver.race import Race
from bnb.solver.run import Run
from heuristics.local.list_search import ListSearch, adopt, search_lists
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.ranking import EXCESS, LATE, MOVED, MOVED_TASKS, TARDINESS, priced
from instances.compiled.vector import ints
from instances.model.arrays import distinct
from instances.model.features import ANY_PLANT, NO_IDLE
from instances.model.problems import Placement

BUDGET = 750_000_000
"""About a second's work. With no time limit it is all that a thread gets. Under one, a search gives up once
so much has brought it nothing."""
PATIENCE_FOR_EACH = 100_000
"""Times the square of the tasks: the lists have stalled after so much work with no improvement."""
HEAD_START = 30_000_000
"""The learning search gets most of the work once the lists have failed at the counts for so long."""
MENDING_PART, MENDING_TURN = 1 / 6, 1_000_000
"""Of the budget, for one first list until it keeps the deadlines; and the work between two looks at that."""
MOST_TASKS, MOST_PAIRS = 1000, 100_000
"""Beyond so many tasks, or pairs that may share a machine, the learning search takes too long to set up."""
LEARNING_COST = 2
"""With its long chain of soft constraints, the learning search takes so many times as long as it counts."""


class SecondStage:
    """Its search over lists holds the best schedule, and goes on from race to race."""

    def __init__(self, run: Run, soft: SoftProblem, valid: Placement, near: list[Placement]) -> None:
        """`near` are schedules near the old plan. They may miss deadlines, or the value."""
        self.run, self.soft, self.near, self.time_limit = run, soft, near, run.time_limit
        self.search = soft.search_from(valid, run.settings.seed)
        self.patience = min(BUDGET, PATIENCE_FOR_EACH * len(soft.lowered) ** 2)
        self.head_start = min(HEAD_START, self.patience // 4)
        self.fewest_moved = 0
        """A lower bound, where late jobs don't count."""

    @property
    def best(self) -> Placement:
        return self.soft.lowered.lift_schedule(self.search.schedule)

    def improve(self) -> None:
        """The counts leave a tenth of the work or the time, to tidy what the learning search has found."""
        soft, search, ranking = self.soft, self.search, self.soft.ranking
        latest = int(max(search.best.end.max(), ranking.old_start.max()))
        horizon = soft.lowered.horizon + latest
        late_price = 1 + len(distinct(ranking.job[ranking.old_start != NONE]))
        lower = self.race(counts, {LATE: late_price, MOVED: 1}, part=0.9, base=horizon)
        if soft.reaches_old_plan:
            self.fewest_moved = max(0, lower - horizon)
        if (late := (lower - horizon) // late_price) > ranking.tolerated[LATE]:
            search.fewest_late = late
        self.race(tidying, {MOVED_TASKS: 1}, part=0.97)
        self.race(tidying, {TARDINESS: 1}, part=0.97)
        self.run.time_limit = self.time_limit
        if self.run.work and not self.run.must_stop():
            self.close_gaps()

    def race(
        self, portfolio: Callable[[Race], Portfolio], prices: dict[int, int], part: float, base: int = 0
    ) -> int:
        """Minimise some parts of the cost until this part of the work or the time is gone. Return a bound."""
        run, search, ranking = self.run, self.search, self.soft.ranking
        ranking.price[:], ranking.base, run.time_limit = 0, base, part * self.time_limit
        ranking.price[list(prices)] = list(prices.values())
        work = max(int(part * BUDGET) - run.work, BUDGET // 20) if run.time_limit == math.inf else INFINITY
        race = Race(run, self.soft.lowered, work_limit=work)
        race.is_silent, race.ceiling, race.shared[SecondStage] = True, INFINITY, self
        self.offer(race)
        try:
            follow(portfolio(race), race)
        finally:
            if race.upper < priced(ranking, search.cost):
                adopt(search, race.start)
        return race.lower

    def offer(self, race: Race) -> None:
        race.offer(priced(self.soft.ranking, self.search.cost), self.search.schedule, "list-schedule")

    def close_gaps(self) -> None:
        """The searches are content with any schedule of the same cost, and may leave work waiting."""
        stays = self.search.best.start == self.soft.ranking.old_start
        for schedule in without_gaps(self.soft.problem, self.best, stays):
            adopt(self.search, self.soft.lowered.lower_schedule(schedule))


def stage_of(race: Race) -> SecondStage:
    return race.shared[SecondStage]


@member(ANY_PLANT)
def bound_by_paths(race: Race) -> None:
    stage = stage_of(race)
    least = stage.soft.least_cost
    stage.search.fewest_late = max(stage.search.fewest_late, least[LATE])
    race.prove(priced(stage.soft.ranking, least), "longest-path")


@member(ANY_PLANT)
def first_lists(race: Race) -> None:
    """Those near the old plan. Each is first annealed until it keeps the values."""
    stage = stage_of(race)
    most_work = min(stage.patience, MENDING_PART * BUDGET) if lists.suits(race) else 0
    for schedule in stage.near:
        rival = stage.soft.search_from(schedule, race.settings.seed)
        while rival.cost[EXCESS] and rival.ledger.work < most_work and not race.is_over():
            rival.ledger.work_limit += MENDING_TURN
            search_lists(rival)
        race.charge(rival.ledger.work)
        if not rival.cost[EXCESS]:
            adopt(stage.search, rival.schedule)
        stage.offer(race)


@member(ANY_PLANT - {NO_IDLE}, "lists")
def lists(race: Race) -> list[Method]:
    """The search over lists. Once it has stalled, it waits for the learning search to find something."""
    stage, known = stage_of(race), race.upper
    ledger = stage.search.ledger

    def advance(search: ListSearch) -> None:
        nonlocal known
        if ledger.upper < known:
            adopt(search, ledger.start)
        search_lists(search)
        known, has_stalled = ledger.upper, ledger.work - search.improved_at >= stage.patience
        ledger.waits_for = known if has_stalled else INFINITY

    ledger.upper = ledger.waits_for = INFINITY
    method = Method("local-search", advance, stage.search, ledger)
    race.is_far = lambda: ledger.work - method.last_finding < stage.head_start
    return [method]


@member(ANY_PLANT, "learning", when=lambda race: len(race.lowered) <= MOST_TASKS)
def learning(race: Race) -> list[Method] | None:
    """It proves the counts. On a thread of its own, it takes no work away from the lists."""
    if not (formula := soft_formula(stage_of(race).soft)):
        return None
    (method,) = Learners(race, formula, race.start).leader()
    ledger, search_on = method.ledger, method.advance

    def advance(learner: Learner) -> None:
        before = ledger.work
        ledger.work_limit = before + (ledger.work_limit - before) // LEARNING_COST
        search_on(learner)
        ledger.work = before + LEARNING_COST * (ledger.work - before)
        ledger.is_spent |= ledger.work - method.last_finding >= BUDGET

    method.advance = advance
    if race.settings.thread_count > 1:
        race.work_limit += race.work_limit - race.work
    return [method]


def soft_formula(soft: SoftProblem) -> Formula | None:
    """None if the problem is too large, or its calendars are cut short."""
    modes, may_pool = soft.lowered.modes, not soft.names_machines
    machine = modes.machine[own_modes(modes, pools_of(soft.shop) if may_pool else [])]
    users = np.bincount(machine[machine != NONE])
    if users @ users // 2 > MOST_PAIRS or not soft.lowered.is_whole:
        return None
    constraints = SoftConstraints(soft.ranking, soft.timeline)
    if soft.problem.is_shop or soft.shop.plant.exists:
        formula = shop_formula(
            soft.network, constraints.timeline, soft.shop, soft.problem.no_idle, may_pool, soft.costs
        )
    else:
        formula = Formula.of_pools(soft.network, constraints.timeline, ints(0, 2))
        formula.add_costs(soft.costs)
    if formula:
        constraints.add_to(formula)
    return formula


def counts(race: Race) -> Portfolio:
    """For the late and the moved jobs. While the lists find better counts, they get nearly all the work."""
    return (
        once(bound_by_paths),
        once(first_lists),
        join(lists, shares.RESERVE, work=stage_of(race).head_start, far=shares.SPECIALIST),
        join(learning, shares.SUPPORT),
    )


def tidying(_: Race) -> Portfolio:
    return once(bound_by_paths), join(lists, shares.EQUAL)
