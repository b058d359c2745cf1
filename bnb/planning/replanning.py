"""A problem in which the work that an old plan has begun stays put, and nothing else starts before now."""

import numpy as np

from bnb.results.changes import Changes
from bnb.solver.lowered_plants import usable_modes
from bnb.solver.run import SolverError
from instances.checker import check
from instances.formats.old_plans import OldPlan, contradiction
from instances.model.actuals import Course
from instances.model.arrays import Integers, first_true
from instances.model.editing import deadlines_of, only, with_choices, with_times
from instances.model.features import OF_PLANTS
from instances.model.limits import NEVER
from instances.model.links import FS, ends_at_finish, starts_at_finish
from instances.model.problems import Placement, Problem
from instances.model.terms import Term


class Replan:
    def __init__(
        self, old: OldPlan, course: Course | None = None, past_costs: dict[Term, int] | None = None
    ) -> None:
        """Raises InputError if the begun work breaks a constraint. With a `course`, the old plan is that of
        the work that is left, which lacks the `past_costs`."""
        self.past_costs = past_costs or {}
        self.old, self.course, problem, has_begun = old, course, old.problem, old.has_begun
        end = problem.ends(*old.placement)
        release = np.where(has_begun, old.start, np.maximum(problem.tasks.release, old.now))
        check_begun(old)
        check_predecessors(old, release, np.where(has_begun, end, release + problem.tasks.duration))
        self.problem, self.is_pinned = with_times(problem, release=release), np.zeros_like(has_begun)
        self.pin(old.placement, has_begun)
        self.frozen_until: int | None = None
        self.promised: Integers | None = None
        """The tasks of the order whose earliest end is sought."""
        self.is_displaced = old.is_known & ~fits_alone(problem, old.placement)
        """Which tasks a calendar or a capacity keeps from their old places."""

    def pin(self, places: Placement, is_pinned: np.ndarray) -> None:
        """Identical machines stay so if they can: work that starts first can be given its own afterwards."""
        is_ahead = bool((is_pinned & (places.start >= self.old.now)).any())
        self.problem = pinned(self.problem, places, is_pinned, names_machines=is_ahead)
        self.is_pinned = self.is_pinned | is_pinned

    def with_machines(self, problem: Problem) -> Problem:
        """Each begun task keeps its machine and its mode."""
        return with_choices(problem, self.old.placement, self.old.has_begun)

    def on_old_machines(self, schedule: Placement) -> Placement:
        """On identical machines, each task takes its old one if that is free, else the longest idle."""
        old, machines = self.old, self.problem.machines
        if old.machine is None or self.problem.modes or machines.count == 1:
            return schedule
        start, end = schedule.start.tolist(), self.problem.ends(*schedule).tolist()
        machine = np.where(old.is_known & (old.machine >= 0), old.machine, 0).tolist()
        free = dict.fromkeys([*machine, *range(min(machines.count, len(start)))], 0)
        for task in np.lexsort((schedule.start != old.start, schedule.start)).tolist():
            if end[task] > start[task]:
                if free[machine[task]] > start[task]:
                    machine[task] = min(free, key=free.__getitem__)
                free[machine[task]] = end[task]
        return Placement(schedule.start, np.array(machine, np.int64))

    def has_moved(self, schedule: Placement) -> np.ndarray:
        old = self.old
        is_kept = old.can_stay & (old.start == schedule.start)
        is_kept &= old.machine is None or old.machine == schedule.machine
        is_kept &= old.mode is None or old.mode == schedule.mode
        return old.is_known & ~is_kept

    def changes(self, schedule: Placement | None) -> Changes:
        old = self.old
        moved = np.flatnonzero(schedule is not None and self.has_moved(schedule))
        if old.has_begun[moved].any():
            raise SolverError("the new plan moves work that has begun")
        return Changes(
            decimals=old.problem.tasks.clock.decimals,
            now=old.elapsed_now,
            begun=np.flatnonzero(old.has_begun),
            added=np.flatnonzero(old.is_new),
            moved=moved,
            old_start=old.elapsed_start[moved],
            old_machine=None if old.machine is None else old.machine[moved],
            old_mode=None if old.mode is None else old.mode[moved],
            lost_machines=old.lost_machines,
            removed=old.gone,
            cut_off=old.cut_off,
            last_gone=old.last_gone,
            course=self.course,
            notes=old.notes,
            old_end=np.where(old.is_new, NEVER, old.end),
            frozen=np.flatnonzero(self.is_pinned & ~old.has_begun),
            frozen_until=self.frozen_until,
            promised=None if self.promised is None else old.problem.job_name(self.promised[0]),
        )


def pinned(
    problem: Problem, places: Placement, is_pinned: np.ndarray, names_machines: bool = True
) -> Problem:
    """The problem in which these tasks must take these places."""
    deadline = deadlines_of(problem.tasks)
    problem = with_times(
        problem,
        release=np.where(is_pinned, places.start, problem.tasks.release),
        deadline=np.where(is_pinned, np.minimum(deadline, problem.ends(*places)), deadline),
    )
    is_named = names_machines and places.machine is not None and problem.machines.count > 1
    return with_choices(problem, places, is_pinned) if problem.has_choice or is_named else problem


def fits_alone(problem: Problem, schedule: Placement) -> np.ndarray:
    """For each task, whether a plant's capacities and calendars allow its place, were there no other task."""
    if not problem.features & OF_PLANTS:
        return np.ones(len(schedule.start), bool)
    start, rows = schedule.start, problem.mode_rows(schedule.machine, schedule.mode)
    fits = usable_modes(problem)[rows]
    if problem.has_calendars:
        timetables, duration = problem.timetables, problem.every_mode.duration[rows]
        is_unbroken = problem.tasks.unbroken is not None and problem.tasks.unbroken
        at_once = np.where(is_unbroken, duration, np.minimum(1, duration))
        fits &= timetables.finish(timetables.of_mode[rows], start, at_once) == start + at_once
        fits &= timetables.finish(timetables.of_mode[rows], start, duration) != NEVER
    return fits


def check_begun(old: OldPlan) -> None:
    """The tasks that have begun must be a valid schedule by themselves."""
    if len(tasks := np.flatnonzero(old.has_begun)):
        begun = only(old.problem, tasks, named=True)
        if faults := check(begun, *old.placement.take(tasks)).faults:
            raise contradiction(old.problem, faults[0])


def check_predecessors(old: OldPlan, start: Integers, end: Integers) -> None:
    """A task that has not begun, and has at least this start and end, must not have to come before one that
    has."""
    problem, has_begun, clock = old.problem, old.has_begun, old.problem.tasks.clock
    arcs = np.c_[problem.arcs, np.tile([FS, 0, NEVER], (len(problem.arcs), 1))]
    first, second, link_type, least, _ = np.concatenate(
        (arcs, problem.links.elapsed_lags, problem.links.lags)
    ).T
    since = np.where(starts_at_finish(link_type), end[first], start[first])
    until = np.where(ends_at_finish(link_type), end[second], start[second])
    is_working = np.arange(len(first)) >= len(first) - len(problem.links.lags)
    lag = np.where(is_working, clock.working_time(until) - clock.working_time(since), until - since)
    if (link := first_true(~has_begun[first] & has_begun[second] & (lag < least))) is not None:
        began = clock.start(start[second[link]])
        raise contradiction(
            problem,
            f"{problem.mention(second[link])} began at {began}, but must wait for"
            f" {problem.mention(first[link])}, which has not begun",
        )
