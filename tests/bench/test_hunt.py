import json
import math
from typing import get_args

import attrs
import numpy as np
import pytest

pytest.importorskip("ortools")

import bnb
from bench.hunt.__main__ import hunt
from bench.hunt.panel import Panel, varied_settings
from bench.hunt.questions import SUM_KINDS, Kind, draw, draw_with_objective
from bench.hunt.rebuilding import retimed, times_of
from bench.hunt.shrinking import shrink
from bench.solvers import brute_force, ours, subsets
from bench.solvers.claim import Claim, faults_in
from bench.solvers.question import Question
from bnb.solves import solve_with
from instances.model.editing import only, with_objective
from instances.model.features import INITIAL_SETUPS
from instances.model.limits import NEVER
from instances.model.terms import TERMS
from tests.oracles import on_resource

TWO_JOBS = Question(on_resource([(0, 2, 0), (0, 3, 1)]))
BEST = Claim(5, 5, np.array([3, 0]))


def test_a_short_hunt_finds_nothing(capsys):
    assert hunt(count=30) == 0
    assert "30 instances" in capsys.readouterr().err


def test_a_short_hunt_among_sums_finds_nothing():
    assert hunt(count=len(SUM_KINDS), sums=True) == 0


def test_a_false_proof_of_a_later_level_is_caught_and_shrunk_with_its_objective():
    def overconfident(question, _):
        claim = subsets.solve(question, 0)
        return attrs.evolve(claim, later=tuple((lower + 1, upper) for lower, upper in claim.later))

    problem = with_objective(
        bnb.problem([4, 2, 3], due=[1, 5, 2]), "late-jobs+3*tardiness,completion,earliness"
    )
    panel = Panel({"wrong": overconfident, "right": brute_force.solve}, 1)
    small, fault = panel.shrunk(Question(problem), "wrong", panel.faults(Question(problem))["wrong"])
    assert fault == "claims a bound of 1 on level 2, but right has a schedule of value 0, 0"
    assert (
        len(small.problem.tasks) == 1 and [bool(level.term) for level in small.problem.levels] == [True] * 2
    )


@pytest.mark.parametrize(
    ("values", "level"), [((3, 9), 0), ((4, 6), 1), ((5, 6), 1), ((5, 7), None), ((6, 0), None)]
)
def test_a_later_bound_holds_for_schedules_that_are_as_good_on_the_levels_before(values, level):
    assert Claim.of((4, 7), (5, 8)).broken_bound(values) == level


def test_drawn_objectives_have_every_term_and_awkward_feature():
    problems = [draw_with_objective(kind, seed).problem for seed, kind in enumerate(SUM_KINDS * 10)]
    levels = [level for problem in problems for level in problem.levels]
    weights = [problem.weights for problem in problems if problem.weights]
    dues = np.concatenate([problem.tasks.due for problem in problems if problem.tasks.due is not None])
    assert {level.term for level in levels} == {*TERMS.values(), None}
    assert {len(problem.levels) for problem in problems} == {1, 2, 3}
    assert any(each.decimals for each in weights) and any(each.ticks.min() == 0 for each in weights)
    assert any(each.ticks.max() > 10**9 for each in weights) and dues.min() < 0 and dues.max() == NEVER
    assert any(INITIAL_SETUPS in problem.features for problem in problems)


def test_a_planted_wrong_proof_is_caught_and_shrunk(monkeypatch, capsys, tmp_path):
    solve = ours.solve_problem

    def overconfident(problem, settings):
        outcome = solve(problem, settings)
        if settings.search == "carlier" and np.count_nonzero(problem.tasks.duration >= 2) >= 2:
            return attrs.evolve(outcome, lower=None, upper=None, start=None)
        return outcome

    monkeypatch.setattr(ours, "solve_problem", overconfident)
    assert hunt(count=20, kinds=["one-machine"], time_limit=1, most_faults=1) == 1
    report = json.loads(capsys.readouterr().out)
    assert report["solver"].startswith("bnb solve --search carlier")
    assert report["fault"].startswith("claims infeasibility, but")
    (tmp_path / "small.json").write_text(json.dumps(report["problem"]))
    tasks = bnb.read(tmp_path / "small.json").tasks
    assert tasks.duration.tolist() == [2, 2] and not tasks.release.any() and tasks.deadline is None


def test_a_false_proof_of_the_fewest_late_jobs_is_caught(monkeypatch, capsys):
    def overconfident(stages, _):
        result = solve_with(stages.given, stages.settings, None)
        return attrs.evolve(result, fewest_late=result.late_jobs or 0)

    monkeypatch.setattr(ours.Stages, "solve", overconfident)
    monkeypatch.setattr("bench.hunt.panel.shrink", lambda problem, _: problem)  # It can take minutes.
    assert hunt(count=20, kinds=["late"], time_limit=1, most_faults=1) == 1
    assert json.loads(capsys.readouterr().out)["fault"].startswith("claims a bound")


def test_an_exception_is_a_fault(monkeypatch, capsys):
    monkeypatch.setattr(ours, "fewest_machines", lambda *_: 1 // 0)
    assert hunt(count=1, kinds=["machines"]) == 1
    report = json.loads(capsys.readouterr().out)
    assert report["fault"].startswith("raises ZeroDivisionError") and len(report["problem"]["jobs"]) == 1


@pytest.mark.parametrize(
    ("claim", "fault"),
    [
        (Claim(6, 6, np.array([0, 2])), "claims a bound of 6, but best has a schedule of value 5"),
        (Claim(math.inf), "claims infeasibility, but best has a schedule of value 5"),
        (Claim(4, 4, np.array([0, 0])), "gives a schedule in which job 1 and job 2 share a machine at 0"),
        (Claim(4, 4, np.array([3, 0])), "claims 4 for a schedule of value 5"),
        (Claim(4, 4), "claims a value of 4 without a schedule"),
        (Claim(3, 6, np.array([0, 2])), None),
        (Claim(), None),
    ],
)
def test_only_the_wrong_solver_is_blamed(claim, fault):
    assert faults_in(TWO_JOBS, {"best": BEST, "other": claim}) == ({"other": fault} if fault else {})


@pytest.mark.parametrize("kind", get_args(Kind))
def test_drawings_have_every_awkward_feature_and_shrink_to_one_task(kind):
    problems = [draw(kind, seed).problem for seed in range(150)]
    tasks = [problem.tasks for problem in problems]
    assert min(map(len, tasks)) == 5 and 25 < max(map(len, tasks)) <= 40
    assert any(one.horizon > 2**45 for one in tasks) and any(one.duration.min() == 0 for one in tasks)
    assert any(one.due is not None for one in tasks) and any(one.deadline is not None for one in tasks)
    assert draw(kind, 7).problem == problems[7]
    for problem in (problem for problem in problems[:12] if problem.tasks.duration.any()):
        small = shrink(problem, lambda simpler: simpler.tasks.duration.any())
        assert small.tasks.duration.tolist() == [1] and not small.tasks.release.any()


@pytest.mark.parametrize("kind", get_args(Kind))
def test_a_problem_that_is_built_again_loses_nothing(kind):
    for problem in (draw(kind, seed).problem for seed in range(15)):
        assert retimed(problem, {}) == only(problem, np.arange(len(problem.tasks))) == problem


@pytest.mark.parametrize(
    ("kind", "field"), [("shop-setups", "setup"), ("waits", "min_lag"), ("lags", "min_lag")]
)
def test_shrinking_keeps_just_the_constraint_that_shows_the_fault(kind, field):
    def shows_fault(problem):
        return (times_of(problem).get(field, np.zeros(1)) >= 2).any()

    small = shrink(next(filter(shows_fault, (draw(kind, seed).problem for seed in range(20)))), shows_fault)
    times = {name: sum(each[each != NEVER]) for name, each in times_of(small).items()}
    assert len(small.tasks) <= 2 and not small.has_choice
    assert {name: total for name, total in times.items() if total} == {field: 2}


def test_each_search_runs_on_one_thread_and_on_two_and_all_methods_at_once_on_eight_too():
    settings = list(varied_settings(draw("job-shop", 0).problem, seed=0))
    eager, settings, bare = settings[:3], settings[3:-1], settings[-1]
    assert not any(map(bare.uses_method, ("tabu", "neighbourhoods"))) and bare.uses_method("learning")
    assert [(one.threads, one.rules) for one in eager] == [
        (count, {"hold-back": False}) for count in (1, 2, 8)
    ]
    assert sorted((one.search, one.threads) for one in settings) == [
        (search, threads) for search in ("auto", "carlier", "learning") for threads in (1, 2)
    ]
    assert {is_on for one in settings for is_on in one.rules.values()} == {True, False}
