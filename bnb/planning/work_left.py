"""What is left of a problem once progress is reported.

Facts may break any constraint, so the past is taken out. A finished task becomes a point at its end, and a
running one the rest of its work. Nothing holds either back, and all that follows them keeps its distance.
"""

from collections.abc import Iterator

import attrs
import numpy as np

from bnb.planning.relaxations import links_where
from bnb.planning.reordering import Reordering
from bnb.planning.replanning import Replan
from bnb.results.text import counted
from instances.checker import check
from instances.errors import InputError
from instances.formats.old_plans import OldPlan
from instances.model.actuals import DONE, RUNNING, Actuals, Course
from instances.model.arrays import Integers, exact_sum
from instances.model.availability import AS_THE_PLANT
from instances.model.editing import deadlines_of, only, with_durations, with_times
from instances.model.features import NO_IDLE, PERMUTATION
from instances.model.jobs import steps_in_order
from instances.model.limits import NEVER
from instances.model.links import Links, arc_array, lag_array, starts_at_finish
from instances.model.problems import Placement, Problem
from instances.model.setups import NO_FAMILY
from instances.model.terms import COMPLETION, FLOW_TIME, MAKESPAN, SETUP_TIME, Term

MOST_NOTES = 5
"""On the facts of one replan. Further ones are counted."""


class WorkLeft:
    """Arrays go by task, and hold anything for a task that has not begun."""

    def __init__(self, old: OldPlan, actuals: Actuals) -> None:
        self.old, self.actuals, self.problem, self.notes = old, actuals, old.problem, list[str]()
        problem, clock, now = old.problem, old.problem.tasks.clock, old.now
        if unsupported := problem.features & {NO_IDLE, PERMUTATION}:
            raise InputError(f"a replan from reported progress doesn't support {min(unsupported)}")
        machine, mode = (
            None if each is None else np.where(old.is_new, -1, each) for each in old.placement[1:]
        )
        self.rows = problem.every_mode.rows_of(machine, mode)
        self.is_unplaced = self.rows < 0
        """Where neither the old plan nor the problem says which machine or mode it takes."""
        self.rows[self.is_unplaced] = problem.every_mode.first_rows()[self.is_unplaced]
        duration, is_running = problem.every_mode.duration[self.rows], actuals.state == RUNNING

        start, finish = clock.working_ticks(actuals.start), clock.working_ticks(actuals.finish)
        began = np.where(start != NEVER, start, np.where(old.is_new, now, np.minimum(old.start, now)))
        is_told = actuals.remaining != NEVER
        worked = self.open_between(np.where(is_told, clock.working_ticks(actuals.as_of), began), now)
        left = np.where(is_told, actuals.remaining, duration)
        self.rest = np.maximum(0, left - worked) * is_running
        planned_end = np.minimum(now, self.after(began, duration))
        self.end = np.where(finish != NEVER, finish, np.where(is_running, now, planned_end))
        """For a task with a rest, it is known only once that has its place."""
        backwards = np.minimum(self.end, self.before(self.end, duration))
        self.start = np.where((start == NEVER) & (actuals.state == DONE), backwards, began)
        for task in np.flatnonzero(is_running & (left > 0) & (self.rest == 0)).tolist():
            self.notes.append(f"{problem.mention(task)} has had its time, so it ends now; say what remains")

    def open_until(self, time: Integers | int) -> Integers:
        """The open time of each task from 0 on, or negative before it."""
        time = np.broadcast_to(time, self.rows.shape)
        if not self.problem.has_calendars:
            return time
        timetables, clock = self.problem.timetables, self.problem.tasks.clock
        since_origin = timetables.open_before(timetables.of_mode[self.rows], np.maximum(0, time))
        return since_origin + clock.working_time(np.minimum(0, time))

    def open_between(self, since: Integers, until: Integers | int) -> Integers:
        return self.open_until(until) - self.open_until(since)

    def after(self, time: Integers | int, work: Integers | int) -> Integers:
        """When each task has had so much open time from then on."""
        total = self.open_until(time) + work
        if not self.problem.has_calendars:
            return total
        timetables = self.problem.timetables
        end = timetables.finish(timetables.of_mode[self.rows], np.zeros_like(total), np.maximum(1, total))
        return np.maximum(time, np.where(total > 0, end, 0))

    def before(self, time: Integers | int, work: Integers | int) -> Integers:
        """The last start from which each task has so much open time until then, or else 0."""
        return self.after(0, np.maximum(0, self.open_until(time) - work) + 1) - 1

    def replan(self) -> Replan:
        old, has_begun = self.old, self.old.has_begun
        problem, places = self.with_rests()
        self.end = np.where(self.rest > 0, problem.ends(*places), self.end)
        problem = self.with_set_ups(self.with_distances(problem, places), places)
        work = self.open_between(self.start, np.where(self.rest > 0, old.now, self.end)) + self.rest
        course = Course(self.actuals, *np.where(has_begun, (self.start, self.end, work), NEVER))
        notes = [*self.faults(course, places), *self.notes]
        if len(notes) > MOST_NOTES:
            notes[MOST_NOTES:] = [f"and {counted(len(notes) - MOST_NOTES, 'more note')} on what was reported"]
        is_as_planned = np.where(has_begun, self.end == old.end, old.is_new | (old.start >= old.now))
        left = old._replace(
            problem=problem,
            start=places.start,
            machine=places.machine,
            mode=places.mode,
            can_stay=has_begun | (old.can_stay & (old.start >= old.now)),
            only_grew=old.only_grew and bool(is_as_planned.all()),
            notes=(*old.notes, *notes),
        )
        return Replan(left, course, self.past_costs(problem, places))

    def past_costs(self, left: Problem, places: Placement) -> dict[Term, int]:
        """What each term has beyond its value in the work left, where no job ends before 0 or its arrival."""
        given, kept = self.problem.objective.stakes, left.objective.stakes
        ends = given.jobs.greatest(self.end * self.old.has_begun)
        early = given.weighed(given.tasks.clock.working_time(np.minimum(0, ends)))
        return {
            MAKESPAN: min(0, int((self.end * self.old.has_begun + given.tasks.stated_tail).max())),
            COMPLETION: early,
            FLOW_TIME: early + given.weighed(kept.job_arrival() - given.job_arrival()),
            SETUP_TIME: self.past_setup_time(left, places),
        }

    def past_setup_time(self, left: Problem, places: Placement) -> int:
        """That before the begun work as it really ran, less any that the work left has before its rests."""
        machine, has_begun = left.machines_of(places.machine, places.mode), self.old.has_begun
        runs = ((self.problem, self.start, self.end), (left, places.start, left.ends(*places)))
        real, to_come = (
            exact_sum(setups.before_each(start, np.where(has_begun, end, start), machine))
            if (setups := problem.machines.setups)
            else 0
            for problem, start, end in runs
        )
        return real - to_come

    def with_rests(self) -> tuple[Problem, Placement]:
        """Running work goes on at once. Where that cannot be for all, what began first goes first. Work that
        pauses now takes its last tick again, and so keeps its machine and its resources meanwhile."""
        old, now, goes_on = self.old, self.old.now, self.rest > 0
        problem, modes = self.problem, self.problem.every_mode
        last_tick, is_over = self.before(now, 1), old.has_begun & ~goes_on
        ready = problem.jobs.greatest(np.where(is_over, self.end, 0))[problem.job_of_task]
        pauses = goes_on & (self.after(now, 1) > now + 1) & (np.maximum(self.start, ready) <= last_tick)
        pauses &= last_tick < now
        start = np.maximum(0, np.where(pauses, last_tick, np.where(goes_on, now, self.end)))
        problem = with_durations(self.unhindered(), np.where(old.has_begun, self.rest + pauses, NEVER))
        own = Placement(
            start, modes.machine[self.rows], None if modes.number is None else modes.number[self.rows]
        )
        places = old.placement.with_places(begun := np.flatnonzero(old.has_begun), own.take(begun))
        if len(tasks := np.flatnonzero(goes_on)):
            order = Reordering(only(problem, tasks), places.take(tasks), self.is_unplaced[tasks])
            if not (found := order.in_order_of(~pauses[tasks], self.start[tasks])):
                raise InputError(
                    "the work in progress cannot all be finished where it is; report what has to begin anew"
                    " as not started"
                )
            places = places.with_places(tasks, found[0])
        return problem, places

    def unhindered(self) -> Problem:
        """With no release, deadline, link or first set-up that holds back a begun task. A route has the
        finished operations first, and then the running ones."""
        problem, has_begun = self.problem, self.old.has_begun
        jobs, setups = problem.jobs, problem.machines.setups
        problem = with_times(
            problem,
            release=problem.tasks.release * ~has_begun,
            deadline=np.where(has_begun, NEVER, deadlines_of(problem.tasks)),
        )
        links = links_where(problem.links, lambda _, second: ~has_begun[second])
        if problem.is_shop and not jobs.is_open:
            turn = np.where(has_begun, np.where(self.rest > 0, NEVER - 1, self.end), NEVER)
            jobs = attrs.evolve(jobs, step=steps_in_order(jobs.job, np.lexsort((jobs.step, turn)).argsort()))
            links = attrs.evolve(links, arcs=arc_array(np.concatenate((links.arcs, jobs.arcs()))))
        machines = attrs.evolve(problem.machines, setups=setups and attrs.evolve(setups, initial=None))
        return attrs.evolve(problem, jobs=jobs, links=links, machines=machines, arrival=self.arrivals())

    def arrivals(self) -> Integers | None:
        """A job that began before its release counts from then, as the searches need no flow time to be
        negative. All its tasks say so, since any may have become the first."""
        problem, jobs = self.problem, self.problem.jobs
        if problem.minimize is None:
            return None
        release = problem.tasks.clock.last_within(problem.objective.stakes.job_arrival())
        began = -jobs.greatest(np.where(self.old.has_begun, -np.maximum(0, self.start), -NEVER))
        return np.minimum(release, began)[problem.job_of_task]

    def with_distances(self, problem: Problem, places: Placement) -> Problem:
        """Lags, due dates and tails count from the real times, where a task's place has others. A greatest
        lag that has run out is dropped."""
        tasks, has_begun, end = problem.tasks, self.old.has_begun, problem.ends(*places)
        clock, arcs, lags = tasks.clock, [problem.arcs], {}
        for name, measure in (("lags", clock.working_time), ("elapsed_lags", np.asarray)):
            first, second, link_type, least, most = getattr(problem.links, name).T
            from_end, is_past = starts_at_finish(link_type), has_begun[first]
            since = measure(np.where(from_end, self.end[first], self.start[first]) * is_past)
            shift = measure(np.where(from_end, end[first], places.start[first]) * is_past) - since
            has_run_out = is_past & (most != NEVER) & (most < measure(np.array([self.old.now])) - since)
            for one, other in zip(first[has_run_out], second[has_run_out], strict=True):
                names = map(self.problem.mention, (other, one))
                self.notes.append("{} has waited longer than it may after {}".format(*names))
            most = np.where(has_run_out | (most == NEVER), NEVER, most - shift)
            plain, lags[name] = lag_array(tasks, np.c_[first, second, link_type, least - shift, most])
            arcs.append(plain)
        problem = attrs.evolve(problem, links=Links(arcs=arc_array(np.concatenate(arcs)), **lags))
        if not (early := clock.working_time(np.minimum(0, self.end * has_begun))).any():
            return problem
        if tasks.due is None:
            return with_times(problem, tail=np.maximum(0, tasks.stated_tail + early))
        later = clock.last_within(clock.working_time(tasks.due) - early * (tasks.due != NEVER))
        return with_times(problem, due=np.where(early < 0, later, tasks.due))

    def with_set_ups(self, problem: Problem, places: Placement) -> Problem:
        """A machine is set up for the last work that it did, and can be changed over from the end of that."""
        machines, setups = problem.machines, self.problem.machines.setups
        if setups is None:
            return problem
        machine = problem.every_mode.machine[problem.mode_rows(places.machine, places.mode)]
        initial = np.full(machines.count, NO_FAMILY) if setups.initial is None else setups.initial.copy()
        calendars = list(machines.calendars or [AS_THE_PLANT] * machines.count)
        took_time = self.old.has_begun & (machine >= 0) & (self.start < self.end)
        by_end = self.end.argsort(kind="stable")
        for at, task in {machine[task]: task for task in by_end[took_time[by_end]].tolist()}.items():
            initial[at] = NO_FAMILY if self.rest[task] else setups.family[task]
            if not self.rest[task] and self.end[task] > 0:
                closed = np.vstack((calendars[at].closed, [0, self.end[task]]))
                calendars[at] = attrs.evolve(calendars[at], closed=closed)
        machines = attrs.evolve(machines, setups=attrs.evolve(setups, initial=initial), calendars=calendars)
        return attrs.evolve(problem, machines=machines)

    def faults(self, course: Course, places: Placement) -> Iterator[str]:
        """The constraints that the facts break. Finished work counts only if both its times are reported."""
        problem, actuals, has_begun = self.problem, self.actuals, self.old.has_begun
        first, second = problem.arcs.T
        for one, other in problem.arcs[~has_begun[first] & has_begun[second]].tolist():
            yield f"{problem.mention(other)} has begun before {problem.mention(one)}, which is still planned"
        is_timed = (actuals.state == RUNNING) | ((actuals.start != NEVER) & (actuals.finish != NEVER))
        if len(tasks := np.flatnonzero(is_timed)):
            shown = only(course.shown_in(problem), tasks, named=True)
            verdict = check(shown, *places._replace(start=self.start).take(tasks))
            yield from (f"as reported, {fault}" for fault in verdict.faults)
        is_outside = problem.tasks.clock.are_closed(np.stack((actuals.start, actuals.finish))).any(axis=0)
        for task in np.flatnonzero(is_outside).tolist():
            yield f"as reported, {problem.mention(task)} ran outside the hours; the plan shows it within them"
