from datetime import datetime, timedelta, timezone

import numpy as np
import pytest

from bnb.solver.settings import Settings
from bnb.solver.solve import solve_problem
from instances.checker import check
from instances.errors import InputError
from instances.model.availability import Availability
from instances.model.clock import Clock
from instances.model.constructor import make_problem
from instances.model.hours import Hours, Shift
from instances.model.limits import NEVER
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
