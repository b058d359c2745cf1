"""What a result assumes, and the user may not have meant."""

from collections.abc import Iterator
from datetime import datetime

import attrs
import numpy as np

from bnb.results.changes import Changes
from bnb.results.data import ResultData
from bnb.results.lateness import ends_of
from instances.formats.notes import listed
from instances.formats.options import flag
from instances.model.hours import Hours, Shift
from instances.model.problems import Problem

DAYTIME = Hours(tuple(Shift(weekday, 6 * 3600, 22 * 3600) for weekday in range(5)))


def notes_on(result: ResultData) -> Iterator[str]:
    if works_at_night(result):
        advice = flag("hours", '"Mon-Fri 08:00-17:00"')
        yield f"the schedule works through nights or weekends; give the working hours with {advice}"
    if changes := result.changes:
        yield from notes_on_replan(result.given, changes)


def notes_on_replan(problem: Problem, changes: Changes) -> Iterator[str]:
    if changes.cut_off:
        yield f"what is running and was removed counts as broken off: {listed(changes.cut_off)}"
    if changes.last_gone:
        yield (
            f"no set-up follows what was removed: {listed(changes.last_gone)};"
            " keep each machine's latest job in the file"
        )
    if changes.removed and (problem.job_names if problem.is_shop else problem.tasks.names) is None:
        yield "the jobs have no names, so they match the old plan by position, and the last count as removed"


def works_at_night(result: ResultData) -> bool:
    """Only where there are dates and no working hours."""
    clock, start = result.model.tasks.clock, result.outcome.start
    if start is None or clock.hours or not isinstance(clock.origin, datetime):
        return False
    end = ends_of(result.model, start, result.outcome.machine)
    worked = attrs.evolve(clock, hours=DAYTIME).working_ticks(np.stack((start, end)))
    return bool((worked[1] - worked[0] < end - start).any())
