"""What a plant has beyond a shop or a project, as heuristics and searches see it."""

from typing import Any

from instances.compiled.open_time import Calendars
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints

FROM_TASK, FROM_END, TO_TASK, TO_END, WORK = range(5)
"""A *working lag*: from one task's start or end to another's lies at least so much of the plant's working
time. That may be negative."""


class Plant(Struct):
    """Modes are those of the `ModeTable`, where each task has one at least, and each fits its calendar and
    the capacities by itself. Unless it `exists`, all arrays are empty."""

    exists: bool
    calendars: Calendars
    calendar: Ints
    """By mode: that in which its duration counts. It starts and ends in open time."""
    may_pause: Ints
    """By task. It keeps its machine and its pools meanwhile."""
    setup_calendar: Ints
    """By machine: that in which its set-ups count."""
    working: int
    """The plant's own calendar."""
    working_lags: Grid
    """Only where that is ever closed. The timeline has no more than what they imply in elapsed time."""
    demand: Grid
    """By mode, then by the network's pools, which have the least of each task. It is 0 with no duration."""
    spending: Grid
    """By mode, then budget."""
    budget: Ints
    job: Ints
    """By task, if two jobs must go in the same order on all machines. Otherwise it is empty."""

    def __init__(self, **parts: Any) -> None:
        """By the names of its fields."""
        self.calendars, self.working_lags = Calendars.none(), ints(0, WORK + 1)
        self.calendar, self.may_pause, self.setup_calendar, self.budget, self.job = ints(5, 0)
        self.demand, self.spending, self.exists = ints(0, 0), ints(0, 0), bool(parts)
        for field, part in parts.items():
            setattr(self, field, part)


NO_PLANT = Plant()
