"""Small problems with each of the further constraints, and results made by hand for them."""

from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np

import bnb
from bnb.results.result import Result
from bnb.solver.outcome import Gap, Outcome, Statistics
from instances.checker import check
from instances.model.constructor import make_problem
from instances.model.limits import NEVER
from instances.model.links import FS, SS
from instances.model.modes import Modes
from instances.model.setups import ALL_MACHINES, Setups
from instances.model.tasks import Tasks


def paints(*family):
    """From red to white takes 5, and back 2."""
    return Setups(family, ("red", "white"), [(ALL_MACHINES, 0, 1, 5), (ALL_MACHINES, 1, 0, 2)])


def by_hand(problem, start, machine=None, lower=0, later=(), mode=None):
    """`later` are the lower bounds of the levels after the first."""
    start, machine, mode = (None if each is None else np.array(each) for each in (start, machine, mode))
    assert not check(problem, start, machine, mode).faults
    first, *others = gaps = list(map(Gap, (lower, *later), problem.values(start, machine, mode)))
    status = "optimal" if all(gap.lower == gap.upper for gap in gaps) else "feasible"
    nothing = Statistics((1,), {}, {}, {}, (), ())
    outcome = Outcome(
        status, *first, start, machine, 1, 0.001, "start", False, nothing, later=tuple(others), mode=mode
    )
    return Result(problem, outcome)


BOOTH = make_problem(Tasks([3, 0, 4, 1], names=("A", "B", "C", "D")), setups=paints(0, 1, 1, 0))
LATHES = make_problem(
    Tasks([4, 4, 4]),
    job=[0, 1, 2],
    machine=Modes([0, 0, 1, 1, 2, 2], [0, 1] * 3, [4, 6, 4, 4, 4, 5]),
    machine_labels=("Old", "New"),
    setups=paints(0, 1, 0),
)
OPEN = make_problem(Tasks([4, 5, 1]), job=[0, 0, 1], machine=[0, 1, 0], is_open=True)
LAGGED = make_problem(
    Tasks([2, 3, 1]), capacity=[2], demand=[[1, 1, 2]], lags=[(0, 1, SS, 1, 4), (1, 2, FS, 2, NEVER)]
)


def across_a_change_of_the_clocks(day, hours):
    """Five jobs of an hour in a row, from midnight in Berlin."""
    berlin = ZoneInfo("Europe/Berlin")
    problem = bnb.problem(
        ["1 h"] * 5, release=datetime.fromisoformat(day).replace(tzinfo=berlin), hours=hours
    )
    return by_hand(problem, np.arange(5) * 3600, [0] * 5)


CLOCK_CHANGES = {
    "2027-03-28": ["00:00", "01:00", "03:00", "04:00", "05:00"],
    "2027-10-31": ["00:00", "01:00", "02:00", "02:00", "03:00"],
}
"""When those jobs start."""
