"""The second stage's question, in the terms of its searches: every schedule within one value will do, and
the planner's wishes rank them."""

import functools

import numpy as np

from bnb.planning.replanning import Replan
from bnb.results.lateness import ends_of, jobs_of
from bnb.solver.lowering import Lowered
from bnb.solver.timelines import shop_of, timing_of, urgency
from instances.compiled.jobs import INFINITY, NONE
from instances.compiled.timeline import Timeline
from instances.compiled.vector import Floats
from instances.compiled.wishes import LOST, PARTS, Places, Wishes, count_cost
from instances.model.arrays import Integers, distinct
from instances.model.editing import as_project, as_shop, deadlines_of, with_times
from instances.model.limits import NEVER
from instances.model.problems import Placement, Problem


class Brief:
    def __init__(
        self, problem: Problem, value: int, replan: Replan | None, counts_late: bool, given: list[Placement]
    ) -> None:
        """`given` are the schedules that the searches will begin from."""
        tasks, size = problem.tasks, len(problem.tasks)
        due = tasks.due if counts_late and tasks.due is not None else np.full(size, NEVER)
        old_start, old_machine = np.full(size, NONE), np.full(size, NONE)
        if replan:
            old = replan.old
            old_start = np.where(old.can_stay, old.start, np.where(old.is_known, LOST, NONE))
            old_machine = old_machine if old.machine is None else np.where(old.can_stay, old.machine, NONE)
        self.names_machines = problem.machines.count > 1 and bool((old_machine != NONE).any())
        self.problem = (as_shop if problem.machines.count else as_project)(within(problem, value))
        if replan and self.names_machines:
            self.problem = replan.with_machines(self.problem)
        whole = [due[due != NEVER], old_start[old_start >= 0], *(each.start for each in given)]
        self.lowered = lowered = Lowered(self.problem, whole=whole)
        self.network, self.timeline, _ = timing = timing_of(lowered, lambda: False)
        self.shop = shop_of(lowered, timing)
        old_start = np.where(old_start < 0, old_start, old_start // lowered.scale)
        limits = (lowered.lower_limits(due), self.shop.deadline)
        old_places = (old_start, self.modes_for(old_machine))
        self.wishes = Wishes(jobs_of(problem), limits, old_places, lowered.duration)
        if replan and replan.old.only_grew:
            was_late = old.is_known & (ends_of(problem, old.start, old.machine) > due)
            self.wishes.tolerated = len(distinct(self.wishes.job[was_late]))

    def modes_for(self, machine: Integers) -> Integers:
        modes, mode = self.lowered.modes, np.full(len(machine), NONE)
        rows = np.flatnonzero(modes.machine == machine[modes.task])
        mode[modes.task[rows]] = rows
        return mode

    def places_of(self, schedule: Placement) -> Places:
        return self.places(self.lowered.lower_schedule(schedule))

    def places(self, schedule: Integers) -> Places:
        """From a schedule of the lowered problem."""
        modes, size = self.lowered.modes, len(self.lowered)
        start, mode = schedule[:size], schedule[size:] if modes.has_choice else np.arange(size)
        return Places(
            start, start + (modes.duration[mode] if modes.machines else self.lowered.duration), mode
        )

    def schedule(self, places: Places) -> Integers:
        return np.append(places.start, places.mode) if self.lowered.modes.has_choice else places.start.copy()

    @functools.cached_property
    def least_cost(self) -> Floats:
        """No schedule has fewer late jobs or less lateness than the longest paths give."""
        head, cost = self.timeline.head[self.timeline.end], np.zeros(PARTS)
        earliest = Places(head, head + self.lowered.duration, head)
        count_cost(self.wishes, earliest, np.arange(self.wishes.job.max() + 1), cost)
        return cost

    def urgency(self) -> Integers:
        """For each task, how long before the horizon it must start for all that follows it to be on time."""
        limit = np.minimum(self.wishes.due, self.wishes.deadline)
        timeline = Timeline.of(self.network, limit)
        return urgency(timeline, int(limit[limit != INFINITY].max(initial=0)))


def within(problem: Problem, value: int) -> Problem:
    """With deadlines that keep this value, in place of tails and due dates."""
    tasks, value = problem.tasks, value + problem.tasks.due_origin
    latest = (
        value - tasks.tail if tasks.due is None else np.where(tasks.due == NEVER, NEVER, value - tasks.tail)
    )
    return with_times(problem, deadline=np.minimum(deadlines_of(tasks), latest), tail=None, due=None)
