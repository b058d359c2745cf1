"""OR-Tools CP-SAT."""

import itertools
import math
from typing import Any

import attrs
import numpy as np
from ortools.sat.python import cp_model

from bench.solvers.claim import Claim
from bench.solvers.formulas import Algebra
from bench.solvers.machines import Machine, machines_in, options_in
from bench.solvers.question import Question
from bench.solvers.ranking import level_by_level
from instances.model.limits import NEVER
from instances.model.problems import Placement


def solve(workers: int, question: Question, time_limit: float) -> Claim:
    """Late jobs are counted in a second solve, which has the time limit again."""
    if any(release + duration > latest for release, duration, latest in question.windows()):
        return Claim(lower=math.inf)
    if question.problem.minimize:
        return level_by_level(question, Levels(question, workers), time_limit)
    model = (Partition if question.is_partition else Model)(attrs.evolve(question, counts_late=False))
    first = minimum(model, workers, time_limit)
    if not question.counts_late or first.start is None:
        return attrs.evolve(first, lower=question.rank(first.lower, 0))
    fewest, best = fewest_late(question, first, workers, time_limit)
    assert best.start is not None
    upper = question.judge(best.start, best.machine, 0).value
    return attrs.evolve(best, lower=question.rank(first.lower, fewest), upper=upper)


def fewest_late(question: Question, first: Claim, workers: int, time_limit: float) -> tuple[int, Claim]:
    """A bound on the late jobs within the value of the first schedule, and the best schedule at hand."""
    model = Model(attrs.evolve(question, counts_late=False))
    model.count_late_jobs(first)
    second = minimum(model, workers, time_limit)
    return int(second.lower), first if second.start is None else second


def minimum(model: "Model | Partition", workers: int, time_limit: float) -> Claim:
    solver, claim = search(model, workers, time_limit)
    if claim.start is None:
        return claim
    return attrs.evolve(
        claim, upper=model.question.judge(claim.start, claim.machine, solver.value(model.value)).value
    )


def search(model: "Model | Partition", workers: int, time_limit: float) -> tuple[cp_model.CpSolver, Claim]:
    """The claim's upper is the model's, which may overstate its schedule's value. One worker runs without
    the linear relaxation, which slows it on intervals."""
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = time_limit, workers
    solver.parameters.catch_sigint_signal = False
    solver.parameters.absolute_gap_limit = 0  # The gap is a float, too coarse for huge times.
    if workers == 1 and isinstance(model, Model):
        solver.parameters.linearization_level = 0
    status = solver.solve(model.model)
    if status == cp_model.INFEASIBLE:
        return solver, Claim(lower=math.inf, seconds=solver.wall_time)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return solver, Claim(seconds=solver.wall_time)
    start, machine, mode = model.schedule(solver)
    lower = upper = solver.value(model.objective)
    if status != cp_model.OPTIMAL:  # Only the inner bound is exact, and it lacks any constant.
        terms, response = model.model.proto.objective, solver.response_proto
        inner = sum(
            response.solution[at] * factor for at, factor in zip(terms.vars, terms.coeffs, strict=True)
        )
        lower = max(0, upper - inner + response.inner_objective_lower_bound)
    return solver, Claim(lower, upper, start, solver.wall_time, machine=machine, mode=mode)


class Partition:
    """P‖Cmax as an assignment, with a load for each machine."""

    def __init__(self, question: Question) -> None:
        self.question, self.model = question, cp_model.CpModel()
        duration, (last, bound) = question.problem.tasks.duration.tolist(), question.packing()
        self.value = self.objective = self.model.new_int_var(bound, sum(duration), "")
        self.uses = [[self.model.new_bool_var("") for _ in range(machine + 1)] for machine in last]
        for uses in self.uses:
            self.model.add_exactly_one(uses)
        for machine in range(max(last) + 1):
            jobs = (job for job in range(len(last)) if machine <= last[job])
            self.model.add(sum(duration[job] * self.uses[job][machine] for job in jobs) <= self.value)
        self.model.minimize(self.value)

    def schedule(self, solver: cp_model.CpSolver) -> Placement:
        machine = np.array([list(map(solver.value, uses)).index(1) for uses in self.uses], dtype=np.int64)
        return Placement(self.question.starts_on(machine), machine)


class Task:
    """An interval, and with a choice of machines an optional one on each."""

    def __init__(
        self, model: cp_model.CpModel, window: tuple[int, int, int], options: dict[int, int]
    ) -> None:
        release, least, latest = window
        self.start = model.new_int_var(release, latest - least, "")
        self.uses: dict[int, Any] = {
            each: model.new_bool_var("") if len(options) > 1 else True for each in options
        }
        if len(set(options.values())) > 1:
            self.end = model.new_int_var(release + least, latest, "")
            size = model.new_int_var_from_domain(cp_model.Domain.from_values(list(options.values())), "")
            self.interval = model.new_interval_var(self.start, size, self.end, "")
            for machine, duration in options.items():
                model.add(size == duration).only_enforce_if(self.uses[machine])
        else:
            self.end = self.start + least
            self.interval = model.new_fixed_size_interval_var(self.start, least, "")
        self.on = dict.fromkeys(options, self.interval)
        if len(options) > 1:
            model.add_exactly_one(self.uses.values())
            for machine, uses in self.uses.items():
                self.on[machine] = model.new_optional_fixed_size_interval_var(
                    self.start, options[machine], uses, ""
                )

    def time(self, is_end: bool) -> Any:
        return self.end if is_end else self.start


class Model:
    def __init__(self, question: Question) -> None:
        self.question, self.model = question, cp_model.CpModel()
        times = zip(question.windows(), options_in(question.problem), strict=True)
        self.tasks = [Task(self.model, window, options) for window, options in times]
        for lag in question.lags():
            since, until = self.tasks[lag.first].time(lag.from_end), self.tasks[lag.second].time(lag.to_end)
            self.model.add(until >= since + lag.least)
        self.setups: list[Any] = []
        """Their times, on the machines that have a circuit."""
        if not question.counts_machines:
            self.share_resources()
        if not question.problem.minimize:
            self.value = self.capacity() if question.counts_machines else self.makespan()
            self.minimize(self.value)

    def schedule(self, solver: cp_model.CpSolver) -> Placement:
        start = np.array([solver.value(task.start) for task in self.tasks], dtype=np.int64)
        chosen = [machine for task in self.tasks for machine, uses in task.uses.items() if solver.value(uses)]
        return Placement(start, np.array(chosen, dtype=np.int64) if chosen else None)

    def minimize(self, objective: Any) -> None:
        self.objective = objective
        self.model.minimize(objective)

    def count_late_jobs(self, first: Claim) -> None:
        """In place of the value, which stays within that of this schedule. It also serves as a hint."""
        assert first.start is not None
        problem = self.question.problem
        job, due = problem.job_of_task.tolist(), problem.tasks.due
        is_late = [self.model.new_bool_var("") for _ in range(max(job) + 1)]
        for at, task in enumerate(self.tasks):
            self.model.add_hint(task.start, int(first.start[at]))
            if due is not None and due[at] != NEVER:
                self.model.add(task.end <= int(due[at])).only_enforce_if(~is_late[job[at]])
        self.model.add(self.value <= int(first.upper))
        self.minimize(sum(is_late))

    def makespan(self) -> cp_model.IntVar:
        tails = self.question.tails()
        value = self.model.new_int_var(0, self.question.problem.tasks.horizon + max(tails.values()), "")
        for task, tail in tails.items():
            self.model.add(value >= self.tasks[task].end + tail)
        self.cover_loads(value)
        return value

    def share_resources(self) -> None:
        for resource in self.question.resources():
            users = [self.tasks[task].interval for task in resource.demands]
            if resource.is_machine:
                self.model.add_no_overlap(users)
            else:
                self.model.add_cumulative(users, list(resource.demands.values()), resource.capacity)
        for job in self.question.open_jobs():
            self.model.add_no_overlap(
                self.tasks[j].interval if on is None else self.tasks[j].on[on] for j, on in job
            )
        for machine in machines_in(self.question.problem):
            self.model.add_no_overlap(self.tasks[task].on[machine.number] for task in machine.durations)
            if self.question.is_no_idle:
                self.keep_busy(machine)
            if machine.has_shortcuts or (machine.setups.any() and self.question.minimises("setup-time")):
                self.set_up_neighbours(machine)
            elif machine.setups.any():
                self.set_up_pairs(machine)

    def cover_loads(self, value: Any) -> None:
        for machine, margin in self.question.loads():
            load = sum(
                time * self.tasks[task].uses[machine.number] for task, time in machine.durations.items()
            )
            self.model.add(value >= load + margin)

    def keep_busy(self, machine: Machine) -> None:
        """A machine's operations lie in a stretch as long as their total."""
        begin = self.model.new_int_var(0, self.question.horizon, "")
        load = sum(machine.durations.values())
        for task, duration in machine.durations.items():
            self.model.add_linear_constraint(self.tasks[task].start - begin, 0, load - duration)

    def set_up_pairs(self, machine: Machine) -> None:
        """A literal orders each two tasks that need a set-up."""
        for task in machine.durations:
            self.set_up_first(machine, task, self.tasks[task].uses[machine.number])
        for one, other in itertools.combinations(machine.durations, 2):
            if machine.setup(one, other) or machine.setup(other, one):
                both = [self.tasks[task].uses[machine.number] for task in (one, other)]
                in_order = self.model.new_bool_var("")
                self.keep_apart(machine, one, other, in_order, *both)
                self.keep_apart(machine, other, one, ~in_order, *both)

    def set_up_neighbours(self, machine: Machine) -> None:
        """A circuit from node 0 passes the tasks that take the machine, in their order."""
        nodes, literal = dict(enumerate(machine.durations, 1)), self.model.new_bool_var
        arcs = [(0, 0, is_unused := literal(""))]
        for node, task in nodes.items():
            uses = self.tasks[task].uses[machine.number]
            self.set_up_first(machine, task, is_first := literal(""))
            self.setups.append(machine.first_setup(task) * is_first)
            arcs += [(0, node, is_first), (node, 0, literal("")), (node, node, uses is not True and ~uses)]
            self.model.add_implication(uses, ~is_unused)
        for first, second in itertools.permutations(nodes, 2):
            arcs.append((first, second, is_next := literal("")))
            self.keep_apart(machine, nodes[first], nodes[second], is_next)
            self.setups.append(machine.setup(nodes[first], nodes[second]) * is_next)
        self.model.add_circuit(arcs)

    def set_up_first(self, machine: Machine, task: int, condition: Any) -> None:
        if setup := machine.first_setup(task):
            self.model.add(self.tasks[task].start >= setup).only_enforce_if(condition)

    def keep_apart(self, machine: Machine, first: int, second: int, *conditions: Any) -> None:
        length = machine.durations[first] + machine.setup(first, second)
        self.model.add(self.tasks[second].start >= self.tasks[first].start + length).only_enforce_if(
            *conditions
        )

    def capacity(self) -> cp_model.IntVar:
        (resource,) = self.question.resources()
        least = max(resource.demands.values(), default=1)
        value = self.model.new_int_var(least, max(least, sum(resource.demands.values())), "")
        users = [self.tasks[task].interval for task in resource.demands]
        self.model.add_cumulative(users, list(resource.demands.values()), value)
        return value


class Levels(Model):
    """For a stated objective. Each level begins from the last solution."""

    def __init__(self, question: Question, workers: int) -> None:
        super().__init__(question)
        formulas, algebra = question.formulas, Algebra(self.maximum, self.is_positive)
        dates = [abs(due) for job in formulas.jobs for due in job.due.values()]
        self.workers, self.reach = workers, question.horizon + max(*dates, *formulas.tail, 0)
        end = [task.end for task in self.tasks]
        terms = {term: formulas.term(term, end, sum(self.setups), algebra) for term in formulas.terms}
        if question.default_term in terms:
            self.cover_loads(terms[question.default_term] + question.problem.tasks.due_origin)
        self.values, self.solution = formulas.values(terms), list[int]()

    def maximum(self, values: list[Any]) -> cp_model.IntVar:
        largest = self.model.new_int_var(-self.reach, self.reach, "")
        self.model.add_max_equality(largest, values)
        return largest

    def is_positive(self, amount: Any) -> cp_model.IntVar:
        may_be_positive = self.model.new_bool_var("")
        self.model.add(amount <= 0).only_enforce_if(~may_be_positive)
        return may_be_positive

    def minimum(self, level: int, time_limit: float) -> Claim:
        self.minimize(self.values[level])
        self.model.clear_hints()
        for at, value in enumerate(self.solution):
            self.model.add_hint(self.model.get_int_var_from_proto_index(at), value)
        solver, claim = search(self, self.workers, time_limit)
        self.solution = list(solver.response_proto.solution) or self.solution
        return claim

    def keep(self, values: tuple[float, ...]) -> None:
        for value, ceiling in zip(self.values, values, strict=False):
            self.model.add(value <= ceiling)
