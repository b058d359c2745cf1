"""bnb."""

import math
import traceback

import attrs

from bench.solvers.claim import Claim
from bench.solvers.question import Question
from bnb.solver.fewest import fewest_machines
from bnb.solver.settings import Settings
from bnb.solver.solve import solve_problem
from bnb.solves import solve_on

GRACE = 2.0
"""Seconds past the time limit that even a busy computer doesn't explain."""


def solve(settings: Settings, question: Question, time_limit: float, cluster: str | None = None) -> Claim:
    method = fewest_machines if question.counts_machines else solve_problem
    problem, settings = question.problem, attrs.evolve(settings, time_limit=time_limit)
    try:
        outcome = solve_on(cluster, problem, settings).outcome if cluster else method(problem, settings)
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        return Claim(failure=f"raises {type(error).__name__} in {place.name}: {error}")
    if outcome.interrupted:
        raise KeyboardInterrupt
    lower, upper = (math.inf if bound is None else int(bound) for bound in (outcome.lower, outcome.upper))
    failure = None
    if outcome.seconds > time_limit + GRACE:
        failure = f"runs {outcome.seconds - time_limit:.1f} s past its time limit"
    elif lower != upper and outcome.seconds < time_limit / 2:
        failure = f"gives up early, with bounds {lower} and {upper}"
    return Claim(lower, upper, outcome.start, outcome.seconds, failure, outcome.machine)
