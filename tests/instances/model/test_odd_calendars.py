from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import pytest

from bnb.solver import lowered_plants
from bnb.solver.lowered_sums import LoweredSums
from bnb.solver.settings import Settings
from bnb.solver.solve import solve_problem
from instances.checker import check
from instances.errors import InputError
from instances.model.availability import Availability
from instances.model.clock import Clock
from instances.model.constructor import make_problem
from instances.model.hours import ROUND_THE_CLOCK, Hours, Shift
from instances.model.limits import NEVER
from instances.model.links import FS
from instances.model.setups import Setups
from instances.model.tasks import Tasks

HOUR = 3600


@pytest.mark.parametrize("since", [0, -1, -50])
def test_a_machine_that_closed_for_good_before_time_0_is_never_open(since):
    with pytest.raises(InputError, match="machine 1 is never open, and job 1 needs it"):
        make_problem(Tasks([2]), machine_calendars=[Availability(closed=[(since, NEVER)])])


def test_a_start_before_time_0_is_only_too_early():
    problem = make_problem(Tasks([2]), machine_calendars=[Availability(closed=[(4, 6)])])
    assert check(problem, np.array([-5])).faults == ("job 1 starts at -5, before its release at 0",)


def on_the_longest_night(hours):
    """These tasks may not pause. The night shift has eight hours, but nine when the clocks go back."""
    nights = Hours(tuple(Shift(day, 22 * HOUR, 30 * HOUR) for day in range(7)), zone="Europe/Berlin")
    clock = Clock(origin=datetime(2027, 10, 30, 22, tzinfo=timezone(timedelta(hours=2))), hours=nights)
    return make_problem(Tasks(np.array(hours) * HOUR, clock=clock, unbroken=[True] * len(hours)))


@pytest.mark.parametrize("count", [1, 3])
def test_a_task_that_may_not_pause_can_use_the_night_when_the_clocks_go_back(count):
    outcome = solve_problem(on_the_longest_night([9] * count), Settings(threads=1))
    assert (outcome.status, outcome.upper) == ("optimal", ((count - 1) * 52 * 7 * 24 + 9) * HOUR)


def test_a_task_that_is_longer_still_is_refused():
    with pytest.raises(InputError, match="open for 32400 s at a stretch"):
        on_the_longest_night([10])


WEEKDAYS = Hours(tuple(Shift(day, 8 * HOUR, 16 * HOUR) for day in range(5)))
MONDAY = datetime(2027, 3, 1, 8)


def seconds_until(*date):
    return (datetime(*date) - MONDAY) // timedelta(seconds=1)


def with_a_breakdown(until, hours=WEEKDAYS, due=None, **details):
    """The first of two machines stops at noon. It can do the job of 3 hours, which leaves 20 to the other."""
    tasks = Tasks(np.array([3, 5, 7, 2, 6]) * HOUR, due=due, clock=Clock(origin=MONDAY, hours=hours))
    calendars = [Availability(closed=[(4 * HOUR, until)]), Availability()]
    return make_problem(tasks, machines=2, machine_calendars=calendars, **details)


@pytest.mark.parametrize(("hours", "makespan"), [(WEEKDAYS, 52), (None, 20)])
@pytest.mark.parametrize("until", [(9999, 1, 1), (9999, 12, 31, 23, 59, 59)])
def test_a_closed_time_that_ends_in_the_year_9999_is_for_good(until, hours, makespan):
    problem = with_a_breakdown(seconds_until(*until), hours)
    outcome = solve_problem(problem, Settings(threads=1))
    assert problem.horizon == with_a_breakdown(NEVER, hours).horizon
    assert (outcome.status, outcome.upper) == ("optimal", makespan * HOUR)


@pytest.mark.parametrize(("minimize", "hours"), [("makespan", 52), ("completion", 3 + 2 + 7 + 13 + 20)])
def test_calendars_that_are_cut_short_prove_a_value_that_no_later_schedule_beats(
    monkeypatch, minimize, hours
):
    monkeypatch.setattr(lowered_plants, "MOST_STRETCHES", 100)
    problem = with_a_breakdown(seconds_until(2099, 1, 1), minimize=minimize)
    outcome = solve_problem(problem, Settings(threads=1, work_limit=10**8))
    assert not LoweredSums(problem).is_whole
    assert (outcome.status, outcome.upper) == ("optimal", hours * HOUR)


def test_calendars_that_are_cut_short_prove_nothing_if_a_job_may_end_later_for_free(monkeypatch):
    monkeypatch.setattr(lowered_plants, "MOST_STRETCHES", 100)
    due = [0] * 4 + [seconds_until(2100, 1, 1)]
    assert not LoweredSums(
        with_a_breakdown(seconds_until(2099, 1, 1), due=due, minimize="tardiness")
    ).reaches(1)


def test_a_ceiling_on_lateness_may_reach_beyond_the_calendar():
    mondays = Hours(WEEKDAYS.shifts[:1])
    due = [0] * 4 + [seconds_until(9999, 12, 31)]
    problem = with_a_breakdown(NEVER, mondays, due, minimize="max-lateness,completion", ceilings=(14 * HOUR,))
    outcome = solve_problem(problem, Settings(threads=1))
    assert (outcome.status, outcome.upper) == ("optimal", (3 + 2 + 7 + 14 + 20) * HOUR)


def test_jobs_whose_waits_fit_only_when_the_clocks_go_forward_take_a_year_each():
    """The second machine opens eight hours after the first has closed, but seven in that night."""
    clock = Clock(origin=MONDAY.replace(tzinfo=UTC), hours=Hours(ROUND_THE_CLOCK, zone="Europe/Berlin"))
    problem = make_problem(
        Tasks([HOUR] * 6, clock=clock),
        job=[0, 0, 1, 1, 2, 2],
        machine=[0, 1] * 3,
        max_wait=[NEVER, 7 * HOUR] * 3,
        machine_calendars=[
            Availability([Shift(5, 21 * HOUR, 22 * HOUR)]),
            Availability([Shift(6, 6 * HOUR, 7 * HOUR)]),
        ],
    )
    outcome = solve_problem(problem, Settings(threads=1))
    assert (outcome.status, outcome.upper) == ("optimal", seconds_until(2029, 3, 25, 5))


def test_a_set_up_that_outlasts_a_greatest_lag_is_refuted_without_creeping():
    """Only the third task could shorten the set-up between the others, and it must be done before both."""
    problem = make_problem(
        Tasks([2, 2, 1], release=[1, 1, 0], deadline=[NEVER, NEVER, 1]),
        setups=Setups([0, 1, 2], tuple("abc"), [(-1, 0, 1, 6)]),
        lags=[(0, 1, FS, 0, 5)],
        machine_calendars=[Availability(closed=[(10**9, 10**9 + 1)])],
    )
    assert solve_problem(problem, Settings(threads=1, work_limit=10**7)).status == "infeasible"
