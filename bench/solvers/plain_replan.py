"""What a replan means, as a plain plant. It takes nothing from the product's planning."""

import copy
import itertools
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple, Self

import attrs
import numpy as np

from bench.solvers import plant_enumeration
from bench.solvers.machines import machine_with
from bench.solvers.plain_plant import ZERO, Assignment, Calendar, Gap, Place, PlainPlant, Way
from bench.solvers.question import Question
from instances.model.editing import as_shop, with_objective, without_objective
from instances.model.limits import NEVER
from instances.model.problems import Placement, Problem
from instances.model.resources import NO_MACHINE
from instances.model.terms import MOVES

WEEKS_AHEAD = 4
"""Of weekly hours, in which a better schedule is sought."""
MOST_FREE_JOBS = 5
"""Each set of them gets an enumeration."""


class Slot(NamedTuple):
    """A task's place in a plan."""

    start: int
    end: int
    machine: int
    number: int

    def is_in(self, way: Way) -> bool:
        return (way.machine, way.number) == (self.machine, self.number)


class Fact(NamedTuple):
    """What is reported of a task that has begun."""

    start: int
    end: int
    """If it has no work left."""
    rest: int = 0


@attrs.frozen(kw_only=True)
class Situation:
    problem: Problem
    """As it is now."""
    now: int
    old: dict[int, Slot]
    """By task, unless it is new."""
    facts: dict[int, Fact] | None
    freeze: int | None
    promised: list[int]
    """The tasks of one job, or none."""
    is_upset: bool
    """Whether the old plan may need delays. These are bnb's to choose, so what is frozen and how late an
    order may be under a promise are then read from its answer."""


def slots_in(problem: Problem, schedule: Placement) -> list[Slot]:
    modes, rows = problem.every_mode, problem.every_mode.rows_of(*schedule[1:])
    number = np.zeros_like(rows) if modes.number is None else modes.number[rows]
    columns = np.c_[schedule.start, problem.ends(*schedule), modes.machine[rows], number]
    return list(itertools.starmap(Slot, columns.tolist()))


def without_moves(situation: Situation) -> Problem:
    """With named machines, and the levels other than the moves on which bnb makes a claim."""
    problem = as_shop(situation.problem) if situation.problem.machines.count else situation.problem
    if situation.promised:
        return with_objective(problem, "makespan")
    if problem.minimize is None and problem.tasks.due is not None:
        return attrs.evolve(problem, minimize="max-lateness,late-jobs", weights=None)
    levels = tuple(level for level in problem.levels if level.term != MOVES)
    return with_objective(without_objective(problem), levels or None)


class PlainReplan(PlainPlant):
    """A task with a fact has a stand-in that ends with it, and holds only what still matters."""

    def __init__(self, situation: Situation, answer: Sequence[Slot], frozen: Collection[int]) -> None:
        """bnb's answer, and what it has frozen, settle what the situation leaves open."""
        self.situation, self.facts, self.answer = situation, situation.facts or {}, answer
        super().__init__(without_moves(situation), WEEKS_AHEAD)
        self.origins = self.with_moves(self.formulas.origins, 0)
        self.real: dict[int, Place] = {}
        """When the tasks with facts run."""
        self.needs_answer = situation.is_upset and bool(situation.promised or situation.freeze is not None)
        as_planned = {task for task, slot in situation.old.items() if slot.start < situation.now}
        self.begun = as_planned if situation.facts is None else set(self.facts)
        if situation.promised:
            self.ask_for_promise(dict(enumerate(answer)) if situation.is_upset else situation.old)
        for task in self.begun - self.facts.keys():
            self.pin(task, situation.old[task])
        self.hold_back(frozen)
        if self.facts:
            self.take_facts()

    def horizon_for(self, modes: list[tuple[int, Way, Calendar]], most_weeks: int) -> tuple[int, bool]:
        """It only has to hold the schedules that are judged, and to leave room for better ones."""
        ends = [slot.end for slot in (*self.situation.old.values(), *self.answer)]
        return super().horizon_for(modes, most_weeks)[0] + 2 * max(self.situation.now, *ends), False

    def pin(self, task: int, slot: Slot) -> None:
        self.ways[task] = [
            way for way in self.ways[task] if slot.is_in(way) and way.place(slot.start).start == slot.start
        ]
        self.release[task] = max(self.release[task], slot.start)
        self.latest[task] = min([self.latest[task], *(way.place(slot.start).end for way in self.ways[task])])

    def lateness(self, slots: dict[int, Slot]) -> dict[int, int]:
        """By the first task of each job that has a due date among these."""
        return {
            min(job.due): max(self.working.work(slots[task].end) - due for task, due in job.due.items())
            for job in self.formulas.jobs
            if job.due and job.due.keys() <= slots.keys()
        }

    def ask_for_promise(self, measure: dict[int, Slot]) -> None:
        promised, lateness = self.situation.promised, self.lateness(measure)
        self.formulas.tail = [0 if task in promised else -NEVER for task in range(self.size)]
        for task in promised:
            self.latest[task] = self.horizon
        for job in self.formulas.jobs:
            for task, due in job.due.items():
                if task not in promised and min(job.due) in lateness:
                    latest = self.working.first_with(due + max(0, lateness[min(job.due)]) + 1) - 1
                    self.latest[task] = min(self.latest[task], latest)

    def hold_back(self, frozen: Collection[int]) -> None:
        """Until now, and all but the frozen work until the end of the frozen hours."""
        situation, old, working = self.situation, self.situation.old, self.working
        until = now = situation.now
        if situation.freeze is not None:
            until = working.first_with(working.work(now) + situation.freeze + 1) - 1
        for task in set(range(self.size)) - self.begun:
            is_frozen = situation.freeze is not None and task in old and old[task].start < until
            if is_frozen and (task in frozen or not situation.is_upset):
                slot = self.answer[task] if situation.is_upset and self.answer else old[task]
                self.release[task] = max(self.release[task], now, old[task].start)
                self.pin(task, slot._replace(start=min(slot.start, until - 1)))
            else:
                self.release[task] = max(self.release[task], until)

    def take_facts(self) -> None:
        """Of the work that is over, the last on a machine keeps a tick of it, for the set-up that follows."""
        old, job, budgets = self.situation.old, self.problem.job_of_task, self.problem.pools.budgets
        ways = {task: next(filter(old[task].is_in, self.ways[task])) for task in self.facts}
        rests = self.places_of_rests(ways)
        self.real = {task: Place(fact.start, rests.get(task, fact).end) for task, fact in self.facts.items()}
        worked = [
            task
            for task, (start, end) in sorted(self.real.items())
            if start < end and self.problem.machines.setups
        ]
        last = {ways[task].machine: task for task in sorted(worked, key=lambda task: self.real[task].end)}
        last.pop(NO_MACHINE, None)
        for task, way in ways.items():
            end = self.real[task].end
            start = rests[task].start if task in rests else end - (task in last.values())
            demand = tuple(each * (task in rests or pool in budgets) for pool, each in enumerate(way.demand))
            self.ways[task] = [Way(end - start, machine=way.machine, number=way.number, demand=demand)]
            self.release[task], self.latest[task] = start, end
        for machine in last:
            self.count_set_ups(machine, [task for task in worked if ways[task].machine == machine])
        self.formulas.jobs = [
            each._replace(last_tasks=np.flatnonzero(job == job[each.last_tasks[0]]).tolist())
            for each in self.formulas.jobs
        ]

    def places_of_rests(self, ways: dict[int, Way]) -> dict[int, Place]:
        """Running work goes on at once. Where it is in other running work's way, the answer says when."""
        now, job = self.situation.now, self.problem.job_of_task
        rests = {
            task: ways[task]._replace(duration=fact.rest, may_pause=True)
            for task, fact in self.facts.items()
            if fact.rest
        }
        places = {task: Place(now, way.place(now).end) for task, way in rests.items()}
        at_once = Assignment(self, [rests.get(task, Way(0)) for task in range(self.size)])
        if len({job[task] for task in rests}) < len(rests) or at_once.crowd([Place(0, 1)] * self.size):
            self.needs_answer = True
            for task in rests if self.answer else ():
                places[task] = rests[task].place_ending_from(max(places[task].end, self.answer[task].end))
        return places

    def count_set_ups(self, machine: int, tasks: list[int]) -> None:
        """Those before the begun work count as it ran, and the first stand-in needs none."""
        own = machine_with(self.problem, machine, dict.fromkeys(tasks, 1))
        ran = sorted(tasks, key=lambda task: self.real[task].start)
        running = sorted((task for task in tasks if self.facts[task].rest), key=self.latest.__getitem__)
        done, to_come = (sum(map(own.setup, each, each[1:])) for each in (ran, running))
        for rank, level in enumerate(self.formulas.levels):
            self.formulas.origins[rank] += level.get("setup-time", 0) * (
                own.first_setup(ran[0]) + done - to_come
            )
        self.machines[machine].setups[-1] = 0

    def open_jobs(self) -> list[list[int]]:
        return [
            [task for task in job if task not in self.facts or self.facts[task].rest]
            for job in super().open_jobs()
        ]

    def links(self) -> Iterator[Gap]:
        """None holds back a task with a fact, and a route goes on after all its begun work."""
        now = self.situation.now
        for least, most in self.paired_links():
            if least.first not in self.facts and least.second not in self.facts:
                yield from filter(None, (least, most))
            elif least.second not in self.facts:
                since = self.real[least.first][least.from_end]
                yield least._replace(first=ZERO, least=least.least + least.hours.work(since))
                if most and (limit := most.hours.work(since) - most.least) >= most.hours.work(now):
                    yield most._replace(second=ZERO, least=-limit)
        jobs = self.problem.jobs
        has_routes = self.problem.is_shop and not jobs.is_open
        for one, other in itertools.permutations(range(self.size), 2) if self.facts and has_routes else ():
            is_before = one in self.facts or jobs.step[one] < jobs.step[other]
            if jobs.job[one] == jobs.job[other] and is_before and other not in self.facts:
                yield Gap(one, other)

    def moved(self, slots: Sequence[Slot]) -> set[int]:
        """The jobs."""
        old, job = self.situation.old, self.problem.job_of_task
        return {
            int(job[task])
            for task in old.keys() - self.facts.keys()
            if slots[task]._replace(end=0) != old[task]._replace(end=0)
        }

    def with_moves(self, values: Sequence[int], moves: int) -> list[int]:
        """From what there is for each of its own levels, to the same for those that were asked for."""
        if self.situation.promised or not self.situation.problem.counts_moves:
            return list(values)
        rest = iter(values)
        return [moves if level.term == MOVES else next(rest) for level in self.situation.problem.levels]

    def values_of(self, slots: Sequence[Slot]) -> list[int] | None:
        """None unless the schedule is valid."""
        ways = [next(filter(slot.is_in, own), None) for slot, own in zip(slots, self.ways, strict=True)]
        start = [self.release[task] if task in self.facts else slot.start for task, slot in enumerate(slots)]
        values = None if None in ways else Assignment(self, list(filter(None, ways))).values_of(start)
        return None if values is None else self.with_moves(values, len(self.moved(slots)))

    def keeping(self, jobs: Collection[int]) -> Self:
        """The same, where these jobs may not move."""
        kept = copy.copy(self)
        kept.ways, kept.release, kept.latest = self.ways.copy(), self.release.copy(), self.latest.copy()
        for task, slot in self.situation.old.items():
            if self.problem.job_of_task[task] in jobs and task not in self.facts:
                kept.pin(task, slot)
        return kept

    @property
    def free_jobs(self) -> set[int]:
        """If moves count, those that could move."""
        tasks = self.situation.old.keys() - self.begun if self.situation.problem.counts_moves else ()
        return {int(self.problem.job_of_task[task]) for task in tasks}

    @property
    def suits_enumeration(self) -> bool:
        is_settled = bool(self.answer) or not self.needs_answer
        return (
            is_settled
            and len(self.free_jobs) <= MOST_FREE_JOBS
            and plant_enumeration.suits(Question(self.problem))
        )

    def best_values(self) -> Iterator[list[int]]:
        """Those of a best schedule; where moves count, of one for each choice of the jobs that stay."""
        for count in range(len(self.free_jobs) + 1):
            for staying in itertools.combinations(self.free_jobs, count):
                best = plant_enumeration.best_of(self.keeping(staying))
                if best.start is not None:
                    slots = slots_in(self.problem, Placement(best.start, best.machine, best.mode))
                    yield self.with_moves(list(map(int, best.uppers)), len(self.moved(slots)))
