import json
import math
from datetime import date, datetime, timedelta, timezone

import numpy as np
import pytest

pytest.importorskip("ortools")

from bench.hunt.__main__ import hunt
from bench.hunt.borders import checker_fault
from bench.hunt.panel import Panel
from bench.hunt.questions import PLANT_KINDS, draw_plant
from bench.hunt.rebuilding import calendars_of, remade, retimed
from bench.hunt.shrinking import shrink
from bench.solvers import plant_enumeration
from bench.solvers.claim import faults_in
from bench.solvers.opening_hours import weekly
from bench.solvers.peers import is_installed, peers
from bench.solvers.plain_plant import PlainPlant
from bench.solvers.question import Question
from instances import checker
from instances.model import features
from instances.model.availability import Availability
from instances.model.clock import Clock
from instances.model.constructor import make_problem
from instances.model.hours import Hours, Shift
from instances.model.limits import NEVER
from instances.model.links import FS
from instances.model.modes import Modes
from instances.model.problems import Placement
from instances.model.setups import ALL_MACHINES, Setups
from instances.model.tasks import Tasks
from instances.model.timetables import Timetables

HOUR = 3600
WEEKDAYS = Hours(tuple(Shift(day, 8 * HOUR, 16 * HOUR) for day in range(5)))
FRIDAY = Clock(origin=datetime(2027, 1, 8, 8), hours=WEEKDAYS)
BREAK = Availability(closed=[(2, 10)])
SOLVED = {
    "a later start holds the operator for less long": (
        make_problem(
            Tasks([3, 9]),
            machine=[0, 1],
            machine_calendars=[BREAK, Availability()],
            capacity=[1],
            demand=[[1, 1]],
        ),
        13,
    ),
    "a set-up needs open time": (
        make_problem(
            Tasks([1]),
            setups=Setups([0], ("a", "b"), [(ALL_MACHINES, 1, 0, 3)], [1]),
            machine_calendars=[BREAK],
        ),
        12,
    ),
    "a task may not pause": (make_problem(Tasks([3], unbroken=[True]), machine_calendars=[BREAK]), 13),
    "the budget pays for one fast mode": (
        make_problem(
            Tasks([1, 2]),
            machine=Modes.listed([0, 0, 1, 1], [0] * 4, [1, 5, 2, 4], [[3, 0, 3, 0]]),
            capacity=[5],
            budgets=[0],
        ),
        5,
    ),
    "paint dries over the weekend": (
        make_problem(Tasks([8 * HOUR, HOUR], clock=FRIDAY), elapsed_lags=[(0, 1, FS, 48 * HOUR, NEVER)]),
        73 * HOUR,
    ),
    "a wait counts working time": (
        make_problem(
            Tasks([8 * HOUR, HOUR], clock=FRIDAY, unbroken=[True, True]), lags=[(0, 1, FS, 9 * HOUR, NEVER)]
        ),
        98 * HOUR,
    ),
    "one order of jobs forbids overtaking": (
        make_problem(
            Tasks([1, 1, 1, 1], release=[0, 5, 1, 0], deadline=[1, NEVER, NEVER, 3]),
            job=[0, 0, 1, 1],
            machine=[0, 1, 0, 1],
            permutation=True,
        ),
        math.inf,
    ),
}


def drawn(count):
    return [draw_plant(PLANT_KINDS[seed % len(PLANT_KINDS)], seed).problem for seed in range(count)]


@pytest.fixture(scope="module")
def plants():
    return drawn(150)


def test_a_short_hunt_among_plants_finds_nothing():
    assert hunt(count=14, seed=1, plants=True) == 0


@pytest.mark.parametrize("solver", ["brute force", "cp-sat-1", "cp-optimizer"])
def test_the_oracles_know_what_each_feature_means(solver):
    if solver == "cp-optimizer" and not is_installed(solver):
        pytest.skip("CP Optimizer is not installed")
    solve = plant_enumeration.solve if solver == "brute force" else peers([solver])[solver]
    for name, (problem, best) in SOLVED.items():
        claim = solve(Question(problem), 30)
        assert (claim.lower, claim.upper) == (best, best), name
        assert not faults_in(Question(problem), {solver: claim}), name


def test_a_night_is_shorter_when_the_clocks_go_forward_and_ends_at_a_holiday():
    nights = tuple(Shift(day, 22 * HOUR, 30 * HOUR) for day in (5, 6))
    hours = Hours(nights, (date(2027, 3, 29),), "Europe/Berlin")
    clock = Clock(origin=datetime(2027, 3, 27, tzinfo=timezone(timedelta(hours=1))), hours=hours)
    assert weekly(nights, clock, 0, 96 * HOUR).within(0, 96 * HOUR) == [
        (22 * HOUR, 29 * HOUR),
        (45 * HOUR, 47 * HOUR),
    ]


def test_drawn_plants_have_every_feature_and_the_oracles_look_further(plants):
    calendars = [each for problem in plants for each in calendars_of(problem)]
    hours = [problem.tasks.clock.hours for problem in plants if problem.tasks.clock.is_elapsed]
    listed = [problem.modes for problem in plants if problem.numbers_modes]
    assert set().union(*(problem.features for problem in plants)) >= features.ANY_PLANT - {features.CEILINGS}
    assert any(NEVER in each.closed for each in calendars) and any(each.shifts for each in calendars)
    assert any(each.zone for each in hours) and any(each.holidays for each in hours)
    assert any(len(problem.links.elapsed_lags) for problem in plants)
    assert any(each.number.max() > 3 for each in listed) and any(each.duration.min() == 0 for each in listed)
    assert all(PlainPlant(problem).horizon > problem.horizon for problem in plants[:40])


def test_a_plant_that_is_built_again_loses_nothing(plants):
    assert all(remade(problem) == retimed(problem, {}) == problem for problem in plants)


def test_shrinking_keeps_just_the_closed_time_that_shows_the_fault(plants):
    def shows_fault(problem):
        return any(len(each.closed) for each in problem.machines.calendars or ())

    rich = max(filter(shows_fault, plants), key=lambda problem: len(problem.features) - len(problem.tasks))
    small = shrink(rich, shows_fault)
    assert len(small.tasks) == 1 and not len(small.pools) and small.tasks.clock.hours is None
    assert [np.ptp(each.closed) for each in small.machines.calendars if each.closed.size] == [1]


def test_a_horizon_that_is_too_short_is_caught(monkeypatch, capsys):
    monkeypatch.setattr(Timetables, "horizon", lambda self, ready, _: ready + int(self.tasks.duration.sum()))
    monkeypatch.setattr(Panel, "shrunk", lambda _, question, culprit, fault: (question, fault))
    assert hunt(count=30, plants=True, kinds=["one-machine"], time_limit=0.05, most_faults=1) == 1
    report = json.loads(capsys.readouterr().out)
    assert report["solver"].startswith("bnb solve") and report["plants"]


def test_a_checker_that_overlooks_closed_time_is_caught(monkeypatch):
    question, schedule = Question(SOLVED["a task may not pause"][0]), Placement(np.array([10]))
    assert checker_fault(question, schedule) is None
    monkeypatch.setattr(checker, "closed_out", lambda *_: ())
    assert checker_fault(question, schedule).startswith("wrongly passes the schedule")
