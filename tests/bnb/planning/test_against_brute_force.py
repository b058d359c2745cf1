"""The second stage, replanning and conflicts, on small problems of every kind."""

import itertools
import math

import attrs
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import bnb
from bnb.planning import second_stage
from bnb.results.schedule import Schedule
from instances.checker import check
from instances.model.editing import as_shop, deadlines_of, only, with_times, without_objective
from instances.model.limits import NEVER
from instances.model.problems import Placement
from tests import strategies
from tests.bnb.search.test_sum_explanations import with_sums
from tests.oracles import Plain, all_placements, optimum

MOST_SCHEDULES = 3000


def kinds(size):
    plain = {
        "one-machine": strategies.one_machine(size),
        "parallel": strategies.parallel(size),
        "cumulative": strategies.cumulative(size),
        "job-shop": strategies.shops(size),
        "no-idle": strategies.shops(size, no_idle=True),
        "project": strategies.projects(size),
    }
    return pytest.mark.parametrize(
        "kind", (each := plain | {"constrained": strategies.constrained(size)}).values(), ids=list(each)
    )


@pytest.fixture(params=["both searches", "the exact search alone"])
def searches(request, monkeypatch):
    """The local search would hide the faults of the other."""
    if request.param != "both searches":
        monkeypatch.setattr(second_stage, "lists", attrs.evolve(second_stage.lists, supports=frozenset()))
        return ["lists", "annealing", "dispatching", "sequences"]
    return []


def with_due_dates(problem, random, some_without=True):
    """Tight ones, and often one that is long past."""
    tasks = problem.tasks
    slack = [random.choice([0, 0, 1, 2, 4, 7]) for _ in range(len(tasks))]
    due = tasks.release + tasks.duration + slack
    due[random.randrange(len(due))] -= random.choice([0, 3, 12] if some_without else [0, 4])
    if some_without and len(due) > 1 and random.random() < 0.3:
        due[random.randrange(len(due))] = NEVER
    return with_times(problem, due=due, tail=None)


def fewest_late(problem, value):
    tasks, job = problem.tasks, problem.job_of_task
    latest = np.where(tasks.due == NEVER, NEVER, value + tasks.due_origin - tasks.tail)
    for count in range(job.max() + 2):
        for late in itertools.combinations(range(job.max() + 1), count):
            deadline = np.minimum.reduce(
                [deadlines_of(tasks), latest, np.where(np.isin(job, late), NEVER, tasks.due)]
            )
            if optimum(with_times(problem, due=None, deadline=deadline)) is not None:
                return count
    return None


@kinds(5)
@settings(max_examples=40)
@given(data=st.data(), random=strategies.CHANCE)
def test_the_second_stage_keeps_the_optimum_and_proves_the_fewest_late_jobs(kind, searches, data, random):
    problem = with_due_dates(data.draw(kind), random)
    result = bnb.solve(problem, threads=1, without_rules=searches)
    assert result.outcome.upper == optimum(problem)
    if result.status == "optimal":
        assert bnb.verify(problem, result).objective == result.objective
        late = {entry.job for entry in result.schedule if (entry.lateness or 0) > 0}
        assert set(result.late) == late
        assert result.late_jobs == fewest_late(problem, result.outcome.upper)
        assert result.late_jobs_proved


def old_schedule(problem, random):
    """A valid schedule for the problem with other releases, of which some jobs are then left out."""
    release = problem.tasks.release + [random.choice([0, 0, 1, 3]) for _ in range(len(problem.tasks))]
    old = bnb.solve(with_times(without_objective(problem), release=release, due=None, tail=None), threads=1)
    assume(old.status == "optimal")
    start, machine = old.outcome.start, old.outcome.machine
    is_known = np.array([random.random() < 0.8 for _ in start])[problem.job_of_task]
    assume(is_known.any())
    entries = [
        entry for entry, known in zip(Schedule(problem, start, machine), is_known, strict=True) if known
    ]
    return entries, start, machine, is_known


@pytest.mark.usefixtures("searches")
@kinds(4)
@settings(max_examples=40)
@given(data=st.data(), random=strategies.CHANCE)
def test_a_replan_is_optimal_and_moves_the_fewest_jobs(kind, data, random):
    problem = data.draw(kind)
    assume(problem.machines.count < 4)
    problem = (
        with_due_dates(problem, random, some_without=False)
        if random.random() < 0.6
        else with_times(problem, due=None)
    )
    entries, start, machine, is_known = old_schedule(problem, random)
    now, job, due = random.randrange(8), problem.job_of_task, problem.tasks.due
    has_begun = is_known & (start < now)
    for entry in entries:
        entry.pop("lateness", None)
    try:
        result = bnb.solve(problem, start=entries, now=now, threads=1)
    except bnb.InputError as error:
        assert "work that has begun contradicts" in str(error)
        assert not is_known.all()
        return
    pinned = with_times(
        problem,
        release=np.where(has_begun, start, np.maximum(now, problem.tasks.release)),
        deadline=np.where(has_begun, start + problem.durations(machine), deadlines_of(problem.tasks)),
    )
    named = as_shop(pinned) if problem.machines.count else pinned

    def moved(schedule):
        return is_known & ((schedule.start != start) | (machine is not None and schedule.machine != machine))

    def late(schedule, counted=True):
        end = schedule.start + problem.durations(schedule.machine)
        return 0 if due is None else len(set(job[(end > due) & counted]))

    target = pinned.tasks.horizon + pinned.tasks.tail.max()
    if result.objective is not None:
        target = result.outcome.upper + pinned.tasks.due_origin
    schedules = all_placements(named, target, MOST_SCHEDULES)
    assume(len(schedules) < MOST_SCHEDULES)
    schedules = [each for each in schedules if not (moved(each) & has_begun).any()]
    assert result.status == ("optimal" if schedules else "infeasible")
    if not schedules:
        return
    assert target == min(Plain(named, each.machine).value(dict(enumerate(each.start))) for each in schedules)
    tolerated = late(attrs.evolve(result.outcome, start=start, machine=machine), is_known)

    def cost(schedule):
        return max(tolerated, late(schedule)), len(set(job[moved(schedule)]))

    assert not (moved(result.outcome) & has_begun).any()
    assert (result.outcome.start[~has_begun] >= now).all()
    assert cost(result.outcome) == min(map(cost, schedules))
    assert len(result.moved) == cost(result.outcome)[1]
    assert not result.late_jobs_proved or result.late_jobs == min(map(late, schedules))


@pytest.mark.usefixtures("searches")
@settings(max_examples=40)
@given(strategies.one_resource(3) | strategies.projects(3) | strategies.constrained(3), strategies.CHANCE)
def test_a_replan_keeps_each_stated_level_and_then_moves_the_fewest_jobs(problem, random):
    assume(problem.machines.count < 3)
    problem, now = with_sums(problem, random, levels=random.choice([1, 2])), random.randrange(4)
    entries, start, machine, is_known = old_schedule(problem, random)
    assume(is_known.all())
    for entry in entries:
        entry.pop("lateness", None)
    result = bnb.solve(problem, start=entries, now=now, threads=1)

    def rank(schedule):
        moved = (schedule.start != start) | (machine is not None and schedule.machine != machine)
        if (moved & ((start < now) | (schedule.start < now))).any():
            return (math.inf,)
        return *problem.values(schedule.start, schedule.machine), len(set(problem.job_of_task[moved]))

    named = as_shop(problem) if problem.machines.count else problem
    bare = with_times(without_objective(named), due=None)
    schedules = all_placements(bare, min(14, problem.horizon + now), MOST_SCHEDULES // 6)
    ranks = [rank(each) for each in schedules if not check(named, *each).faults]
    assert result.status == "optimal"
    assert rank(result.outcome) <= min([rank(Placement(start, machine)), *ranks])


def test_a_conflict_is_found_whatever_the_objective():
    result = bnb.solve(bnb.problem([2, 2, 1], deadline=[3, 3, 9], due=1), minimize="late-jobs,earliness")
    assert (result.conflict, result.reasons.is_minimal, result.reasons.delay) == (("1", "2"), True, 1)


@kinds(6)
@settings(max_examples=40)
@given(data=st.data(), random=strategies.CHANCE)
def test_a_conflict_is_infeasible_and_needs_each_job_and_the_remedies_help(kind, data, random):
    problem = data.draw(kind)
    slack = [random.choice([0, 1, 2, 3, 6]) for _ in range(len(problem.tasks))]
    deadline = problem.tasks.release + problem.tasks.duration + slack
    problem = with_times(problem, deadline=deadline)
    result, job = bnb.solve(problem, threads=1), problem.job_of_task
    if result.status != "infeasible":
        assert result.conflict is None
        return
    tasks = np.flatnonzero([problem.job_name(task) in result.conflict for task in range(len(job))])
    assert result.reasons.is_minimal
    assert optimum(with_times(problem, deadline=np.where(np.isin(job, job[tasks]), deadline, NEVER))) is None
    may_leave_out = not (problem.no_idle or problem.machines.setups)  # Else see test_conflicts.py.
    assert not may_leave_out or optimum(only(problem, tasks)) is None
    for left_out in set(job[tasks]) if may_leave_out and len(result.conflict) > 1 else ():
        assert optimum(only(problem, tasks[job[tasks] != left_out])) is not None
    if delay := result.reasons.delay:
        assert optimum(with_times(problem, deadline=deadline + delay)) is not None
        assert optimum(with_times(problem, deadline=deadline + delay - 1)) is None
    else:
        assert optimum(with_times(problem, deadline=None)) is None
