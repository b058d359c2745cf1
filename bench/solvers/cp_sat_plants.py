"""CP-SAT's model of a plant. It knows no calendars, so a task chooses the stretches in which it starts and
ends."""

import bisect
import functools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import attrs
from ortools.sat.python import cp_model

from bench.solvers.claim import Claim
from bench.solvers.cp_sat import Levels
from bench.solvers.formulas import Algebra
from bench.solvers.machines import Machine
from bench.solvers.opening_hours import ALWAYS, OpenTime
from bench.solvers.plain_plant import Assignment, PlainPlant, Way
from bench.solvers.question import Question
from bench.solvers.ranking import level_by_level
from instances.model.limits import NEVER
from instances.model.problems import Placement
from instances.model.resources import NO_MACHINE


def solve(workers: int, question: Question, time_limit: float, most_weeks: int = NEVER) -> Claim:
    """If `most_weeks` cuts the calendars short, it claims no bound."""
    plant = PlainPlant(question.problem, most_weeks)
    slots = [list(slots_of(plant, task)) for task in range(plant.size)]
    claim = Claim(lower=math.inf)
    if all(slots):
        claim = level_by_level(question, PlantModel(question, workers, plant, slots), time_limit)
    if plant.is_whole:
        return claim
    return attrs.evolve(claim, lower=0, later=tuple((0, upper) for _, upper in claim.later))


class Slot(NamedTuple):
    """The starts in one stretch from which a way ends in one stretch, and so lasts equally long."""

    way: Way
    first: int
    last: int
    length: int


def slots_of(plant: PlainPlant, task: int) -> Iterator[Slot]:
    release, latest = plant.release[task], plant.latest[task]
    for way in plant.ways[task]:
        if not way.duration:
            yield from [Slot(way, release, latest, 0)] * (release <= latest)
            continue
        hours, (start, end) = way.hours, way.place(release)
        while end <= latest:
            closing, last_closing = (
                hours.end[bisect.bisect_left(hours.end, time)] for time in (start + 1, end)
            )
            last = start + min(closing - 1 - start, min(latest, last_closing) - end)
            yield Slot(way, start, last, end - start)
            start, end = way.place(last + 1)


class PlantTask:
    def __init__(self, model: cp_model.CpModel, slots: list[Slot]) -> None:
        self.model = model
        self.slots = {slot: model.new_bool_var("") if len(slots) > 1 else True for slot in slots}
        model.add_exactly_one(self.slots.values())
        self.known: dict[frozenset[Slot], Any] = {frozenset(slots): True}
        self.start = self.within((slot.first, slot.last) for slot in slots)
        if len(lengths := {slot.length for slot in slots}) == 1:
            self.length: Any = min(lengths)
            self.end = self.start + self.length
        else:
            self.length = self.within((each, each) for each in lengths)
            self.end = self.within((slot.first + slot.length, slot.last + slot.length) for slot in slots)
            model.new_interval_var(self.start, self.length, self.end, "")
        for slot, is_taken in self.slots.items():
            model.add_linear_constraint(self.start, slot.first, slot.last).only_enforce_if(is_taken)
            if len(lengths) > 1:
                model.add(self.length == slot.length).only_enforce_if(is_taken)
        self.uses = {each: self.takes(own) for each, own in self.grouped(lambda way: way.held).items()}
        self.takes_way = {way: self.takes(own) for way, own in self.grouped(lambda way: way).items()}
        self.opened, self.closed = self.start, self.end
        """Its start and its end in the open time of its machine, once it `counts_open_time`."""

    def within(self, ranges: Iterable[tuple[int, int]]) -> cp_model.IntVar:
        return self.model.new_int_var_from_domain(cp_model.Domain.from_intervals(list(map(list, ranges))), "")

    def grouped(self, key: Any) -> dict[Any, list[Slot]]:
        groups = defaultdict(list)
        for slot in self.slots:
            groups[key(slot.way)].append(slot)
        return groups

    def takes(self, slots: list[Slot]) -> Any:
        """The literal for taking one of these."""
        if len(slots) == 1:
            return self.slots[slots[0]]
        if (key := frozenset(slots)) not in self.known:
            self.known[key] = literal = self.model.new_bool_var("")
            self.model.add_exactly_one(~literal, *map(self.slots.__getitem__, slots))
        return self.known[key]

    def intervals(self, amount_of: Any) -> Iterator[tuple[cp_model.IntervalVar, int]]:
        """One for each amount that its ways take of a resource while they last."""
        for amount, slots in self.grouped(lambda way: way.duration and amount_of(way)).items():
            lengths, is_taken = {slot.length for slot in slots}, amount and self.takes(slots)
            if amount and len(lengths) == 1:
                yield (
                    self.model.new_optional_fixed_size_interval_var(self.start, *lengths, is_taken, ""),
                    amount,
                )
            elif amount:
                length = self.length if is_taken is True else self.within((each, each) for each in lengths)
                yield self.model.new_optional_interval_var(self.start, length, self.end, is_taken, ""), amount

    def count_open_time(self, plant: PlainPlant) -> None:
        self.opened, self.closed = (self.model.new_int_var(0, plant.horizon, "") for _ in range(2))
        for (way, first, _, length), is_taken in self.slots.items():
            if way.held != NO_MACHINE:
                work = plant.machine_hours(way.held).work
                self.model.add(self.opened == self.start + work(first) - first).only_enforce_if(is_taken)
                spent = work(first + length) - work(first)
                self.model.add(self.closed == self.opened + spent).only_enforce_if(is_taken)

    def time(self, is_end: bool) -> Any:
        return self.end if is_end else self.start


class PlantModel(Levels):
    tasks: list[PlantTask]  # type: ignore[assignment]

    def __init__(self, question: Question, workers: int, plant: PlainPlant, slots: list[list[Slot]]) -> None:
        self.question, self.workers, self.plant, self.model = question, workers, plant, cp_model.CpModel()
        self.tasks, self.setups, self.solution = [PlantTask(self.model, each) for each in slots], [], []
        self.time = functools.cache(self.time_in)
        for gap in plant.links():
            since = self.time(gap.first, gap.from_end, gap.hours)
            self.model.add(self.time(gap.second, gap.to_end, gap.hours) >= since + gap.least)
        self.share_pools()
        self.share_machines()
        dates = [abs(due) for job in plant.formulas.jobs for due in job.due.values()]
        self.reach = plant.horizon + max(*dates, *plant.formulas.tail, 0)
        end = working_end = [task.end for task in self.tasks]
        if set(plant.formulas.terms) - {"makespan", "setup-time"}:
            counted = {task for job in plant.formulas.jobs for task in (*job.last_tasks, *job.due)}
            working_end = [
                task in counted and self.time(task, True, plant.working) for task in range(plant.size)
            ]
        self.values = plant.values(
            end, working_end, sum(self.setups), Algebra(self.maximum, self.is_positive)
        )
        if plant.formulas.levels[0] == {"makespan": 1}:
            self.cover_loads(self.values[0])

    def schedule(self, solver: cp_model.CpSolver) -> Placement:
        ways = [
            way for task in self.tasks for way, is_taken in task.takes_way.items() if solver.value(is_taken)
        ]
        return Assignment(self.plant, ways).placement([solver.value(task.start) for task in self.tasks])

    def time_in(self, task: int, is_end: bool, hours: OpenTime) -> Any:
        """The work of these hours at a task's start or end, which lies in one stretch or in one break."""
        model, time, since, until = self.model, self.tasks[task].time(is_end), 0, self.plant.latest[task] + 1
        if hours is ALWAYS:
            return time
        work, literals = model.new_int_var(0, hours.work(until), ""), []
        for is_open, stretches in ((True, hours), (False, ~hours)):
            for begin, end in stretches.within(since, until):
                literals.append(is_inside := model.new_bool_var(""))
                model.add_linear_constraint(time, begin, end - 1).only_enforce_if(is_inside)
                model.add(work == hours.work(begin) + (time - begin) * int(is_open)).only_enforce_if(
                    is_inside
                )
        model.add_exactly_one(literals)
        return work

    def share_pools(self) -> None:
        plant = self.plant
        for pool, capacity in enumerate(plant.capacity):
            if pool in plant.problem.pools.budgets:
                spent = (
                    way.demand[pool] * each for task in self.tasks for way, each in task.takes_way.items()
                )
                self.model.add(sum(spent) <= capacity)
            elif uses := self.uses_of(range(plant.size), lambda way, pool=pool: way.demand[pool]):
                self.model.add_cumulative(*zip(*uses, strict=True), capacity)
        for job in plant.open_jobs():
            self.model.add_no_overlap(interval for interval, _ in self.uses_of(job, lambda _: 1))

    def uses_of(self, tasks: Iterable[int], amount_of: Any) -> list[tuple[cp_model.IntervalVar, int]]:
        return [use for task in tasks for use in self.tasks[task].intervals(amount_of)]

    def share_machines(self) -> None:
        plant, users = self.plant, {}
        for task in self.tasks if plant.problem.machines.setups and plant.problem.has_calendars else ():
            task.count_open_time(plant)
        for number, machine in plant.machines.items():
            users[number] = [task for task in machine.durations if number in self.tasks[task].uses]
            machine = attrs.evolve(
                machine, durations={task: machine.durations[task] for task in users[number]}
            )
            uses = self.uses_of(users[number], lambda way, number=number: int(way.held == number))
            self.model.add_no_overlap(interval for interval, _ in uses)
            if plant.problem.no_idle:
                self.keep_busy(machine)
            if machine.has_shortcuts or (machine.setups.any() and self.question.minimises("setup-time")):
                self.set_up_neighbours(machine)
            elif machine.setups.any():
                self.set_up_pairs(machine)
        self.keep_one_order(users)

    def keep_one_order(self, users: dict[int, list[int]]) -> None:
        for pairs in self.plant.meetings(users):
            in_order = self.model.new_bool_var("")
            for one, other in ((self.tasks[first], self.tasks[second]) for first, second in pairs):
                both = [~task.uses[NO_MACHINE] for task in (one, other) if NO_MACHINE in task.uses]
                self.model.add(other.start >= one.end).only_enforce_if(in_order, *both)
                self.model.add(one.start >= other.end).only_enforce_if(~in_order, *both)

    def cover_loads(self, value: Any) -> None:
        loads = defaultdict(list)
        for task in self.tasks if self.plant.problem.has_choice else ():
            for way, is_taken in task.takes_way.items():
                loads[way.held].append(way.duration * is_taken)
        for machine in loads.keys() - {NO_MACHINE}:
            self.model.add(value >= sum(loads[machine]))

    def keep_busy(self, machine: Machine) -> None:
        begin, load = self.model.new_int_var(0, self.plant.horizon, ""), sum(machine.durations.values())
        for task, duration in machine.durations.items():
            self.model.add_linear_constraint(self.tasks[task].start - begin, 0, load - duration)

    def set_up_first(self, machine: Machine, task: int, condition: Any) -> None:
        if setup := machine.first_setup(task):
            self.model.add(self.tasks[task].opened >= setup).only_enforce_if(condition)

    def keep_apart(self, machine: Machine, first: int, second: int, *conditions: Any) -> None:
        """The set-up takes open time. That it takes elapsed time too follows, but propagates sooner."""
        one, other, setup = self.tasks[first], self.tasks[second], machine.setup(first, second)
        self.model.add(other.start >= one.end + setup).only_enforce_if(*conditions)
        if other.opened is not other.start:
            self.model.add(other.opened >= one.closed + setup).only_enforce_if(*conditions)
