"""With a choice of machines, set-ups, waits, lags and open shops, each search must agree with enumeration."""

import itertools

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from bench.hunt.rebuilding import with_all_times
from bnb.solver.settings import RULES, Settings
from bnb.solver.solve import solve_problem
from instances.errors import InputError
from instances.model.constructor import make_problem
from instances.model.setups import ALL_MACHINES, Setups
from instances.model.tasks import Tasks
from tests import strategies
from tests.oracles import Plain, best_placement, optimum

SEARCHES = ("auto", "learning")
COMBINATIONS = strategies.combinations(6)
switches = st.dictionaries(st.sampled_from(sorted(RULES)), st.booleans())


def proved(problem, search, rules=None, start=None):
    """The optimum or None, once the schedule has passed the obvious checker too."""
    outcome = solve_problem(problem, Settings(search=search, rules=rules or {}, threads=1), start)
    assert outcome.status == ("infeasible" if outcome.upper is None else "optimal")
    assert outcome.lower == outcome.upper
    if outcome.upper is not None:
        plain = Plain(problem, outcome.machine.tolist() if problem.machines.count else None)
        assert plain.is_valid(outcome.start.tolist())
        assert (
            plain.value(dict(enumerate(outcome.start.tolist()))) == outcome.upper + problem.tasks.due_origin
        )
    return outcome.upper


def assert_all_find(best, problem, rules=None, start=None):
    assert {search: proved(problem, search, rules, start) for search in SEARCHES} == dict.fromkeys(
        SEARCHES, best
    )


@pytest.mark.parametrize("combination", COMBINATIONS)
@settings(max_examples=20)
@given(data=st.data(), rules=switches)
def test_every_search_finds_the_optimum(combination, data, rules):
    problem = data.draw(COMBINATIONS[combination])
    assert_all_find(optimum(problem), problem, rules)


@settings(max_examples=40)
@given(strategies.constrained(5), st.integers(0, 3), st.randoms(use_true_random=True), switches)
def test_a_schedule_to_start_from_changes_no_optimum(problem, delay, random, rules):
    """The schedule has some tasks in a random order, and so is seldom the best."""
    in_order = itertools.pairwise(random.sample(range(len(problem.tasks)), k=min(3, len(problem.tasks))))
    _, placement = best_placement(problem, list(in_order))
    assume(placement)
    start = placement.start + delay * (problem.tasks.deadline is None)
    assert_all_find(optimum(problem), problem, rules, placement._replace(start=start))


@settings(max_examples=40)
@given(strategies.constrained(5), st.integers(2, 10**13), switches)
def test_scaling_all_times_scales_the_optimum(problem, factor, rules):
    best = optimum(problem)
    assert_all_find(best and best * factor, with_all_times(problem, lambda times: times * factor), rules)


@settings(max_examples=60)
@given(strategies.constrained(5), st.integers(0, 1000), switches)
def test_tiny_times_among_huge_ones(problem, seed, rules):
    """A cycle of tiny lags must be seen at once, and not by going round it until a huge window is empty."""
    random = np.random.default_rng(seed)
    mixed = with_all_times(problem, lambda times: times * random.choice([1, 1, 10**12], len(times)))
    assert_all_find(optimum(mixed), mixed, rules)


def test_a_job_between_two_others_can_save_their_set_up():
    rows = [(ALL_MACHINES, 0, 2, 50), (ALL_MACHINES, 2, 0, 50)]
    for bridge, best in ((1, 5), (0, 54)):
        problem = make_problem(Tasks([2, bridge, 2]), setups=Setups([0, 1, 2], tuple("abc"), rows))
        assert optimum(problem) == best
        assert_all_find(best, problem)


@settings(max_examples=40)
@given(strategies.constrained(4), st.sampled_from(["carlier", "chronological"]))
def test_the_other_searches_are_refused_by_name(problem, search):
    with pytest.raises(InputError, match=f"the {search} search"):
        solve_problem(problem, Settings(search=search))
