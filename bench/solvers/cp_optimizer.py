"""IBM CP Optimizer, with one worker. Its community edition refuses large models; it then claims nothing."""

import math
from typing import Any

import numpy as np
from docplex.cp import modeler
from docplex.cp.model import CpoModel
from docplex.cp.utils import CpoException

from bench.solvers.claim import Claim
from bench.solvers.question import Question

CLOCK_STEP = 0.01
"""A solve that its clock shows as 0 counts as half a step."""


def solve(program: str, question: Question, time_limit: float) -> Claim:
    if any(release + duration > latest for release, duration, latest in question.windows()):
        return Claim(lower=math.inf)
    model, intervals = model_of(question)
    try:
        result = model.solve(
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
        return Claim()
    seconds = max(CLOCK_STEP / 2, result.get_solver_infos().get_total_time())
    if not result.is_solution():
        return Claim(lower=math.inf if result.get_solve_status() == "Infeasible" else 0, seconds=seconds)
    start = np.array([result.get_var_solution(task).get_start() for task in intervals], dtype=np.int64)
    upper = int(result.get_objective_value())
    lower = upper if result.is_solution_optimal() else math.floor(result.get_objective_bound())
    return Claim(lower, upper, start, seconds)


def model_of(question: Question) -> tuple[CpoModel, list[Any]]:
    model, windows = CpoModel(), question.windows()
    intervals = [model.interval_var(start=(r, latest - p), size=p) for r, p, latest in windows]
    model.add(intervals)
    model.add(modeler.end_before_start(intervals[first], intervals[then]) for first, then in question.arcs())
    for resource in question.resources():
        users = [intervals[task] for task in resource.demands]
        if len(users) < 2:
            continue
        if resource.is_machine:
            model.add(modeler.no_overlap(users))
        else:
            load = modeler.sum(map(modeler.pulse, users, resource.demands.values()))
            model.add(load <= resource.capacity)
        if question.is_no_idle:
            stretch = model.interval_var(size=sum(windows[task][1] for task in resource.demands))
            model.add(modeler.span(stretch, users))
    finishes = [modeler.end_of(intervals[task]) + tail for task, tail in question.tails().items()]
    model.minimize(modeler.max(finishes))
    return model, intervals
