"""Limits, threads, repeatability and statistics, on instances that the root cannot close."""

import _thread
import threading

import numpy as np
import pytest

import bnb
from bench.hunt.rebuilding import rebuilt
from bnb.solver import solve
from bnb.solver.run import SolverError
from bnb.solver.settings import Settings
from bnb.solver.solve import solve_problem
from instances.checker import check
from instances.errors import InputError
from instances.model.constructor import make_problem
from instances.model.limits import NEVER
from instances.model.problems import Placement
from instances.model.tasks import Tasks
from tests.oracles import on_resource, optimum

HARD = {
    "cumulative": {"jobs": 80, "capacity": 20, "spread": 0.5},
    "job-shop": {"jobs": 20, "machines": 20},
    "project": {"jobs": 90, "strength": 0.1, "factor": 1},
}
MODERATE = {
    "walls": {"jobs": 36, "walls": 6},
    "few": {"jobs": 30, "machines": 12},
    "cumulative": {"jobs": 18},
    "job-shop": {"jobs": 9, "machines": 9},
    "project": {"jobs": 30},
}


def is_sound(problem, outcome):
    return check(problem, outcome.start) == (outcome.upper, ()) and outcome.lower <= outcome.upper


@pytest.mark.parametrize("family", HARD)
@pytest.mark.parametrize("threads", [1, 3])
def test_a_node_limit_is_kept_exactly(family, threads):
    problem = bnb.generate(family, **HARD[family])
    outcome = solve_problem(problem, Settings(node_limit=700, threads=threads))
    assert (outcome.status, outcome.nodes) == ("feasible", 700)
    assert sum(outcome.statistics.nodes_by_depth) == 700
    assert is_sound(problem, outcome)


@pytest.mark.parametrize("family", HARD)
@pytest.mark.parametrize("seconds", [0, 0.05])
def test_a_time_limit_leaves_a_schedule_and_a_bound(family, seconds):
    problem = bnb.generate(family, **HARD[family])
    outcome = solve_problem(problem, Settings(time_limit=seconds))
    assert outcome.status == "feasible"
    assert outcome.lower > 0
    assert is_sound(problem, outcome)


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_returns_the_best_so_far(threads):
    def watcher(progress, _):
        if progress.nodes > 100 and not pressed:
            pressed.append(_thread.interrupt_main())

    problem, pressed = bnb.generate("job-shop", **HARD["job-shop"]), []
    outcome = solve_problem(problem, Settings(threads=threads), watcher=watcher)
    assert outcome.interrupted
    assert is_sound(problem, outcome)


@pytest.mark.parametrize("family", MODERATE)
def test_one_thread_repeats_exactly_and_two_agree_with_it(family):
    for seed in range(3):
        problem = bnb.generate(family, seed=seed, **MODERATE[family])
        first, second, both = (
            solve_problem(problem, Settings(threads=t, node_limit=50_000)) for t in (1, 1, 2)
        )
        assert first.statistics.nodes_by_depth == second.statistics.nodes_by_depth
        assert first.start.tolist() == second.start.tolist()
        assert max(first.lower, both.lower) <= min(first.upper, both.upper)


@pytest.mark.parametrize("family", MODERATE)
def test_scaling_all_times_changes_no_node(family):
    problem = bnb.generate(family, **MODERATE[family])
    times = (10**9 * times for times in (problem.tasks.duration, problem.tasks.release, problem.tasks.tail))
    scaled = rebuilt(problem, tasks=Tasks(*times))
    small, large = (solve_problem(each, Settings(threads=1, node_limit=20_000)) for each in (problem, scaled))
    assert (large.nodes, large.lower, large.upper) == (small.nodes, small.lower * 10**9, small.upper * 10**9)


def test_the_bounds_only_tighten_and_the_first_schedule_comes_with_one():
    history = solve_problem(bnb.generate("job-shop", **MODERATE["job-shop"]), Settings()).statistics.history
    lower, upper = np.array([(each.lower, each.upper) for each in history if each.upper]).T
    assert lower[0] > 0
    assert (np.diff(lower) >= 0).all()
    assert (np.diff(upper) <= 0).all()
    assert lower[-1] == upper[-1] < upper[0]


@pytest.mark.parametrize(
    ("family", "parameters"),
    [
        ("uniform", {"jobs": 100_000}),
        ("parallel", {"jobs": 20_000, "machines": 20}),
        ("cumulative", {"jobs": 100_000, "capacity": 1000}),
        ("project", {"jobs": 5000}),
        ("job-shop", {"jobs": 1000, "machines": 3}),
    ],
)
def test_large_instances_get_a_schedule_and_a_bound(family, parameters):
    problem = bnb.generate(family, **parameters)
    assert is_sound(problem, solve_problem(problem, Settings(node_limit=3)))


@pytest.mark.parametrize("search", ["auto", "chronological", "learning"])
def test_a_project_may_have_no_resources_or_an_empty_one(search):
    for capacity, demand in ((np.zeros(0, int), np.zeros((0, 2), int)), ([0], [[0, 0]])):
        project = make_problem(Tasks([2, 3]), capacity=capacity, demand=demand, arcs=[(0, 1)])
        assert solve_problem(project, Settings(search=search)).upper == 5


def test_a_search_that_does_not_apply_is_refused():
    with pytest.raises(InputError, match="carlier"):
        solve_problem(bnb.generate("project"), Settings(search="carlier"))


def test_a_schedule_that_the_checker_rejects_never_reaches_the_user(monkeypatch):
    monkeypatch.setattr(solve.Lowered, "lift_schedule", lambda _, start: Placement(start * 0))
    with pytest.raises(SolverError):
        solve_problem(on_resource([(0, 2, 0), (0, 3, 0)]), Settings())


@pytest.mark.parametrize(
    "options",
    [{"seed": None}, {"seed": -(10**5000)}, {"threads": 0}, {"with_rules": 5}, {"without_rules": [1, "a"]}],
    ids=" ".join,
)
def test_a_setting_that_makes_no_sense_is_an_input_error(options):
    with pytest.raises(InputError):
        bnb.solve(on_resource([(0, 1, 0)]), **options)


def test_a_job_with_no_due_date_never_sets_the_value_of_a_stopped_search():
    problem = make_problem(Tasks([31, 8, 3], [0, 4, 1], due=[NEVER, 5, 3]), capacity=2, demand=[2, 1, 2])
    for nodes in range(8):
        assert is_sound(problem, solve_problem(problem, Settings(search="carlier", node_limit=nodes)))


@pytest.mark.parametrize("delay", [10**8, 10**18])
def test_a_very_late_start_does_not_disturb_the_bisection(delay):
    tasks = Tasks([415887, 403140, 612810, 592247, 160410, 575895, 150265, 10830, 367606])
    shop = make_problem(tasks, job=np.repeat(range(3), 3), machine=[0, 1, 2, 0, 2, 1, 0, 2, 1], no_idle=True)
    first = solve_problem(shop, Settings())
    again = solve_problem(shop, Settings(node_limit=5000), Placement(first.start + delay))
    assert (again.status, again.upper) == ("optimal", optimum(shop))


def test_the_fewest_machines_ignore_a_job_of_no_duration():
    problem = make_problem(Tasks([0, 2, 2], deadline=[9, 9, 9]), capacity=7, demand=[7, 1, 1])
    assert bnb.fewest_machines(problem).objective == 1


def test_the_fewest_machines_meet_the_limit_on_times_only_if_they_must():
    def jobs_due_by(deadline):
        return make_problem(Tasks([10**16] * 20, deadline=[deadline] * 20))

    assert bnb.fewest_machines(jobs_due_by(10**17)).objective == 2
    with pytest.raises(InputError, match="passes the limit"):
        bnb.fewest_machines(jobs_due_by(10**16))


def test_ctrl_c_while_a_thread_starts_leaves_none_searching(monkeypatch):
    def start_late(thread):
        unstarted.append(thread)
        raise KeyboardInterrupt

    unstarted = []
    with monkeypatch.context() as patch:
        patch.setattr(threading.Thread, "start", start_late)
        assert solve_problem(bnb.generate("project", **HARD["project"]), Settings(threads=2)).interrupted
    unstarted[0].start()
    unstarted[0].join(30)
    assert not unstarted[0].is_alive()


def test_one_long_sequence_among_thousands_of_machines():
    duration = np.concatenate((np.full(4999, 10**6), np.arange(100_000) % 10 + 5, [100_000] * 3))
    problem = make_problem(Tasks(duration, tail=(duration == 10**6) * 100), machines=5000)
    assert is_sound(problem, solve_problem(problem, Settings(node_limit=2)))


@pytest.mark.parametrize("search", ["carlier", "chronological", "learning"])
@pytest.mark.parametrize("nodes", [1, 2, 3])
def test_the_root_counts_towards_the_node_limit(search, nodes):
    problem = bnb.generate("cumulative", **HARD["cumulative"])
    assert solve_problem(problem, Settings(search=search, node_limit=nodes, threads=1)).nodes == nodes


def with_deadlines(unit, late=0):
    """The same problem in any unit. Deadlines may fall between two multiples of it."""
    random = np.random.default_rng(3)
    duration, release = random.integers(5, 30, (2, 14))
    deadline = np.where(np.arange(14) % 3, NEVER, (release + duration + 45) * unit + late)
    tasks = Tasks(duration * unit, release * unit, deadline=deadline)
    return make_problem(tasks, capacity=10, demand=random.integers(2, 7, 14))


@pytest.mark.parametrize("late", [0, 59])
def test_deadlines_keep_the_common_divisor(late):
    minutes, seconds = (bnb.solve(each, threads=1) for each in (with_deadlines(1), with_deadlines(60, late)))
    assert (seconds.status, seconds.nodes, seconds.objective) == (
        "optimal",
        minutes.nodes,
        minutes.objective * 60,
    )
    assert minutes.nodes > 10
    minutes, seconds = (bnb.fewest_machines(each, threads=1) for each in (minutes.given, seconds.given))
    assert (seconds.nodes, seconds.objective) == (minutes.nodes, minutes.objective)


def test_a_start_between_the_multiples_of_the_divisor_is_improved():
    problem = make_problem(Tasks([60, 120], deadline=[NEVER, 179]))
    result = bnb.solve(problem, start=[121, 1])
    assert (result.status, result.objective) == ("optimal", 180)


def test_a_huge_problem_with_no_time_still_gets_a_schedule_and_a_bound():
    problem = make_problem(Tasks(np.full(300_001, 2), tail=np.full(300_001, 5)), machines=2)
    result = bnb.solve(problem, time_limit=0)
    assert (result.lower_bound, result.objective) == (300_006, 300_007)
    assert "bottleneck" not in str(result)
    assert len(result.bottleneck.jobs) == 300_001
