"""Conflicts where a job can help others, so that leaving it out would blame the wrong ones."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bnb
from bnb.planning.conflicts import with_ties_of, without_shortcuts
from instances.model.constructor import make_problem
from instances.model.editing import deadlines_of, only, with_times
from instances.model.limits import NEVER
from instances.model.setups import ALL_MACHINES, NO_FAMILY, Setups
from instances.model.tasks import Tasks
from tests import strategies
from tests.oracles import optimum

KINDS = {
    "machines with set-ups": strategies.machines_with_setups(6, st.integers(1, 2)),
    **{
        features: strategies.shops_with(6, *features.split())
        for features in (
            "setups",
            "choice setups",
            "setups waits",
            "no-idle",
            "waits no-idle",
            "open no-idle",
        )
    },
}


def reasons_for(problem):
    result = bnb.solve(problem, threads=1)
    return result.conflict, result.reasons.is_minimal, result.reasons.delay


def test_jobs_that_another_spares_a_setup_are_not_blamed():
    """Job 3 can run between 1 and 2. Jobs 4 and 5 clash."""
    rows = [(ALL_MACHINES, 0, 1, 20), (ALL_MACHINES, 1, 0, 20)]
    tasks = Tasks([2, 2, 1, 4, 4], release=[0, 0, 0, 50, 52], deadline=[5, 5, NEVER, 58, 56])
    problem = make_problem(tasks, setups=Setups([0, 1, *[NO_FAMILY] * 3], ("a", "b"), rows))
    assert reasons_for(problem) == (("4", "5"), True, 2)


def test_a_job_whose_gap_another_fills_is_not_blamed():
    """Job 1 leaves machine 0 and comes back, and job 2 can run meanwhile. Jobs 3 and 4 clash."""
    tasks = Tasks([1, 3, 1, 3, 4, 4], release=[0, 0, 0, 60, 50, 52], deadline=[*[NEVER] * 4, 58, 56])
    problem = make_problem(tasks, job=[0, 0, 0, 1, 2, 3], machine=[0, 1, 0, 0, 2, 2], no_idle=True)
    assert reasons_for(problem) == (("3", "4"), True, 2)


def test_a_route_is_blamed_only_if_nothing_can_fill_its_gap():
    """Jobs 1 and 3 both leave a machine and come back. Job 2 can fill the gap of the first."""
    tasks = Tasks([1, 3, 1, 3, 1, 3, 1], release=[0, 0, 0, 20, 30, 0, 0])
    job, machine = [0, 0, 0, 1, 2, 2, 2], [0, 1, 0, 0, 2, 3, 2]
    problem = make_problem(tasks, job=job, machine=machine, no_idle=True)
    assert reasons_for(problem) == (("3",), True, None)


def with_some_deadlines(problem, random):
    tasks = problem.tasks
    slack = np.array(random.choices([0, 1, 2, 3, 6, 10, NEVER, NEVER], k=len(tasks)))
    return with_times(problem, deadline=np.minimum(NEVER, tasks.release + tasks.duration + slack))


@pytest.mark.parametrize("kind", KINDS.values(), ids=list(KINDS))
@settings(max_examples=60)
@given(data=st.data(), random=strategies.CHANCE)
def test_a_conflict_holds_without_the_other_deadlines_and_needs_each_job(kind, data, random):
    problem = with_some_deadlines(data.draw(kind), random)
    result, job = bnb.solve(problem, threads=1), problem.job_of_task
    assert (result.status == "infeasible") == (optimum(problem) is None)
    if result.reasons is None:
        return

    def is_feasible_with_deadlines_of(tasks):
        deadline = np.where(np.isin(job, job[tasks]), deadlines_of(problem.tasks), NEVER)
        return optimum(with_times(problem, deadline=deadline)) is not None

    tasks = result.reasons.tasks
    assert result.reasons.is_minimal
    assert not is_feasible_with_deadlines_of(tasks)
    fewer = [tasks[job[tasks] != excused] for excused in set(job[tasks])]
    if is_feasible_with_deadlines_of([]):
        assert all(map(is_feasible_with_deadlines_of, fewer))
        assert optimum(with_times(problem, deadline=later(problem, result.reasons.delay))) is not None
    elif without_shortcuts(problem):
        assert all(optimum(with_ties_of(problem, each)) is not None for each in fewer)
    else:
        assert all(optimum(only(problem, each)) is not None for each in fewer if len(each))


def later(problem, delay):
    return np.minimum(NEVER, deadlines_of(problem.tasks) + delay)


@pytest.mark.parametrize("kind", KINDS.values(), ids=list(KINDS))
@settings(max_examples=30)
@given(data=st.data(), random=strategies.CHANCE)
def test_without_shortcuts_leaving_a_job_out_never_raises_the_optimum(kind, data, random):
    job = (problem := data.draw(kind)).job_of_task
    best, kept = optimum(problem), np.flatnonzero(job != random.choice(job))
    if best is not None and len(kept):
        assert optimum(only(without_shortcuts(problem) or problem, kept)) <= best
