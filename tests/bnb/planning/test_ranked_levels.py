import itertools

import attrs
import numpy as np
import pytest

import bnb
from bnb.planning.ranked_levels import RankedLevels, with_own_part
from bnb.solver.settings import Settings
from bnb.solver.solve import solve_problem
from instances.model.problems import Placement

JOBS = {"duration": [4, 2, 6, 2], "release": [0, 2, 0, 4], "due": [6, 4, 8, 18], "weight": [1, 3, 2, 1]}


def best_by_enumeration(problem):
    """All starts up to 20 on one machine."""
    duration, found = problem.tasks.duration, []
    for start in itertools.product(*(range(release, 21, 2) for release in JOBS["release"])):
        pairs = sorted(zip(start, duration, strict=True))
        if all(a + p <= b for (a, p), (b, _) in itertools.pairwise(pairs)):
            found.append(problem.values(np.array(start), None))
    return min(found)


@pytest.mark.parametrize(
    "minimize",
    [
        "late-jobs,tardiness",
        "max-lateness,earliness,makespan",
        "makespan,max-lateness",
        "tardiness,makespan,earliness",
        "earliness,flow-time",
    ],
)
def test_each_level_is_the_least_that_those_before_it_allow(minimize):
    problem = attrs.evolve(bnb.problem(**JOBS, minimize="tardiness"), minimize=minimize)
    result, best = bnb.solve(problem), best_by_enumeration(problem)
    assert result.status == "optimal"
    assert [(level.value, level.lower_bound) for level in result.objectives] == [
        (each, each) for each in best
    ]


def test_a_level_leaves_time_to_later_ones_but_only_once_there_is_a_schedule():
    settings = with_own_part(Settings(time_limit=9))
    assert (settings.time_limit, settings.leeway) == (6, 3)
    assert (with_own_part(settings).time_limit, with_own_part(settings).leeway) == (4, 5)
    shop = bnb.generate("job-shop", jobs=5, machines=4)
    problem, late = (
        attrs.evolve(shop, minimize="completion"),
        Settings(time_limit=0, leeway=60, search="learning"),
    )
    assert solve_problem(problem, attrs.evolve(late, rules={"lists": False})).upper is not None


def test_a_bound_is_given_only_where_its_ceilings_admit_the_best_schedule():
    problem = bnb.problem(**JOBS, minimize="late-jobs,tardiness,makespan")
    first = attrs.evolve(solve_problem(problem, Settings()), lower=0)
    levels = RankedLevels(problem, Settings(), first, None)
    levels.prove((4,), 10)
    levels.prove((4, 20), 14)
    assert [gap.lower for gap in levels.gaps((5, 20, 30))] == [0, 0, 0]
    assert [gap.lower for gap in levels.gaps((3, 20, 30))] == [0, 10, 0]
    levels.prove((), 3)
    assert [gap.lower for gap in levels.gaps((3, 20, 30))] == [3, 10, 14]
    assert [gap.lower for gap in levels.gaps((3, 21, 30))] == [3, 10, 0]


def test_a_better_schedule_that_only_a_watcher_saw_gets_its_machines():
    problem = bnb.problem([2, 2, 2], machines=2, minimize="makespan,completion")
    first = solve_problem(problem, Settings(node_limit=0), Placement(np.array([0, 2, 4])))
    levels = RankedLevels(problem, Settings(), first, None)
    levels.keep(Placement(np.array([0, 0, 2])), (4, 8))
    assert sorted(levels.conclusion().machine[:2]) == [0, 1]


def test_ctrl_c_between_two_levels_keeps_the_schedule(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(RankedLevels, "run", interrupt)
    result = bnb.solve(bnb.problem(**JOBS, minimize="late-jobs,completion"))
    assert (result.interrupted, result.status, result.objective) == (True, "feasible", 3)


def test_a_far_deadline_is_no_common_divisor():
    problem = bnb.problem([0, 0], due=0, deadline=10**17, weight=1000, minimize="1000*earliness")
    assert bnb.solve(problem).objective == 0
