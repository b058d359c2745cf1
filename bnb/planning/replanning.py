"""A problem in which the work that an old plan has begun stays put, and nothing else starts before now."""

import numpy as np

from bnb.results.changes import Changes
from bnb.solver.run import SolverError
from instances.checker import check
from instances.formats.old_plans import OldPlan, contradiction
from instances.model.arrays import Integers, first_true
from instances.model.editing import as_shop, deadlines_of, on_machines, only, with_times
from instances.model.limits import NEVER
from instances.model.links import FS, ends_at_finish, starts_at_finish
from instances.model.problems import Placement, Problem


class Replan:
    def __init__(self, old: OldPlan) -> None:
        """Raises InputError if the begun work breaks a constraint."""
        self.old, problem, has_begun = old, old.problem, old.has_begun
        self.machine = (
            np.full(len(has_begun), -1) if old.machine is None else np.where(has_begun, old.machine, -1)
        )
        """Of each task that has begun, else −1."""
        end = problem.ends(old.start, old.machine)
        release = np.where(has_begun, old.start, np.maximum(problem.tasks.release, old.now))
        check_begun(old)
        check_predecessors(old, Placement(release, old.machine))
        pinned = with_times(
            problem, release=release, deadline=np.where(has_begun, end, deadlines_of(problem.tasks))
        )
        self.problem = self.with_machines(pinned) if problem.has_choice else pinned
        """Identical machines stay so: those of the begun tasks can be given back afterwards."""

    def with_machines(self, problem: Problem) -> Problem:
        """As a shop, in which each begun task keeps its machine."""
        return on_machines(as_shop(problem), self.machine)

    def on_old_machines(self, schedule: Placement) -> Placement:
        """On identical machines, each task takes its old one if that is free, else the longest idle."""
        old, machines = self.old, self.problem.machines
        if old.machine is None or self.problem.modes or machines.count == 1:
            return schedule
        start, end = schedule.start.tolist(), (schedule.start + self.problem.tasks.duration).tolist()
        machine = np.where(old.is_known & (old.machine >= 0), old.machine, 0).tolist()
        free = dict.fromkeys([*machine, *range(min(machines.count, len(start)))], 0)
        for task in np.lexsort((schedule.start != old.start, schedule.start)).tolist():
            if end[task] > start[task]:
                if free[machine[task]] > start[task]:
                    machine[task] = min(free, key=free.__getitem__)
                free[machine[task]] = end[task]
        return Placement(schedule.start, np.array(machine, np.int64))

    def changes(self, start: Integers | None, machine: Integers | None) -> Changes:
        old = self.old
        is_kept = old.can_stay & (old.start == start) & (old.machine is None or old.machine == machine)
        if start is not None and (old.has_begun & ~is_kept).any():
            raise SolverError("the new plan moves work that has begun")
        moved = np.flatnonzero(old.is_known & ~is_kept & (start is not None))
        return Changes(
            decimals=old.problem.tasks.clock.decimals,
            now=old.elapsed_now,
            begun=np.flatnonzero(old.has_begun),
            added=np.flatnonzero(~old.is_known),
            moved=moved,
            old_start=old.elapsed_start[moved],
            old_machine=None if old.machine is None else old.machine[moved],
            lost_machines=old.lost_machines,
            removed=old.gone,
            cut_off=old.cut_off,
            last_gone=old.last_gone,
        )


def check_begun(old: OldPlan) -> None:
    """The tasks that have begun must be a valid schedule by themselves."""
    if len(tasks := np.flatnonzero(old.has_begun)):
        begun = only(old.problem, tasks, named=True)
        machine = None if old.machine is None else old.machine[tasks]
        if faults := check(begun, old.start[tasks], machine).faults:
            raise contradiction(faults[0])


def check_predecessors(old: OldPlan, earliest: Placement) -> None:
    """A task that has not begun must not have to come before one that has."""
    problem, start, has_begun = old.problem, earliest.start, old.has_begun
    end = start + np.where(has_begun, problem.durations(old.machine), problem.tasks.duration)
    arcs = np.c_[problem.arcs, np.tile([FS, 0, NEVER], (len(problem.arcs), 1))]
    first, second, link_type, least, _ = np.concatenate((arcs, problem.links.lags)).T
    since = np.where(starts_at_finish(link_type), end[first], start[first])
    until = np.where(ends_at_finish(link_type), end[second], start[second])
    if (link := first_true(~has_begun[first] & has_begun[second] & (until - since < least))) is not None:
        began = problem.tasks.clock.start(start[second[link]])
        raise contradiction(
            f"{problem.mention(second[link])} began at {began}, but must wait for"
            f" {problem.mention(first[link])}, which has not begun"
        )
