"""The reports on problems with a choice of machines, set-ups, waits, lags and open shops."""

import json

import pytest

import bnb
from bnb.results.description import description
from instances.model.constructor import make_problem
from instances.model.limits import NEVER
from instances.model.links import FS, SS
from instances.model.tasks import Tasks
from tests.schedules import BOOTH, LAGGED, LATHES, OPEN, by_hand


def lines(result):
    return [" ".join(line.split()) for line in str(result).splitlines()]


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (BOOTH, "4 jobs on 1 machine, with set-ups"),
        (OPEN, "open shop, 3 operations on 2 machines"),
        (LAGGED, "project, 3 tasks on 1 resource, with lags"),
        (LATHES, "flexible shop, 3 operations on 2 machines, with set-ups"),
        (
            bnb.generate("job-shop", jobs=2, machines=3, no_wait=1),
            "no-wait job shop, 6 operations on 3 machines",
        ),
        (
            bnb.generate("job-shop", jobs=2, machines=3, setup=5, max_wait=9),
            "job shop, 6 operations on 3 machines, with set-ups and waits",
        ),
    ],
)
def test_the_title_names_the_constraints(problem, words):
    assert description(problem) == words


def test_the_table_has_families_and_set_ups_and_passes_over_a_job_of_no_duration():
    assert lines(by_hand(BOOTH, [0, 3, 9, 3], [0] * 4))[-5:] == [
        "job start end machine family set-up",
        "A 0 3 1 red",
        "B 3 3 1 white",
        "D 3 4 1 red",
        "C 9 13 1 white 5",
    ]


def test_a_bottleneck_on_a_group_of_machines():
    report = lines(by_hand(LATHES, [5, 0, 0], [1, 0, 1], lower=6))
    assert "bottleneck 1/1, 2/1, 3/1 must work for at least 12 between 0 and 6 on machines Old, New" in report
    assert report[-1] == "1 1 5 11 New red"


def test_a_bottleneck_in_the_job_of_an_open_shop():
    report = lines(by_hand(OPEN, [0, 4, 4], [0, 1, 0], lower=9))
    assert "bottleneck 1/1, 1/2 must work for 9 between 0 and 9, one at a time" in report


def test_contradictory_lags_are_named():
    tasks, lags = Tasks([2, 3, 1], names=("A", "B", "C")), [(0, 2, FS, 1, NEVER), (0, 2, SS, 0, 2)]
    result = bnb.solve(make_problem(tasks, capacity=[1], demand=[[0, 1, 0]], lags=lags))
    assert (result.status, result.cycle) == ("infeasible", ("A", "C"))
    assert json.loads(result.to_json())["cycle"] == ["A", "C"]
    assert "cycle the lags contradict each other: A → C → A" in lines(result)


def test_lags_that_can_be_kept_give_no_cycle():
    result = bnb.solve(LAGGED)
    assert result.cycle is None
    assert "cycle" not in json.loads(result.to_json())


@pytest.mark.parametrize("problem", [BOOTH, LATHES, OPEN])
def test_a_callback_hears_schedules_with_their_machines(problem):
    heard = []
    result = bnb.solve(problem, callback=heard.append)
    assert heard[-1].schedule == result.schedule
    assert all(bnb.verify(problem, found.schedule).objective == found.objective for found in heard)


def test_the_least_capacity_is_in_its_report():
    result = bnb.fewest_machines(bnb.problem([2, 2], demand=[2, 2], capacity=2, deadline=2))
    assert str(result).splitlines()[2].split() == ["capacity", "4"]
