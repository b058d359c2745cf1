"""A replan's second stage, lowered: every schedule that keeps the value of each level will do, and soft
constraints rank them."""

import functools

import attrs
import numpy as np

from bnb.planning.replanning import Replan
from bnb.solver.lowered_sums import LoweredSums
from bnb.solver.timelines import shop_of, timing_of
from heuristics.list_scheduler import Scheduler
from heuristics.local.list_moves import Traits
from heuristics.local.list_search import ListSearch, adopt
from instances.compiled.costs import Costs
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.ranking import LATE, LOST, MOVED, MOVED_TASKS, PARTS, Places, Ranking, count_cost
from instances.compiled.tariff import Tariff
from instances.compiled.vector import Ints, ints
from instances.model.arrays import distinct
from instances.model.editing import as_project, as_shop
from instances.model.limits import NEVER
from instances.model.objective import BY_TAILS
from instances.model.problems import Placement, Problem


class SoftProblem:
    def __init__(
        self,
        problem: Problem,
        values: tuple[int, ...],
        replan: Replan,
        counts_late: bool,
        given: list[Placement],
    ) -> None:
        """`values` are those of the first levels. The searches will begin from the schedules `given`."""
        tasks, size = problem.tasks, len(problem.tasks)
        due = np.full(size, NEVER)  # The last moments at which the tasks are on time.
        if counts_late and tasks.working_due is not None:
            due = tasks.clock.last_within(tasks.working_due)
        old, can_stay = replan.old, replan.old.can_stay & ~replan.is_displaced
        old_start = np.where(can_stay, old.start, np.where(old.is_known, LOST, NONE))
        self.names_machines = problem.machines.count > 1 and old.machine is not None and bool(can_stay.any())
        shaped = (as_shop if problem.machines.count else as_project)(problem)
        if self.names_machines:
            shaped = replan.with_machines(shaped)
        whole = (due[due != NEVER], old_start[old_start >= 0], *(each.start for each in given))
        held = attrs.evolve(shaped, minimize=(*problem.levels[: len(values)], BY_TAILS), ceilings=values)
        self.lowered = lowered = LoweredSums(held, whole)
        self.problem = lowered.problem
        self.costs = lowered.costs if len(lowered.costs.limit) > 1 else Costs.none()
        """The costs have the ceilings on sums. The makespan only stands in for a level to minimise."""
        self.costs.rate[:1] = 0
        self.network, self.timeline, _ = timing = timing_of(lowered, lambda: False)
        self.shop = shop_of(lowered, timing)

        no_tails = np.full(size, -INFINITY)
        self.ranking = ranking = Ranking(
            problem.job_of_task,
            Tariff(self.costs, lowered.duration),
            self.shop.deadline,
            no_tails,
            lowered.plant,
        )
        ranking.due[:] = lowered.lower_limits(due)
        ranking.old_start[:] = np.where(old_start < 0, old_start, old_start // lowered.scale)
        old_modes = np.flatnonzero(self.are_taken_in(old.placement) & can_stay[lowered.modes.task])
        ranking.old_mode[lowered.modes.task[old_modes]] = old_modes
        self.reaches_old_plan = (
            lowered.layout is None or old.end[can_stay].max(initial=0) <= lowered.layout.until
        )
        if old.only_grew:
            was_late = old.is_known & (problem.ends(*old.placement) > due)
            ranking.tolerated[LATE] = len(distinct(ranking.job[was_late]))

    def are_taken_in(self, schedule: Placement) -> np.ndarray:
        """For each lowered mode, whether the schedule says that its task takes it."""
        modes, number = self.lowered.modes, self.problem.modes.number if self.problem.modes else None
        if schedule.mode is not None and number is not None:
            return number[modes.row] == schedule.mode[modes.task]
        if schedule.machine is not None:
            return modes.machine == schedule.machine[modes.task]
        return np.zeros(len(modes.task), bool)

    def reaches_end_of(self, schedule: Placement) -> bool:
        """Whether the calendars are laid out so far."""
        layout = self.lowered.layout
        return layout is None or bool(self.problem.ends(*schedule).max() <= layout.until)

    def search_from(self, schedule: Placement, seed: int) -> ListSearch:
        scheduler = Scheduler(self.network, self.shop, self.timeline, INFINITY // 4, seed)
        no_traits = Traits(*ints(2, len(self.network)))
        search = ListSearch(scheduler, self.ranking, no_traits, seed, self.problem.no_idle)
        adopt(search, self.lowered.lower_schedule(schedule))
        return search

    @functools.cached_property
    def least_cost(self) -> Ints:
        """No schedule has fewer late jobs or less lateness than the longest paths give."""
        earliest, cost = Places(self.network.head, len(self.network)), ints(PARTS)
        earliest.end[:] = self.timeline.head[self.timeline.end] + self.lowered.duration
        count_cost(self.ranking, earliest, self.ranking.all_jobs(), cost)
        cost[[MOVED, MOVED_TASKS]] = 0
        return cost
