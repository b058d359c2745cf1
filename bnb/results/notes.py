"""What a result assumes, and the user may not have meant."""

from collections.abc import Iterator
from datetime import datetime

import attrs
import numpy as np

from bnb.results.changes import notes_on_replan
from bnb.results.plan import Plan
from bnb.results.result import Result
from instances.formats.options import flag
from instances.model.hours import Hours, Shift

DAYTIME = Hours(tuple(Shift(weekday, 6 * 3600, 22 * 3600) for weekday in range(5)))


def notes_on(result: Result) -> Iterator[str]:
    """What a result assumes, and the user may not have meant."""
    if (plan := result.plan) and works_at_night(plan):
        advice = flag("hours", '"Mon-Fri 08:00-17:00"')
        yield f"the schedule works through nights or weekends; give the working hours with {advice}"
    if result.changes:
        yield from notes_on_replan(result.given, result.changes)


def works_at_night(plan: Plan) -> bool:
    """Only where there are dates and no working hours."""
    if plan.clock.hours or not isinstance(plan.clock.origin, datetime):
        return False
    worked = attrs.evolve(plan.clock, hours=DAYTIME).working_ticks(np.stack((plan.start, plan.end)))
    return bool((worked[1] - worked[0] < plan.end - plan.start).any())
