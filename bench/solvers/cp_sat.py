"""OR-Tools CP-SAT."""

import math

import numpy as np
from ortools.sat.python import cp_model

from bench.solvers.claim import Claim
from bench.solvers.question import Question


def solve(workers: int, question: Question, time_limit: float) -> Claim:
    """One worker runs without the linear relaxation, which slows it on these problems."""
    if any(release + duration > latest for release, duration, latest in question.windows()):
        return Claim(lower=math.inf)
    model = Model(question)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = time_limit, workers
    solver.parameters.catch_sigint_signal = False
    solver.parameters.absolute_gap_limit = 0  # The gap is a float, too coarse for huge times.
    if workers == 1:
        solver.parameters.linearization_level = 0
    status = solver.solve(model.model)
    if status == cp_model.INFEASIBLE:
        return Claim(lower=math.inf, seconds=solver.wall_time)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Claim(seconds=solver.wall_time)
    start = np.array([solver.value(variable) for variable in model.starts], dtype=np.int64)
    upper = question.judge(start, solver.value(model.value)).value
    lower = solver.response_proto.inner_objective_lower_bound
    return Claim(upper if status == cp_model.OPTIMAL else lower, upper, start, solver.wall_time)


class Model:
    def __init__(self, question: Question) -> None:
        self.question, self.model = question, cp_model.CpModel()
        self.duration = question.problem.tasks.duration.tolist()
        self.starts = [self.model.new_int_var(r, latest - p, "") for r, p, latest in question.windows()]
        self.intervals = [
            self.model.new_fixed_size_interval_var(start, duration, "")
            for start, duration in zip(self.starts, self.duration, strict=True)
        ]
        for before, after in question.arcs():
            self.model.add(self.starts[after] >= self.starts[before] + self.duration[before])
        self.value = self.capacity() if question.counts_machines else self.makespan()
        self.model.minimize(self.value)

    def makespan(self) -> cp_model.IntVar:
        tails = self.question.tails()
        value = self.model.new_int_var(0, self.question.problem.tasks.horizon + max(tails.values()), "")
        for task, tail in tails.items():
            self.model.add(value >= self.starts[task] + (self.duration[task] + tail))
        for resource in self.question.resources():
            users = [self.intervals[task] for task in resource.demands]
            if resource.is_machine:
                self.model.add_no_overlap(users)
            else:
                self.model.add_cumulative(users, list(resource.demands.values()), resource.capacity)
            if self.question.is_no_idle:
                self.keep_busy(list(resource.demands))
        return value

    def keep_busy(self, tasks: list[int]) -> None:
        """A machine's operations lie in a stretch as long as their total."""
        begin = self.model.new_int_var(0, self.question.problem.tasks.horizon, "")
        load = sum(self.duration[task] for task in tasks)
        for task in tasks:
            self.model.add_linear_constraint(self.starts[task] - begin, 0, load - self.duration[task])

    def capacity(self) -> cp_model.IntVar:
        (resource,) = self.question.resources()
        least = max(resource.demands.values(), default=1)
        value = self.model.new_int_var(least, max(least, sum(resource.demands.values())), "")
        users = [self.intervals[task] for task in resource.demands]
        self.model.add_cumulative(users, list(resource.demands.values()), value)
        return value
