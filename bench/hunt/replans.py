"""A replan, held against what its documentation says."""

import math
import random

from bench.hunt.changes import draw_replan
from bench.hunt.panel import EAGER, flags
from bench.solvers import ours
from bench.solvers.claim import Claim, listed
from bench.solvers.plain_replan import PlainReplan, Situation, Slot, slots_in
from bnb.planning.request import Request
from bnb.planning.stages import Stages
from bnb.results.result import Result
from bnb.solver.settings import Settings
from instances.errors import InputError
from instances.model.problems import Placement, Problem

REPLANNING_TIME = 10
"""A replan has several stages, and gets so many time limits."""
REFUSALS = {
    "work that has begun contradicts": Claim(math.inf),
    "cannot all be finished": Claim(math.inf),
    "is open for": Claim(math.inf),
    "is never open": Claim(math.inf),
    "2^60": Claim(-math.inf),
}
"""By words of an error, what it says: that there is no schedule, or nothing."""


def examine(problem: Problem, seed: int, time_limit: float) -> tuple[dict[str, int], dict[str, str] | None]:
    """Counts of what happened, and any fault."""
    if not (drawn := draw_replan(problem, seed)):
        return {}, None
    (situation, request), chance = drawn, random.Random(seed)
    threads, rules = chance.choice((1, 2, 8)), chance.choice(({}, EAGER, {"lists": False}))
    settings = Settings(threads=threads, seed=seed, time_limit=REPLANNING_TIME * time_limit, rules=rules)
    claim, plant = replanned(situation, request, settings)
    fault, is_small = claim.failure, plant.suits_enumeration
    for values in plant.best_values() if is_small and not fault else ():
        if (level := claim.broken_bound(values)) is not None:
            fault = f"claims {claim.lowers[level]} on level {level + 1}, but a schedule has {listed(values)}"
    tally = {"solves": 1, "finished": int(claim.is_proof), "enumerated": int(is_small)}
    return tally, {"solver": f"bnb solve {flags(settings)}", "fault": fault} if fault else None


def replanned(situation: Situation, request: Request, settings: Settings) -> tuple[Claim, PlainReplan]:
    """bnb's claim, and the plant that it is about."""
    try:
        result = Stages(situation.problem, settings, request).solve(None)
        str(result), result.to_json()
    except Exception as error:
        said = str(error) if isinstance(error, InputError) else ""
        claims = (claim for words, claim in REFUSALS.items() if words in said)
        return next(claims, Claim(failure=ours.raised(error))), PlainReplan(situation, (), ())
    assert result.changes and settings.time_limit is not None
    plan = result.plan
    answer = slots_in(plan.problem, Placement(plan.start, plan.machine, plan.mode)) if plan else []
    plant = PlainReplan(situation, answer, result.changes.frozen.tolist())
    lowers, uppers = ours.bounds_in(result.outcome, plant.origins)
    if answer and len(plant.origins) > len(lowers):  # The late jobs settle ties.
        lowers, uppers = [*lowers, result.fewest_late], [*uppers, result.late_jobs or 0]
    failure = ours.outcome_fault(result.outcome, settings.time_limit)
    if answer and not failure:
        failure = plan_fault(plant, answer, uppers) or report_fault(plant, answer, result)
    return Claim.of(lowers, uppers, failure=failure), plant


def plan_fault(plant: PlainReplan, answer: list[Slot], claimed: list[float]) -> str | None:
    for task, real in plant.real.items():
        if answer[task][:2] != real:
            return f"shows task {task} at {answer[task][:2]}, but it runs at {tuple(real)}"
    if (values := plant.values_of(answer)) is None:
        return f"gives the invalid schedule {list(map(tuple, answer))}"
    return None if values == claimed else f"claims {listed(claimed)} for a schedule of value {listed(values)}"


def report_fault(plant: PlainReplan, answer: list[Slot], result: Result) -> str | None:
    problem = plant.situation.problem
    name, span = problem.job_name, problem.tasks.clock.span
    jobs = plant.moved(answer)
    moved = {name(task) for task, job in enumerate(problem.job_of_task) if job in jobs}
    was, lateness = map(plant.lateness, (plant.situation.old, dict(enumerate(answer))))
    delays = {task: lateness[task] - max(0, each) for task, each in was.items()}
    delayed = {name(task): span(delay) for task, delay in delays.items() if delay > 0}
    told = {*(result.moved or ())}, {each["job"]: each["delay"] for each in result.delayed or ()}
    return None if told == (moved, delayed) else f"tells of the moves and delays {told}, not {moved, delayed}"
