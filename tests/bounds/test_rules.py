"""No deduction cuts off a schedule within the target."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bounds.rules.jpps_adjustment import JppsAdjustment, adjust_by_jpps
from bounds.rules.jps_adjustment import JpsAdjustment, adjust_by_jps
from bounds.rules.selection import Selection, select_on_one_machine, select_on_resource
from bounds.rules.shaving import Shaving, shave
from bounds.rules.time_tabling import TimeTabling, time_table
from bounds.rules.twins import order_twins, twin_pairs
from tests import strategies
from tests.jobs import jobs_of
from tests.oracles import earliest_starts, on_resource, optimum

RULES = {
    "jps": lambda jobs, target, raised: adjust_by_jps(jobs, target, raised, JpsAdjustment(len(jobs))),
    "pairs": select_on_one_machine,
    "jpps": lambda jobs, target, raised: adjust_by_jpps(jobs, target, raised, JppsAdjustment(len(jobs))),
    "sets": lambda jobs, target, raised: select_on_resource(jobs, target, raised, Selection(jobs)),
    "table": lambda jobs, target, raised: time_table(jobs, target, raised, TimeTabling(len(jobs))),
    "shave": lambda jobs, target, raised: shave(jobs, target, raised, Shaving(jobs)),
}


def heads_by(rule, problem, target):
    raised = problem.tasks.release.copy()
    RULES[rule](jobs_of(problem), target, raised)
    return raised.tolist()


@settings(max_examples=300)
@given(strategies.one_resource(5, shortest=1), st.integers(0, 2))
def test_no_rule_cuts_off_a_schedule(problem, spare):
    target = optimum(problem) + spare
    earliest = np.array(earliest_starts(problem, target))
    for rule in RULES if problem.capacity == 1 else ("jpps", "sets", "table", "shave"):
        assert (earliest >= heads_by(rule, problem, target)).all(), rule


@pytest.mark.parametrize("machines", [2, 3, 4])
def test_the_rules_fire_on_crowded_machines_and_stay_sound(machines):
    random, fired = np.random.default_rng(machines), {"jpps": 0, "sets": 0, "table": 0, "shave": 0}
    for _ in range(250):
        problem = on_resource(random.integers((0, 1, 0), (3, 8, 6), (machines + 2, 3)), machines)
        target = optimum(problem)
        earliest = np.array(earliest_starts(problem, target))
        for rule in fired:
            heads = heads_by(rule, problem, target)
            assert (earliest >= heads).all()
            fired[rule] += heads != problem.tasks.release.tolist()
    assert min(fired.values()) > 0


@pytest.mark.parametrize("rule", ["jps", "pairs"])
def test_a_job_waits_for_one_that_is_not_yet_released(rule):
    assert heads_by(rule, on_resource([(0, 10, 0), (1, 5, 10)]), 16) == [6, 1]


def test_adjustment_sees_a_set_where_no_pair_decides():
    problem = on_resource([(0, 4, 0), (1, 3, 10), (1, 3, 10)])
    assert heads_by("pairs", problem, 19) == [0, 1, 1]
    assert heads_by("jps", problem, 19) == [7, 1, 1]


def test_the_case_that_the_printed_adjustment_gets_wrong():
    problem = on_resource([(0, 3, 3), (2, 3, 0), (3, 3, 0)], 2)
    assert heads_by("jpps", problem, 6)[1] == earliest_starts(problem, 6)[1] == 2


def test_the_case_that_the_printed_selection_gets_wrong():
    problem = on_resource([(0, 2, 8), (0, 2, 8), (0, 5, 3), (4, 1, 2), (0, 6, 0), (2, 8, 0)], 2)
    assert heads_by("sets", problem, 12)[5] <= earliest_starts(problem, 12)[5] == 4


def test_time_tabling_pushes_a_job_across_each_full_step():
    problem = on_resource([(0, 3, 0, 2), (1, 3, 8, 2), (6, 2, 4, 2), (0, 3, 0, 1)], 3)
    assert heads_by("table", problem, 12) == [8, 1, 6, 0]


def test_an_allowance_cuts_a_pass_short_and_keeps_it_sound():
    problem = on_resource([(0, 2, 0)] + [(2 * wall, 1, 40 - 2 * wall) for wall in range(20)])
    raised = problem.tasks.release.copy()
    time_table(jobs_of(problem), 41, raised, TimeTabling(21, allowance=0))
    assert 0 < raised[0] < heads_by("table", problem, 41)[0] == 39
    assert adjust_by_jpps(jobs_of(problem), 41, raised, JppsAdjustment(21, allowance=0)) == 1


@given(st.lists(st.tuples(*[st.integers(1, most) for most in (4, 2, 4, 2)]), min_size=2, max_size=6))
def test_some_best_schedule_keeps_twins_in_order(rows):
    problem = on_resource(rows, 3)
    jobs = jobs_of(problem)
    (leaders, followers), raised = twin_pairs(jobs), jobs.head.copy()
    assert optimum(problem, in_order=list(zip(leaders, followers, strict=True))) == optimum(problem)
    jobs.head[leaders[:1]] = 9
    order_twins(jobs, leaders, followers, raised)
    assert (raised[followers] >= np.maximum(raised, jobs.head)[leaders]).all()
