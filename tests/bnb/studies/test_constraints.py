"""The studies on problems with a choice of machines, set-ups, waits, lags and open shops."""

import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bnb
from bnb import plots
from bnb.batch.journal import Journal
from bnb.batch.work import Work
from bnb.results.description import description
from bnb.solver.settings import Settings
from bnb.solves import solve_with
from bnb.studies.comparisons.bounds import try_bounds
from bnb.studies.comparisons.heuristics import built_in
from bnb.studies.profiles.reruns import profile_with
from bnb.studies.relaxation import users_of
from bnb.studies.trials import try_all
from tests import strategies
from tests.oracles import optimum
from tests.schedules import BOOTH, LAGGED, LATHES, OPEN

RECORDED = Settings(threads=1, tree_limit=10)


@settings(max_examples=60)
@given(strategies.constrained(5))
def test_no_bound_exceeds_the_optimum(problem):
    best, (trials, _) = optimum(problem), try_bounds(problem)
    assert "jpps" in trials
    assert (
        best is None
        or {name for name, trial in trials.items() if trial.value - problem.tasks.due_origin > best} == set()
    )


def test_machines_that_tasks_choose_among_are_bounded_together():
    trials, _ = try_bounds(LATHES)
    assert (trials["jpps"].value, trials["counting"].value) == (6, 8)
    assert "jps" not in trials


def test_lags_raise_heads_and_tails():
    assert try_bounds(LAGGED)[0]["longest-job"].value == 7


@settings(max_examples=40)
@given(strategies.machines_with_setups(5, st.integers(1, 3)))
def test_heuristics_make_room_for_set_ups(problem):
    found, (trials, _) = bnb.j_heuristic(problem), try_all(built_in(users_of(problem, "a test")))
    assert bnb.verify(problem, found.schedule).objective == found.value == trials["j-heuristic"].value
    assert min(trial.value for trial in trials.values()) >= optimum(problem)
    if problem.machines.setups:
        assert {found.analysis} == {trial.guarantee for trial in trials.values()} == {None}


@pytest.mark.parametrize("part", [bnb.jps, bnb.jpps, bnb.preemptive_optimum, plots.jps, plots.jpps])
def test_preemptive_schedules_refuse_set_ups(part):
    with pytest.raises(bnb.InputError, match="with set-ups is not supported"):
        part(BOOTH)


def test_heuristics_refuse_an_open_shop():
    with pytest.raises(bnb.InputError, match="is for one resource, and this is an open-shop"):
        bnb.compare_heuristics(OPEN)


@pytest.mark.parametrize("problem", [BOOTH, LAGGED, LATHES, OPEN])
def test_studies_are_printed_drawn_and_recalled_from_a_journal(problem, folder):
    for function in (solve_with, profile_with):
        work = Work(function, type(answer := function(problem, RECORDED, None)), RECORDED)
        Journal(folder / "journal", work, resume=False).record(problem, answer)
        recalled = Journal(folder / "journal", work, resume=True).recall(problem)
        assert recalled.to_json() == pickle.loads(pickle.dumps(answer)).to_json() == answer.to_json()
    comparison = bnb.compare_bounds(problem)
    assert comparison.objective == answer.result.objective == optimum(problem)
    assert description(problem) in str(comparison)
    assert bnb.plot(comparison).axes
