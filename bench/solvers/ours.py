"""bnb."""

import itertools
import math
import tempfile
import traceback
from collections.abc import Iterable
from pathlib import Path

import attrs

from bench.solvers.claim import Claim, listed
from bench.solvers.question import Question
from bnb.batch.cluster import solve_on
from bnb.certificates.checking import check_certificate
from bnb.planning.request import NO_REQUEST, Request
from bnb.planning.stages import Stages
from bnb.results.result import Result
from bnb.solver.fewest import fewest_machines
from bnb.solver.outcome import PROVED, Outcome
from bnb.solver.settings import Settings
from bnb.solver.solve import solve_problem

GRACE = 2.0
"""Seconds past the time limit that even a busy computer doesn't explain."""
CERTIFYING_TIME = 10
"""A solve with a certificate gets so many time limits."""


def solve(
    settings: Settings,
    question: Question,
    time_limit: float,
    cluster: str | None = None,
    proof: Path | None = None,
) -> Claim:
    try:
        result = result_of(question, attrs.evolve(settings, time_limit=time_limit), cluster, proof)
        fault = proof and certificate_fault(result, proof, time_limit)
    except Exception as error:
        return Claim(failure=raised(error))
    outcome = result.outcome
    lowers, uppers = bounds_in(outcome, question.origins)
    failure = outcome_fault(outcome, time_limit) or fault or None
    if (
        lowers != uppers
        and not result.is_answered
        and outcome.seconds < time_limit / 2
        and settings.rules.get("learning", True)
    ):
        failure = f"gives up early, with bounds {listed(lowers)} and {listed(uppers)}"
    if question.counts_late:
        lowers = [question.rank(lowers[0], result.fewest_late)]
        uppers = [question.rank(uppers[0], result.late_jobs or 0)]
    return Claim.of(
        lowers,
        uppers,
        start=outcome.start,
        seconds=outcome.seconds,
        failure=failure,
        machine=outcome.machine,
        mode=outcome.mode,
        is_certified=result.certified,
    )


def raised(error: Exception) -> str:
    place = traceback.extract_tb(error.__traceback__)[-1]
    return f"raises {type(error).__name__} in {place.name}: {error}"


def bounds_in(outcome: Outcome, origins: Iterable[int]) -> tuple[list[float], list[float]]:
    """The lower and the upper of each level, from its origin."""
    gaps = list(zip([(outcome.lower, outcome.upper), *outcome.later], origins, strict=False))
    lowers, uppers = (
        [math.inf if gap[side] is None else int(gap[side] or 0) + origin for gap, origin in gaps]
        for side in (0, 1)
    )
    return lowers, uppers


def outcome_fault(outcome: Outcome, time_limit: float) -> str | None:
    """One that shows without the problem. Ctrl-C is passed on."""
    if outcome.interrupted:
        raise KeyboardInterrupt
    if outcome.seconds > time_limit + GRACE:
        return f"runs {outcome.seconds - time_limit:.1f} s past its time limit"
    lowers, uppers = bounds_in(outcome, itertools.repeat(0))
    if (outcome.status in PROVED) != (lowers == uppers):
        return f"says {outcome.status}, with bounds {listed(lowers)} and {listed(uppers)}"
    return None


def solve_for_target(settings: Settings, question: Question, time_limit: float) -> Claim:
    """The target is the best value that a solve finds, or with an odd seed one less."""
    best = solve_problem(question.problem, Settings(threads=1, time_limit=time_limit)).upper
    objective = question.problem.objective
    target = objective.in_units(question.problem.horizon if best is None else best - settings.seed % 2)
    return solve(attrs.evolve(settings, target=target), question, time_limit)


def solve_and_certify(settings: Settings, question: Question, time_limit: float) -> Claim:
    with tempfile.TemporaryDirectory() as folder:
        return solve(settings, question, CERTIFYING_TIME * time_limit, proof=Path(folder, "hunt.proof"))


def certificate_fault(result: Result, proof: Path, time_limit: float) -> str | None:
    check = check_certificate(result.given, proof)
    if not check.valid:
        return f"saves an invalid certificate: {check.faults[0]}"
    if check.lower_bound != result.certified_bound:
        return f"says that it certifies {result.certified_bound}, but the file shows {check.lower_bound}"
    if not result.certified and result.seconds < time_limit / 2:
        return f"stops certifying early, at {result.certified_bound}"
    return None


def result_of(question: Question, settings: Settings, cluster: str | None, proof: Path | None) -> Result:
    problem = question.problem
    if proof:
        return Stages(problem, settings, Request(proof=proof, max_lateness_only=True)).solve(None)
    if cluster:
        return solve_on(cluster, Stages(problem, settings, NO_REQUEST))
    if question.counts_late or problem.minimize:
        return Stages(problem, settings, NO_REQUEST).solve(None)
    return Result(
        problem, (fewest_machines if question.counts_machines else solve_problem)(problem, settings)
    )
