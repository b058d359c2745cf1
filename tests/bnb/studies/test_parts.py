from datetime import datetime
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnb
from tests.oracles import earliest_starts, on_resource, optimum
from tests.papers import BELOW_PREEMPTIVE, CARLIER, FIGURE_1, MODERATE_EMERGING_JOB, SEEDED, TABLE_1
from tests.strategies import one_resource

SHOP = bnb.job_shop([[("a", 1), ("b", 2)]])


def test_the_j_heuristic_names_the_parts_of_its_schedule():
    found = bnb.j_heuristic(on_resource(CARLIER))
    analysis = found.analysis
    assert (found.value, [entry.start for entry in found.schedule]) == (53, [10, 15, 21, 28, 32, 0, 35])
    assert analysis.blocks == (("6",), ("1", "2", "3", "4", "5", "7"))
    assert (analysis.kernel, analysis.overflow_job, analysis.emerging_jobs) == (("2", "3", "4"), "4", ("1",))
    assert (analysis.live_emerging_job, analysis.delay, analysis.lower_bound) == ("1", 4, 49)
    assert bnb.j_heuristic(on_resource(MODERATE_EMERGING_JOB)).analysis.kappa_by_delay == 23


def test_on_several_machines_there_is_a_schedule_and_no_analysis():
    problem = on_resource(FIGURE_1, 3)
    found = bnb.j_heuristic(problem)
    assert (found.value, found.analysis, bnb.verify(problem, found.schedule).objective) == (54, None, 54)


def test_jps_and_jpps():
    jps, jpps = bnb.jps(on_resource(CARLIER)), bnb.jpps(on_resource(TABLE_1, 2))
    assert (jps.value, jps.critical_set, len(jps.pieces)) == (49, ("2", "3", "4"), 10)
    assert {each.job: each.jobs for each in jps.components}["3"] == ("2", "3")
    assert (jpps.value, len(jpps.blocks)) == (20, 12)
    third = jpps.blocks[2]
    assert (third.partially_available, third.totally_available, third.rate) == (("1",), ("2", "3"), 0.5)
    assert (jpps.components[0].jobs, jpps.components[0].begin, jpps.components[0].end) == (
        ("1", "2", "3"),
        1,
        8,
    )
    assert bnb.preemptive_optimum(on_resource(BELOW_PREEMPTIVE, 2)) == Fraction(16, 3)


def test_answers_are_in_the_users_units():
    problem = bnb.problem([1.5, 0.5], release=[0, 0.5], due=[3, 1], names=["long", "urgent"])
    assert bnb.j_heuristic(problem).value == Decimal("1.0")
    assert bnb.j_heuristic(problem).analysis.kappa_by_delay is None
    assert [(piece.job, piece.end) for piece in bnb.jps(problem).pieces] == [
        ("long", 0.5),
        ("urgent", 1),
        ("long", 2),
    ]
    assert bnb.jps(problem).value == bnb.jpps(problem).value == 0
    deduction = bnb.select(problem, 0.1 + 0.2)
    assert (deduction.heads, deduction.tails) == ({"long": 1}, {})


def test_a_target_may_be_a_date():
    eight = datetime(2027, 5, 3, 8)
    problem = bnb.problem(["2:00", "0:30"], release=[eight, eight.replace(minute=30)], tail=["0:00", "3:00"])
    assert bnb.select(problem, eight.replace(hour=12)).heads == {"1": eight.replace(hour=9)}


def test_jobs_that_take_no_time_count_only_for_the_value():
    problem = on_resource([(0, 4, 0), (1, 0, 9)])
    assert (bnb.jps(problem).value, bnb.jps(problem).critical_set, bnb.jpps(problem).value) == (
        10,
        ("2",),
        10,
    )
    assert bnb.j_heuristic(problem).analysis.blocks == (("1",),)
    idle = on_resource([(1, 0, 2)])
    parts = bnb.jps(idle), bnb.jpps(idle), bnb.j_heuristic(idle)
    assert [part.value for part in parts] + [bnb.preemptive_optimum(idle)] == [3] * 4
    assert (bnb.adjust(idle, 2).refuted, bnb.adjust(idle, 3).refuted) == (True, False)


def test_the_rules_deduce_on_both_sides():
    problem = on_resource([(1, 10, 0), (1, 5, 10)])
    assert bnb.adjust(problem, 16).heads == bnb.select(problem, 16).heads == {"1": 6}
    mirrored = bnb.adjust(on_resource([(0, 10, 1), (10, 5, 1)]), 16)
    assert (mirrored.heads, mirrored.tails, mirrored.latest_ends) == ({}, {"1": 6}, {"1": 10})
    assert bnb.adjust(problem, 15).refuted


def test_the_rules_use_deadlines():
    assert bnb.select(bnb.problem([10, 5], release=[0, 1], deadline=[None, 6]), 100).heads == {"1": 6}


@SEEDED
@given(one_resource(5), st.integers(-1, 2), st.sampled_from([bnb.adjust, bnb.select]))
def test_no_deduction_cuts_off_a_schedule(problem, slack, rule):
    target = optimum(problem) + slack
    deduction = rule(problem, target)
    if slack >= 0:
        earliest = earliest_starts(problem, target)
        assert not deduction.refuted
        assert all(head <= earliest[int(name) - 1] for name, head in deduction.heads.items())


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: bnb.jps(on_resource(TABLE_1, 2)), "JPS is for one machine"),
        (lambda: bnb.jpps(SHOP), "for one resource, and this is a job-shop"),
        (lambda: bnb.j_heuristic(CARLIER), "expected a problem"),
        (lambda: bnb.preemptive_optimum(on_resource([(0, 1, 0, 2)], 3)), "identical machines"),
        (lambda: bnb.adjust(on_resource(CARLIER), "50"), "the target must be a finite number"),
        (lambda: bnb.adjust(on_resource(CARLIER), float("nan")), "the target must be a finite number"),
        (lambda: bnb.select(on_resource(CARLIER), 10**30), "the target passes the limit"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(bnb.InputError, match=cause):
        call()
