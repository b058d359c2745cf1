"""bnb."""

import math
import traceback

import attrs

from bench.solvers.claim import Claim
from bench.solvers.question import Question
from bnb.batch.cluster import solve_on
from bnb.planning.request import NO_REQUEST
from bnb.planning.stages import Stages
from bnb.results.result import Result
from bnb.solver.fewest import fewest_machines
from bnb.solver.settings import Settings
from bnb.solver.solve import solve_problem

GRACE = 2.0
"""Seconds past the time limit that even a busy computer doesn't explain."""


def solve(settings: Settings, question: Question, time_limit: float, cluster: str | None = None) -> Claim:
    try:
        result = result_of(question, attrs.evolve(settings, time_limit=time_limit), cluster)
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        return Claim(failure=f"raises {type(error).__name__} in {place.name}: {error}")
    outcome = result.outcome
    if outcome.interrupted:
        raise KeyboardInterrupt
    lower, upper = (
        math.inf if bound is None else int(bound) + question.origin
        for bound in (outcome.lower, outcome.upper)
    )
    failure = None
    if outcome.seconds > time_limit + GRACE:
        failure = f"runs {outcome.seconds - time_limit:.1f} s past its time limit"
    elif lower != upper and outcome.seconds < time_limit / 2:
        failure = f"gives up early, with bounds {lower} and {upper}"
    if question.counts_late:
        lower, upper = question.rank(lower, result.fewest_late), question.rank(upper, result.late_jobs or 0)
    return Claim(lower, upper, outcome.start, outcome.seconds, failure, outcome.machine)


def result_of(question: Question, settings: Settings, cluster: str | None) -> Result:
    problem = question.problem
    if cluster:
        return solve_on(cluster, Stages(problem, settings, NO_REQUEST))
    if question.counts_late:
        return Stages(problem, settings, NO_REQUEST).solve(None)
    return Result(
        problem, (fewest_machines if question.counts_machines else solve_problem)(problem, settings)
    )
