"""What a result assumes, and the user may not have meant."""

from collections.abc import Iterator

from bnb.results.changes import notes_on_replan
from bnb.results.result import Result
from instances.formats.options import flag


def notes_on(result: Result) -> Iterator[str]:
    """What a result assumes, and the user may not have meant."""
    if (plan := result.plan) and plan.works_at_night():
        advice = flag("hours", '"Mon-Fri 08:00-17:00"')
        yield f"the schedule works through nights or weekends; give the working hours with {advice}"
    if result.changes:
        yield from notes_on_replan(result.given, result.changes)
