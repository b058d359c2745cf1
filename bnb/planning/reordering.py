"""List schedules in the order of another schedule: to make an old plan fit the problem as it is now, and to
close the gaps that the second stage has left."""

import numpy as np

from bnb.planning.replanning import Replan
from bnb.solver.lowered_plants import is_stuck
from bnb.solver.lowered_sums import lowered_constraints
from bnb.solver.timelines import shop_of, timing_of
from heuristics.list_scheduler import Scheduler, schedule_list
from instances.checker import check
from instances.compiled.job_arrays import INFINITY
from instances.model.editing import as_project, with_choices, with_times, without_objective
from instances.model.features import OF_PLANTS
from instances.model.problems import Placement, Problem

MOST_WORK = 100_000_000
"""For one list schedule."""


class Reordering:
    """Each task in turn takes the first gap from its start in a schedule on. Unless it is free, it keeps its
    machine and its mode, which must be usable."""

    def __init__(self, problem: Problem, schedule: Placement, is_free: np.ndarray) -> None:
        problem = with_times(
            without_objective(problem), release=schedule.start, deadline=None, due=None, tail=None
        )
        self.problem = with_choices(problem, schedule, ~is_free)
        self.lowered = lowered_constraints(as_project(self.problem))
        self.timing = timing_of(self.lowered, lambda: False)
        self.head = self.timing.network.head * self.lowered.scale

    def in_order_of(self, *keys: np.ndarray) -> list[Placement]:
        """By the first key, then the next. One schedule that is valid but for deadlines, or none."""
        (network, timeline, cycle), size = self.timing, len(self.lowered)
        if cycle:
            return []
        scheduler = Scheduler(network, shop_of(self.lowered, self.timing), timeline, INFINITY // 4)
        scheduler.turns.tasks[:] = order = np.lexsort((-network.tail, *reversed(keys)))
        scheduler.turns.key[order], scheduler.reach = np.arange(size), size
        if not schedule_list(scheduler, MOST_WORK):
            return []
        schedule = self.lowered.lift_schedule(scheduler.places.schedule)
        return [] if check(self.problem, *schedule).faults else [schedule]


def near_old_plan(replan: Replan) -> list[Placement]:
    """The new tasks go into gaps, or else in by their due dates. A displaced task keeps its turn, but may
    take another machine or mode."""
    old, tasks, is_new = replan.old, replan.problem.tasks, ~replan.old.is_known
    if replan.problem.features & OF_PLANTS and is_stuck(replan.problem):
        return []
    earliest = old.placement._replace(
        start=np.where(is_new | replan.is_pinned, tasks.release, np.maximum(old.start, tasks.release))
    )
    reordering = Reordering(replan.problem, earliest, is_free=is_new | replan.is_displaced)
    turn = reordering.head
    if tasks.due is not None:
        turn = np.where(is_new, np.clip(tasks.due - tasks.duration, turn, turn.max()), turn)
    new_last = reordering.in_order_of(~replan.is_pinned, is_new, np.where(is_new, turn, old.start))
    return new_last + (reordering.in_order_of(~replan.is_pinned, turn) if is_new.any() else [])


def without_gaps(problem: Problem, schedule: Placement, stays: np.ndarray) -> list[Placement]:
    """No task waits while its machine has room for it, but for those that stay. There is none if that breaks
    a deadline, as it can where a task spared others a set-up."""
    earliest = schedule._replace(start=np.where(stays, schedule.start, problem.tasks.release))
    closed = Reordering(problem, earliest, np.zeros_like(stays)).in_order_of(schedule.start)
    return [each for each in closed if not check(problem, *each).faults]
