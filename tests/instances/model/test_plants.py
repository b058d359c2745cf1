"""Plants in the model: ends with pauses, the two clocks, what is refused, and each fault that the checker
names."""

import random
from datetime import date, datetime

import attrs
import numpy as np
import pytest

from instances.checker import check
from instances.errors import InputError
from instances.model import editing, features
from instances.model.availability import Availability
from instances.model.clock import Clock
from instances.model.constructor import make_problem
from instances.model.hours import Hours, Shift
from instances.model.limits import NEVER
from instances.model.links import FS
from instances.model.modes import Modes
from instances.model.setups import Setups
from instances.model.tasks import Tasks
from tests.plants import plant

HOUR = 3600
DAYS = tuple(Shift(day, 8 * HOUR, 16 * HOUR) for day in range(5))
NIGHTS = tuple(Shift(day, 22 * HOUR, 30 * HOUR) for day in range(5))
FRIDAY = Clock(origin=datetime(2027, 3, 5), hours=Hours(DAYS))
LUNCH = Availability(closed=[(4, 6)])


def faults(problem, start, machine=None, mode=None):
    return list(check(problem, *(each and np.array(each) for each in (start, machine, mode))).faults)


def on_saw(tasks, calendar=LUNCH, **parts):
    return make_problem(
        tasks,
        job=range(len(tasks)),
        machine=[0] * len(tasks),
        machine_labels=("Saw",),
        machine_calendars=[calendar],
        **parts,
    )


def test_a_task_pauses_while_its_machine_or_its_crew_is_closed():
    crew = {"capacity": [1], "demand": [[0, 1]], "pool_calendars": [Availability(closed=[(7, 9)])]}
    problem = on_saw(Tasks([4, 4]), **crew)
    assert problem.ends(np.array([2, 2]), None).tolist() == [8, 10]
    assert problem.ends(np.array([0, 0]), None).tolist() == [4, 4]
    assert faults(problem, [0, 7]) == ["operation 1 of job 2 starts at 7, while resource 'R1' is closed"]


def test_the_checker_names_each_broken_calendar():
    assert faults(on_saw(Tasks([3])), [5]) == [
        "operation 1 of job 1 starts at 5, while machine Saw is closed"
    ]
    assert faults(on_saw(Tasks([3], unbroken=[True])), [2]) == [
        "operation 1 of job 1 may not pause, but runs from 2 until 7"
    ]
    (fault,) = faults(on_saw(Tasks([3]), Availability(closed=[(4, NEVER)])), [2])
    assert fault.endswith("is not done when its calendar closes for good")
    assert faults(on_saw(Tasks([0])), [5]) == []


def test_a_set_up_needs_open_time():
    problem = on_saw(Tasks([3, 1]), setups=Setups([0, 1], ("a", "b"), [(-1, 0, 1, 2)]))
    assert faults(problem, [0, 7]) == []
    assert "the set-up after operation 1 of job 1 on machine Saw takes 2" in faults(problem, [0, 6])[0]


def test_a_paused_task_keeps_its_crew():
    problem = make_problem(
        Tasks([3, 1]),
        job=[0, 1],
        machine=[0, 1],
        machine_calendars=[LUNCH, Availability()],
        capacity=[1],
        demand=[[1, 1]],
    )
    assert faults(problem, [3, 4]) == ["operation 1 of job 2 starts at 4 and takes resource R1 to 2 of 1"]


def test_modes_and_budgets_are_checked():
    modes = Modes.listed([0, 0, 1], [-1] * 3, [2, 5, 1], [[4, 1, 3]])
    problem = make_problem(Tasks([2, 1]), machine=modes, capacity=[6], resource_names=("cash",), budgets=[0])
    assert problem.kind == "project"
    assert check(problem, np.zeros(2, int), None, np.array([1, 0])) == (5, ())
    assert faults(problem, [0, 0], None, [0, 0]) == ["the tasks take 7 of resource cash in all, which has 6"]
    assert "task 1 has no mode 3" in faults(problem, [0, 0], None, [2, 0])


def test_one_order_of_jobs_is_checked_and_needs_a_flow_shop():
    flow = {"job": [0, 0, 1, 1], "permutation": True}
    problem = make_problem(Tasks([1] * 4), machine=[0, 1, 0, 1], **flow)
    assert faults(problem, [0, 1, 1, 2]) == []
    assert faults(problem, [0, 3, 1, 2]) == [
        "job '1' goes before job '2' on machine 0, but after it on machine 1"
    ]
    with pytest.raises(InputError, match="the routes go round the machines: 0 → 1 → 0"):
        make_problem(Tasks([1] * 4), machine=[0, 1, 1, 0], **flow)


def test_closed_hours_tick_only_once_something_may_happen_in_them():
    tasks = Tasks([10 * HOUR], release=[8 * HOUR], due=[16 * HOUR], clock=FRIDAY)
    usual, at_night = on_saw(tasks, Availability()), on_saw(tasks, Availability(NIGHTS))
    assert (usual.has_calendars, usual.tasks.due[0]) == (False, 8 * HOUR)
    assert (at_night.has_calendars, at_night.tasks.due[0]) == (True, 16 * HOUR)
    start = np.array([22 * HOUR])
    assert at_night.tasks.clock.instant(at_night.ends(start, None)[0]) == datetime(2027, 3, 9)
    assert check(at_night, start) == (8 * HOUR, ())  # Of the plant's hours, only Monday's have passed.


def test_a_wait_counts_working_time_unless_it_is_elapsed():
    shop = {"job": [0, 0], "machine": [0, 0], "machine_calendars": [LUNCH]}
    tasks, wait, start = (
        Tasks([HOUR] * 2, clock=FRIDAY),
        [(0, 1, FS, 8 * HOUR, NEVER)],
        [15 * HOUR, 80 * HOUR],
    )
    assert faults(make_problem(tasks, elapsed_lags=wait, **shop), start) == []
    assert faults(make_problem(tasks, lags=wait, **shop), start)[0].endswith(
        "a wait of 0, where the least is 28800"
    )


def test_holidays_and_changes_of_the_clocks_hold_for_a_machine_with_its_own_hours():
    hours = Hours(DAYS, holidays=(date(2027, 3, 29),), zone="Europe/Berlin")
    clock = Clock(origin=datetime.fromisoformat("2027-03-27T00:00+01:00"), hours=hours)
    problem = on_saw(Tasks([16 * HOUR], clock=clock), Availability((Shift(5, 22 * HOUR, 30 * HOUR), *DAYS)))
    end = problem.tasks.clock.instant(problem.ends(np.array([22 * HOUR]), None)[0])
    assert end.isoformat() == "2027-03-31T09:00:00+02:00"


@pytest.mark.parametrize(
    ("tasks", "calendar", "message"),
    [
        (
            Tasks([1]),
            Availability(closed=[(0, NEVER)]),
            "machine Saw is never open, and operation 1 of job 1 needs it",
        ),
        (Tasks([5]), Availability(closed=[(4, NEVER)]), "takes 5, but machine Saw is open for 4 in all"),
        (
            Tasks([9 * HOUR], clock=FRIDAY, unbroken=[True]),
            Availability(),
            "may not pause, but machine Saw is open for .* at a stretch",
        ),
        (Tasks([1], tail=[1], clock=FRIDAY), LUNCH, "tails under working hours are not supported"),
        (Tasks([1]), Availability(DAYS), "working hours need dates"),
    ],
)
def test_what_can_never_run_is_named(tasks, calendar, message):
    with pytest.raises(InputError, match=message):
        on_saw(tasks, calendar)


def test_a_machine_and_a_crew_that_never_meet_are_named():
    with pytest.raises(InputError, match="machine Saw together with resource 'R1' is never open"):
        on_saw(Tasks([1], clock=FRIDAY), Availability(NIGHTS), capacity=[1], demand=[[1]])


def test_numbered_modes_that_are_only_machines_make_no_plant():
    problem = make_problem(Tasks([2]), job=[0], machine=Modes.listed([0, 0], [1, 0], [3, 2]))
    assert problem.numbers_modes
    assert not problem.features & features.OF_PLANTS


def test_edits_keep_all_of_a_plant():
    for problem in (plant(random.Random(seed)) for seed in range(40)):
        whole, finer = editing.only(problem, np.arange(4)), editing.with_decimals(problem, 1)
        for part in ("modes", "machines", "pools", "links"):
            assert getattr(whole, part) == getattr(problem, part)
        assert attrs.evolve(whole.tasks, names=None) == problem.tasks
        start, mode = np.arange(4) * 3, np.zeros(4, int)
        assert (finer.ends(10 * start, None, mode) == 10 * problem.ends(start, None, mode)).all()
        assert len(check(finer, 10 * start, None, mode).faults) == len(
            check(problem, start, None, mode).faults
        )
