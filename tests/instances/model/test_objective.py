import pickle
from decimal import Decimal
from fractions import Fraction

import attrs
import numpy as np
import pytest

import bnb
from instances.checker import check
from instances.model.editing import with_times
from instances.model.jobs import Weights
from instances.model.levels import expression_of, levels_in
from instances.model.setups import ALL_MACHINES, Setups

SHOP = bnb.from_table(
    {
        "job": list("AABCD"),
        "machine": list("XYXYY"),
        "duration": [2, 3, 4, 1, 1],
        "release": [0, 0, 1, 3, 0],
        "due": [1, 2, 5, None, 14],
    },
    layout="route",
)
START = np.array([0, 2, 2, 8, 9])
"""A is late by 1 and then by 3, B by 1, C has no due date, and D is early by 4. They end at 5, 6, 9 and
10."""
WEIGHTS = Weights([2, 2, 3, 0, 5])


@pytest.mark.parametrize(
    ("minimize", "plain", "weighted"),
    [
        (None, 3, 3),
        ("makespan", 10, 10),
        ("max-lateness", 3, 3),
        ("late-jobs", 2, 5),
        ("tardiness", 4, 9),
        ("earliness", 4, 20),
        ("completion", 30, 78),
        ("flow-time", 26, 75),
        ("setup-time", 0, 0),
        ("earliness+2*tardiness+makespan", 22, 48),
    ],
)
def test_the_checker_gives_the_value_of_the_problem_s_own_objective(minimize, plain, weighted):
    problem = pickle.loads(pickle.dumps(attrs.evolve(SHOP, minimize=minimize)))
    assert check(problem, START) == (plain, ())
    assert check(attrs.evolve(problem, weights=WEIGHTS), START) == (weighted, ())


def test_decimals_in_times_weights_and_factors_are_exact():
    problem = bnb.problem(
        ["0.5", "0.25"], due=["0.25", "1"], weight=["1.5", 1], minimize="0.1*tardiness+late-jobs"
    )
    assert bnb.verify(problem, [0, "0.5"]).objective == Decimal("1.5375")


def test_a_count_in_a_sum_is_worth_one_unit_of_a_clock_in_thirds():
    problem = bnb.problem([Fraction(1, 3), Fraction(2, 3)], due=[0, 0], minimize="late-jobs+3*tardiness")
    assert bnb.solve(problem).objective == 6


def test_flow_time_counts_from_the_stated_release_after_an_edit_has_moved_it():
    problem = attrs.evolve(SHOP, minimize="flow-time")
    assert check(with_times(problem, release=START), START) == (26, ())


def test_a_ceiling_is_a_constraint_and_the_next_level_is_the_objective():
    problem = attrs.evolve(SHOP, minimize="late-jobs,tardiness")
    assert check(attrs.evolve(problem, ceilings=(2,)), START) == (4, ())
    assert check(attrs.evolve(problem, ceilings=(1,)), START).faults == (
        "late-jobs is 2, above its ceiling of 1",
    )


def test_only_the_first_task_of_a_machine_needs_the_set_up_from_its_initial_family():
    problem = attrs.evolve(bnb.problem([0, 2, 2]), minimize="setup-time")
    rows = [(ALL_MACHINES, 2, 0, 5), (ALL_MACHINES, 2, 1, 9), (ALL_MACHINES, 0, 1, 1)]
    setups = Setups([1, 0, 1], ("red", "white", "clean"), rows, initial=[2])
    problem = attrs.evolve(problem, machines=attrs.evolve(problem.machines, setups=setups))
    assert check(problem, np.array([0, 5, 8])) == (6, ())
    assert check(problem, np.array([0, 4, 8])).faults == (
        "job 2 starts at 4, but the first set-up on machine 1 takes 5",
    )


def test_a_value_beyond_64_bits_is_exact():
    problem = bnb.problem([1, 1], weight=[10**9, 1], minimize="completion")
    assert check(problem, np.array([2**61, 0])).value == 10**9 * (2**61 + 1) + 1


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (" Late_Jobs , flow time", "late-jobs,flow-time"),
        ("tardiness * 2 + .50*earliness + tardiness", "3*tardiness+0.5*earliness"),
        ("1.0*makespan,100*setup-time", "makespan,100*setup-time"),
    ],
)
def test_an_expression_has_one_spelling(text, name):
    assert expression_of(levels_in(text)) == name


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"minimize": "tardyness"}, "no term 'tardyness' .is tardiness meant?"),
        ({"minimize": "-1*earliness"}, "negative factor"),
        ({"minimize": "tardiness,"}, "cannot read the objective"),
        ({"minimize": "2*3*tardiness"}, "cannot read the objective"),
        ({"minimize": "tardiness*earliness"}, "cannot read the objective"),
        ({"minimize": "makespan,makespan"}, "has the level makespan twice"),
        ({"minimize": 3}, "an objective is text"),
        ({"weights": Weights([1, 1, -1, 1, 1])}, "job 'B' has a negative weight"),
        ({"weights": Weights([1, 2, 1, 1, 1])}, "job 'A' has two weights"),
        ({"minimize": "makespan,completion", "weights": Weights([2**57] * 5)}, "completion could overflow"),
    ],
)
def test_a_faulty_objective_is_refused(changes, words):
    with pytest.raises(bnb.InputError, match=words):
        attrs.evolve(SHOP, **changes)


@pytest.mark.parametrize("term", ["max-lateness", "late-jobs", "tardiness", "earliness"])
def test_a_term_may_need_due_dates(term):
    with pytest.raises(bnb.InputError, match=f"minimising {term} needs due dates, and no job has one"):
        bnb.problem([1, 2], minimize=f"makespan,{term}")
