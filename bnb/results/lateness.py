"""What a report says of late orders. Whatever the objective, they count one each, with no weights."""

from bnb.results.measures import measures_of
from bnb.results.plan import Plan, job_count
from bnb.results.text import Facts, day_text, names_text, printable, value_text
from instances.formats.options import flag
from instances.model.problems import Problem
from instances.model.terms import LATE_JOBS, MAX_LATENESS, TARDINESS

MANY_LATE, LARGE_SHARE = 3, 0.1
"""From so many late orders, and this share of all, the worst one is a poor measure of a plan."""


def counting_level(problem: Problem) -> int | None:
    """The rank of the first level that minimises the number of late jobs, as all weigh alike."""
    weights = problem.weights
    if weights and not 0 < weights.ticks.min() == weights.ticks.max():
        return None
    counts = (level.terms == (LATE_JOBS,) and level.factors[0][1] > 0 for level in problem.levels)
    return next((rank for rank, does in enumerate(counts) if does), None)


def lateness_facts(plan: Plan, late: int, is_proved: bool) -> Facts:
    problem = plan.problem
    count, worst = f"{late or 'none'} of {job_count(problem):,}", None
    if late:
        count += proof_text(problem, is_proved)
        name = printable(problem.job_name(int(plan.lateness.argmax())))
        worst = f"{name}, by {value_text(plan.value(MAX_LATENESS), plan.clock)}"
        worst += f"; {value_text(plan.value(TARDINESS), plan.clock)} in all" * (late > 1)
    return {"late orders": count, "worst": worst, "work ends": day_text(plan.clock.instant(plan.end.max()))}


def proof_text(problem: Problem, is_proved: bool) -> str:
    """Nothing, if the objective never asked for the fewest."""
    rank = counting_level(problem)
    if problem.minimize and rank is None:
        return ""
    kept = [measure.name for measure in measures_of(problem)[:rank]]
    among = f" at this {names_text(kept)}" if kept else ""
    return f" ({'not ' * (not is_proved)}proved the fewest{among})"


def advice_facts(problem: Problem, late: int) -> Facts:
    """For a user who chose no objective, and may not know that there is a choice."""
    if problem.minimize or late < max(MANY_LATE, LARGE_SHARE * job_count(problem)):
        return {}
    return {"many are late": f"try --minimize late-jobs,tardiness, or {flag('minimize', 'tardiness')}"}
