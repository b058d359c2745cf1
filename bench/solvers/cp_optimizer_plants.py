"""CP Optimizer's model of a plant: an optional interval for each mode, whose calendar is its intensity."""

import functools
import math
from typing import Any

import attrs
from docplex.cp import modeler
from docplex.cp.function import CpoStepFunction
from docplex.cp.model import CpoModel

from bench.solvers.claim import Claim
from bench.solvers.cp_optimizer import LAGS, Levels
from bench.solvers.formulas import Algebra
from bench.solvers.machines import Machine
from bench.solvers.opening_hours import ALWAYS, OpenTime
from bench.solvers.plain_plant import Assignment, PlainPlant, Way
from bench.solvers.question import Question
from bench.solvers.ranking import level_by_level
from instances.model.problems import Placement

FULL = 100
"""The intensity of open time."""


def solve(program: str, question: Question, time_limit: float) -> Claim:
    plant = PlainPlant(question.problem)
    for task, ways in enumerate(plant.ways):
        ways[:] = [way for way in ways if way.place(plant.release[task]).end <= plant.latest[task]]
    if not all(plant.ways):
        return Claim(lower=math.inf)
    return level_by_level(question, PlantModel(question, program, plant), time_limit)


class PlantModel(Levels):
    def __init__(self, question: Question, program: str, plant: PlainPlant) -> None:
        self.question, self.program, self.plant, self.model = question, program, plant, CpoModel()
        self.intervals, self.setups, self.intensity = [], [], functools.cache(self.intensity_of)
        self.options: list[dict[Way, Any]] = []
        for task in range(plant.size):
            self.add_ways(task)
        for first, second, least, from_end, to_end, hours in plant.links():
            if hours is ALWAYS or least > 0:
                self.model.add(LAGS[from_end, to_end](self.intervals[first], self.intervals[second], least))
            if hours is not ALWAYS:
                since, until = self.time(first, from_end), self.time(second, to_end)
                self.model.add(self.work(hours, until) >= self.work(hours, since) + least)
        self.share_pools()
        self.share_machines()
        end = [self.time(task, is_end=True) for task in range(plant.size)]
        working_end = [self.work(plant.working, each) for each in end]
        values = plant.values(end, working_end, sum(self.setups), Algebra(modeler.max))
        zero = self.model.integer_var(0, 0)  # A level may be a constant, which is no expression.
        self.values = [value + zero for value in values]

    def schedule(self, result: Any) -> Placement:
        found = result.get_var_solution
        ways = [way for options in self.options for way in options if found(options[way]).is_present()]
        return Assignment(self.plant, ways).placement([found(each).get_start() for each in self.intervals])

    def time(self, task: int, is_end: bool) -> Any:
        return (modeler.end_of if is_end else modeler.start_of)(self.intervals[task])

    def intensity_of(self, hours: OpenTime) -> CpoStepFunction:
        steps = {0: 0}
        for begin, end in hours.within(0, self.plant.horizon):
            steps |= {begin: FULL, end: 0}
        return CpoStepFunction(list(steps.items()))

    def work(self, hours: OpenTime, time: Any) -> Any:
        if hours is ALWAYS:
            return time
        corners = sorted({0, *(each for pair in hours.within(0, self.plant.horizon) for each in pair)})
        return modeler.coordinate_piecewise_linear(time, 0, corners, list(map(hours.work, corners)), 0)

    def add_ways(self, task: int) -> None:
        model, ways, window = (
            self.model,
            self.plant.ways[task],
            (self.plant.release[task], self.plant.latest[task]),
        )
        options = {}
        for way in ways:
            options[way] = own = model.interval_var(window, window, size=way.duration, optional=len(ways) > 1)
            if way.hours is not ALWAYS and way.may_pause:
                own.set_intensity(intensity := self.intensity(way.hours))
                model.add(modeler.forbid_start(own, intensity), modeler.forbid_end(own, intensity))
            elif way.hours is not ALWAYS:
                model.add(modeler.forbid_extent(own, self.intensity(way.hours)))
        interval = model.interval_var(window, window) if len(ways) > 1 else own
        model.add(modeler.alternative(interval, list(options.values())) if len(ways) > 1 else interval)
        self.intervals.append(interval)
        self.options.append(options)

    def uses(self, task: int, amounts: list[int]) -> list[tuple[Any, int]]:
        """The intervals that take some of a resource, from what each way takes of it."""
        if len(set(amounts)) == 1:
            return [(self.intervals[task], amounts[0])] * bool(amounts[0])
        return [use for use in zip(self.options[task].values(), amounts, strict=True) if use[1]]

    def share_pools(self) -> None:
        plant = self.plant
        for pool, capacity in enumerate(plant.capacity):
            is_budget, uses = pool in plant.problem.pools.budgets, []
            for task, ways in enumerate(plant.ways):
                uses += self.uses(task, [way.demand[pool] * (is_budget or way.duration > 0) for way in ways])
            if uses and is_budget:
                self.model.add(
                    modeler.sum([modeler.presence_of(each) * part for each, part in uses]) <= capacity
                )
            elif uses:
                self.model.add(modeler.sum([modeler.pulse(*use) for use in uses]) <= capacity)
        for job in plant.open_jobs():
            uses = [
                use for task in job for use in self.uses(task, [way.duration > 0 for way in plant.ways[task]])
            ]
            self.keep_apart([interval for interval, _ in uses])

    def share_machines(self) -> None:
        """Under one order of jobs, a job has one interval on each machine."""
        plant, by_job = self.plant, []
        for number, machine in plant.machines.items():
            users = {}
            for task in machine.durations:
                uses = self.uses(task, [way.held == number for way in plant.ways[task]])
                if len(uses) > 1:
                    either = self.model.interval_var(optional=True)
                    self.model.add(modeler.alternative(either, [interval for interval, _ in uses]))
                    uses = [(either, 1)]
                if uses:
                    users[task] = uses[0][0]
            if users:
                own = attrs.evolve(machine, durations={task: machine.durations[task] for task in users})
                sequence = self.sequence_on(own, users)
                by_job.append(
                    (sequence, {int(plant.problem.job_of_task[task]): users[task] for task in users})
                )
        if plant.problem.machines.permutation:
            self.keep_one_order(by_job)

    def sequence_on(self, machine: Machine, users: dict[int, Any]) -> Any:
        """Set-ups take at least as much elapsed time as open time."""
        intervals, hours = list(users.values()), self.plant.machine_hours(machine.number)
        sequence = self.model.sequence_var(intervals, [machine.family[task] for task in users])
        self.model.add(
            modeler.no_overlap(sequence, machine.distances.tolist() if machine.setups.any() else None)
        )
        if self.plant.problem.no_idle:
            self.model.add(
                modeler.span(self.model.interval_var(size=sum(machine.durations.values())), intervals)
            )
        nobody = len(machine.setups)
        for task, interval in users.items() if machine.setups.any() else ():
            before = modeler.type_of_prev(sequence, interval, nobody - 1, nobody)
            self.setups.append(
                setup := modeler.element([*machine.setups[:, machine.family[task]].tolist(), 0], before)
            )
            if hours is not ALWAYS or machine.has_shortcuts or machine.first_setup(task):
                since, until = modeler.end_of_prev(sequence, interval, 0, 0), modeler.start_of(interval)
                self.model.add(self.work(hours, until) >= self.work(hours, since) + setup)
        return sequence

    def keep_one_order(self, machines: list[tuple[Any, dict[int, Any]]]) -> None:
        """A machine that surely has all jobs sets the order for each other."""
        jobs = set().union(*(users for _, users in machines))
        for at, (sequence, users) in enumerate(machines):
            is_full = users.keys() == jobs and not any(each.is_optional() for each in users.values())
            for other, others in machines[at + 1 :]:
                common = sorted(users.keys() & others.keys())
                own, theirs = ([each[job] for job in common] for each in (users, others))
                if is_full and len(common) == len(jobs) and not any(each.is_optional() for each in theirs):
                    self.model.add(modeler.same_sequence(sequence, other, own, theirs))
                elif len(common) > 1:
                    self.model.add(modeler.same_common_subsequence(sequence, other, own, theirs))
            if is_full:
                break
