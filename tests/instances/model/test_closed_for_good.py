import numpy as np
import pytest

from instances.checker import check
from instances.errors import InputError
from instances.model.availability import Availability
from instances.model.constructor import make_problem
from instances.model.limits import NEVER
from instances.model.tasks import Tasks


@pytest.mark.parametrize("since", [0, -1, -50])
def test_a_machine_that_closed_for_good_before_time_0_is_never_open(since):
    with pytest.raises(InputError, match="machine 1 is never open, and job 1 needs it"):
        make_problem(Tasks([2]), machine_calendars=[Availability(closed=[(since, NEVER)])])


def test_a_start_before_time_0_is_only_too_early():
    problem = make_problem(Tasks([2]), machine_calendars=[Availability(closed=[(4, 6)])])
    assert check(problem, np.array([-5])).faults == ("job 1 starts at -5, before its release at 0",)
