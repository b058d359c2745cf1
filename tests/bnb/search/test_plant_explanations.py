"""The rules for calendars, pools with modes and budgets under audit, and whole solves against schedules that
a random walk has found."""

import random

import pytest

from bnb.search.learning import trail as columns
from bnb.solver.lowered_sums import LoweredSums
from bnb.solver.settings import Settings
from bnb.solver.solve import solve_problem
from tests.bnb.search.test_sum_explanations import audit_of
from tests.plants import plant, valid_schedules


def audited_kinds(seed):
    chance = random.Random(seed)
    problem = plant(chance, chance.choice([3, 4, 5]))
    outcome = solve_problem(problem, Settings(threads=1, search="learning"))
    assert outcome.status in ("optimal", "infeasible")
    if not (schedules := valid_schedules(problem, chance, tries=100)):
        return set()
    values = [problem.values(*each)[0] for each in schedules]
    assert outcome.lower <= min(values)
    target = chance.choice(values)
    kept = [
        outcome.placement,
        *(each for each, value in zip(schedules, values, strict=True) if value <= target),
    ]
    return (
        audit_of(problem, kept).run(conflicts=10, seed=seed).kinds
        if LoweredSums(problem).scale == 1
        else set()
    )


@pytest.mark.parametrize("first", [0, 60])
def test_reasons_and_nogoods_hold_in_every_schedule_within_the_target(first):
    kinds = set().union(*map(audited_kinds, range(first, first + 60)))
    assert kinds >= {columns.BY_SPAN, columns.BY_CLOCK, columns.BY_BUDGET, columns.BY_TIME_TABLING}
