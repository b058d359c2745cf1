"""IBM CP Optimizer, with one worker. Its community edition refuses large models; it then claims nothing."""

import math
from typing import Any

import numpy as np
from docplex.cp import modeler
from docplex.cp.model import CpoModel
from docplex.cp.utils import CpoException

from bench.solvers.claim import Claim
from bench.solvers.formulas import Algebra
from bench.solvers.machines import Machine, machines_in, options_in
from bench.solvers.question import Question
from bench.solvers.ranking import level_by_level
from instances.model.problems import Placement

CLOCK_STEP = 0.01
"""A solve that its clock shows as 0 counts as half a step."""
LAGS = {
    (False, False): modeler.start_before_start,
    (False, True): modeler.start_before_end,
    (True, False): modeler.end_before_start,
    (True, True): modeler.end_before_end,
}
"""By whether a lag runs from an end, and to an end."""


def solve(program: str, question: Question, time_limit: float) -> Claim:
    if any(release + duration > latest for release, duration, latest in question.windows()):
        return Claim(lower=math.inf)
    if question.problem.minimize:
        return level_by_level(question, Levels(question, program), time_limit)
    return search((Partition if question.is_partition else Model)(question), program, time_limit)[1]


def search(model: "Model | Partition", program: str, time_limit: float) -> tuple[Any, Claim]:
    try:
        result = model.model.solve(
            execfile=program,
            log_output=None,
            TimeLimit=time_limit,
            Workers=1,
            OptimalityTolerance=0,
            RelativeOptimalityTolerance=0,
        )
    except CpoException as error:
        if "size limit" not in str(error).lower():
            raise
        return None, Claim(is_refused=True)
    seconds = max(CLOCK_STEP / 2, result.get_solver_infos().get_total_time())
    if not result.is_solution():
        return None, Claim(
            lower=math.inf if result.get_solve_status() == "Infeasible" else 0, seconds=seconds
        )
    start, machine, mode = model.schedule(result)
    upper = round(result.get_objective_value())
    lower = upper if result.is_solution_optimal() else max(0, math.floor(result.get_objective_bound()))
    return result.get_solution(), Claim(lower, upper, start, seconds, machine=machine, mode=mode)


class Partition:
    """P‖Cmax as a packing, with a load for each machine."""

    def __init__(self, question: Question) -> None:
        self.question, self.model = question, CpoModel()
        duration, (last, bound) = question.problem.tasks.duration.tolist(), question.packing()
        self.machine = [self.model.integer_var(0, machine) for machine in last]
        loads = self.model.integer_var_list(max(last) + 1, 0, sum(duration))
        self.model.add(modeler.pack(loads, self.machine, duration))
        self.model.add(modeler.max(loads) >= bound)
        self.model.minimize(modeler.max(loads))

    def schedule(self, result: Any) -> Placement:
        machine = np.array(list(map(result.get_value, self.machine)), dtype=np.int64)
        return Placement(self.question.starts_on(machine), machine)


class Model:
    def __init__(self, question: Question) -> None:
        self.question, self.model = question, CpoModel()
        self.intervals: list[Any] = []
        self.on: list[dict[int, Any]] = []
        """For each task, its interval by machine. With a choice they are optional."""
        self.setups: list[Any] = []
        """Their times, if the objective counts them."""
        for window, options in zip(question.windows(), options_in(question.problem), strict=True):
            self.add_task(window, options)
        for lag in question.lags():
            first, second = self.intervals[lag.first], self.intervals[lag.second]
            self.model.add(LAGS[lag.from_end, lag.to_end](first, second, lag.least))
        for resource in question.resources():
            users = [self.intervals[task] for task in resource.demands]
            if resource.is_machine:
                self.keep_apart(users)
            elif len(users) > 1:
                load = modeler.sum(map(modeler.pulse, users, resource.demands.values()))
                self.model.add(load <= resource.capacity)
        for job in question.open_jobs():
            self.keep_apart([self.intervals[task] if on is None else self.on[task][on] for task, on in job])
        for machine in machines_in(question.problem):
            self.add_machine(machine)
        if not question.problem.minimize:
            finishes = [
                modeler.end_of(self.intervals[task]) + tail for task, tail in question.tails().items()
            ]
            self.model.minimize(value := modeler.max(finishes))
            self.cover_loads(value)

    def cover_loads(self, value: Any) -> None:
        for machine, margin in self.question.loads():
            uses = (modeler.presence_of(self.on[task][machine.number]) for task in machine.durations)
            self.model.add(value >= modeler.scal_prod(list(machine.durations.values()), list(uses)) + margin)

    def schedule(self, result: Any) -> Placement:
        start = np.array(
            [result.get_var_solution(task).get_start() for task in self.intervals], dtype=np.int64
        )
        chosen = [each for on in self.on for each in on if result.get_var_solution(on[each]).is_present()]
        return Placement(start, np.array(chosen, dtype=np.int64) if chosen else None)

    def add_task(self, window: tuple[int, int, int], options: dict[int, int]) -> None:
        (release, least, latest), model = window, self.model
        size = least, max(options.values(), default=least)
        interval = model.interval_var(
            start=(release, latest - least), end=(release + least, latest), size=size
        )
        model.add(interval)
        on = dict.fromkeys(options, interval)
        if len(options) > 1:
            on = {machine: model.interval_var(size=time, optional=True) for machine, time in options.items()}
            model.add(modeler.alternative(interval, list(on.values())))
        self.intervals.append(interval)
        self.on.append(on)

    def add_machine(self, machine: Machine) -> None:
        users = [self.on[task][machine.number] for task in machine.durations]
        if machine.setups.any():
            sequence = self.model.sequence_var(users, list(machine.family.values()))
            self.model.add(modeler.no_overlap(sequence, machine.distances.tolist()))
            if machine.has_shortcuts:
                self.set_up_neighbours(machine, sequence)
            self.set_up_first(machine, sequence)
            if self.question.minimises("setup-time"):
                self.count_setups(machine, sequence)
        else:
            self.keep_apart(users)
        if self.question.is_no_idle and len(users) > 1:
            stretch = self.model.interval_var(size=sum(machine.durations.values()))
            self.model.add(modeler.span(stretch, users))

    def set_up_neighbours(self, machine: Machine, sequence: Any) -> None:
        """Each task leaves time for the set-up to its next. `no_overlap` has `is_direct` for this, but then
        proves false optima on as few as six tasks."""
        nobody, horizon = len(machine.setups), self.question.horizon
        for task, family in machine.family.items():
            interval = self.on[task][machine.number]
            next_family = modeler.type_of_next(sequence, interval, nobody, nobody)
            setup = modeler.element([*machine.setups[family].tolist(), 0], next_family)
            self.model.add(
                modeler.end_of(interval) + setup <= modeler.start_of_next(sequence, interval, horizon, 0)
            )

    def set_up_first(self, machine: Machine, sequence: Any) -> None:
        initial = len(machine.setups) - 1
        for task, family in machine.family.items():
            interval, setup = self.on[task][machine.number], machine.first_setup(task)
            start, least = modeler.start_of(interval, setup), int(machine.distances[initial, family])
            if least:
                self.model.add(start >= least)
            if setup > least:
                is_first = modeler.type_of_prev(sequence, interval, initial, family) == initial
                self.model.add(start >= setup * is_first)

    def count_setups(self, machine: Machine, sequence: Any) -> None:
        nobody = len(machine.setups)
        for task, family in machine.family.items():
            before = modeler.type_of_prev(sequence, self.on[task][machine.number], nobody - 1, nobody)
            self.setups.append(modeler.element([*machine.setups[:, family].tolist(), 0], before))

    def keep_apart(self, intervals: list[Any]) -> None:
        if len(intervals) > 1:
            self.model.add(modeler.no_overlap(intervals))


class Levels(Model):
    """For a stated objective. Each level begins from the last solution."""

    def __init__(self, question: Question, program: str) -> None:
        super().__init__(question)
        formulas, end, algebra = (
            question.formulas,
            list(map(modeler.end_of, self.intervals)),
            Algebra(modeler.max),
        )
        terms = {term: formulas.term(term, end, sum(self.setups), algebra) for term in formulas.terms}
        if question.default_term in terms:
            self.cover_loads(terms[question.default_term] + question.problem.tasks.due_origin)
        zero = self.model.integer_var(0, 0)  # A level may be a constant, which is no expression.
        self.program, self.values = program, [value + zero for value in formulas.values(terms)]

    def minimum(self, level: int, time_limit: float) -> Claim:
        self.model.add(objective := modeler.minimize(self.values[level]))
        solution, claim = search(self, self.program, time_limit)
        self.model.remove(objective)
        if solution:
            self.model.set_starting_point(solution)
        return claim

    def keep(self, values: tuple[float, ...]) -> None:
        for value, ceiling in zip(self.values, values, strict=False):
            self.model.add(value <= ceiling)
