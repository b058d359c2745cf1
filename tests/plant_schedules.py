"""Small plants, with results made by hand."""

from datetime import datetime
from zoneinfo import ZoneInfo

from instances.model.availability import Availability
from instances.model.clock import Clock
from instances.model.constructor import make_problem
from instances.model.hours import Hours, Shift
from instances.model.jobs import Jobs
from instances.model.limits import NEVER
from instances.model.links import FS
from instances.model.modes import Modes
from instances.model.tasks import Tasks
from tests.schedules import by_hand, paints

HOUR = 3600


def works():
    """The frame is cut, with a pause of the saw, and dries on no machine. The gate follows it, and pauses
    with the crew. The post's set-up spans a closed time."""
    problem = make_problem(
        Tasks(
            [6, 3, 4, 2],
            due=[NEVER, NEVER, 15, 20],
            unbroken=[0, 0, 0, 1],
            names=("cut", "dry", "mill", "cut"),
        ),
        job=Jobs(job=[0, 0, 1, 2], step=[0, 1, 0, 0], names=("Frame", "Gate", "Post")),
        machine=Modes.listed(
            [0, 1, 2, 2, 3], [0, -1, 1, 1, 0], [6, 3, 7, 4, 2], [[1, 0, 1, 2, 0], [1, 0, 0, 4, 0]]
        ),
        machine_labels=("Saw", "Mill"),
        machine_calendars=[Availability(closed=[(4, 6), (10, 13)]), Availability(closed=[(10, 12)])],
        setups=paints(0, -1, -1, 1),
        capacity=[2, 9],
        resource_names=("crew", "cash"),
        budgets=[1],
        pool_calendars=[Availability(closed=[(14, 15)]), Availability()],
        arcs=[(1, 2)],
        name="works",
    )
    return by_hand(problem, [0, 8, 12, 16], [0, -1, 1, 0], mode=[0, 0, 1, 0])


def weekend():
    """From a Friday at 8:00, before the clocks change. The oven works every day, and the mill in the plant's
    hours. The part cools for 30 elapsed hours between them, and is due on the Friday at noon."""
    hours = Hours(tuple(Shift(day, 8 * HOUR, 16 * HOUR) for day in range(5)), zone="Europe/Berlin")
    clock = Clock(origin=datetime(2027, 3, 26, 8, tzinfo=ZoneInfo("Europe/Berlin")), hours=hours)
    problem = make_problem(
        Tasks([16 * HOUR, 10 * HOUR], due=[NEVER, 4 * HOUR], clock=clock),
        job=[0, 0],
        machine=[0, 1],
        machine_labels=("Oven", "Mill"),
        machine_calendars=[
            Availability([Shift(day, 6 * HOUR, 22 * HOUR) for day in range(7)]),
            Availability(),
        ],
        elapsed_lags=[(0, 1, FS, 30 * HOUR, NEVER)],
        name="weekend",
    )
    return by_hand(problem, [0, 71 * HOUR], [0, 1])


def site():
    """A project with modes, a crane that is closed for a while, and a budget."""
    problem = make_problem(
        Tasks([2, 3], names=("Dig", "Lift")),
        machine=Modes.listed([0, 0, 1], [-1] * 3, [2, 5, 3], [[2, 1, 1], [8, 1, 2]]),
        capacity=[2, 6],
        resource_names=("crane", "cash"),
        budgets=[1],
        pool_calendars=[Availability(closed=[(1, 3)]), Availability()],
        name="site",
    )
    return by_hand(problem, [0, 3], mode=[1, 0])
