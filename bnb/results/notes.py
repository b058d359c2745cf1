"""What a result assumes, and the user may not have meant."""

from collections.abc import Iterator
from datetime import datetime

import attrs
import numpy as np

from bnb.results.data import ResultData
from bnb.results.lateness import ends_of
from instances.formats.notes import listed
from instances.formats.options import flag
from instances.model.hours import Hours, Shift

DAYTIME = Hours(tuple(Shift(weekday, 6 * 3600, 22 * 3600) for weekday in range(5)))


def notes_on(result: ResultData) -> Iterator[str]:
    if works_at_night(result):
        advice = flag("hours", '"Mon-Fri 08:00-17:00"')
        yield f"the schedule works through nights or weekends; give the working hours with {advice}"
    if result.changes and result.changes.cut_off:
        yield f"what is running and was removed counts as broken off: {listed(result.changes.cut_off)}"


def works_at_night(result: ResultData) -> bool:
    """Only where there are dates and no working hours."""
    clock, start = result.model.tasks.clock, result.outcome.start
    if start is None or clock.hours or not isinstance(clock.origin, datetime):
        return False
    end = ends_of(result.model, start, result.outcome.machine)
    worked = attrs.evolve(clock, hours=DAYTIME).working_ticks(np.stack((start, end)))
    return bool((worked[1] - worked[0] < end - start).any())
