"""Longest paths under calendars: how soon each task could end if it had its machine and pools to itself, and
in the mirror how late it could start.

One pass in the order of the precedences, so a lag that points back is not followed. O(arcs + modes × log
stretches).
"""

import numpy as np

from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY
from instances.compiled.open_time import ALWAYS_OPEN, Calendars, first_fit
from instances.compiled.shop import ModeTable, Shop, modes_of
from instances.compiled.structs import Struct
from instances.compiled.timeline import LATER, LENGTH, Timeline, arcs_from
from instances.compiled.vector import Ints


class CalendarPaths(Struct):
    timeline: Timeline
    modes: ModeTable
    calendars: Calendars
    calendar: Ints
    """By mode."""
    may_pause: Ints
    order: Ints
    first: Ints
    """This and the next give each task's points, in the direction of the pass."""
    last: Ints
    since: int
    """The calendars are known from this time on. A task whose head is earlier is passed over."""

    def __init__(self, timeline: Timeline, shop: Shop, back_from: int | None = None) -> None:
        """`back_from` a horizon, the pass goes through the mirror. There a head is a latest end, negated."""
        plant, self.timeline, self.modes, self.since = shop.plant, timeline, shop.modes, 0
        self.calendars, self.order = plant.calendars, shop.order
        self.calendar = plant.calendar if plant.exists else np.full_like(shop.modes.task, ALWAYS_OPEN)
        self.may_pause = plant.may_pause if plant.exists else np.zeros_like(shop.order)
        self.first, self.last = np.arange(len(shop.order)), timeline.end
        if back_from is not None:
            self.timeline, self.order, self.since = timeline.mirror(), self.order[::-1].copy(), 1 - back_from
            self.calendars, self.first, self.last = self.calendars.with_mirrors(), self.last, self.first
            self.calendar = (len(self.calendars) - 1 - self.calendar) * (self.calendar != ALWAYS_OPEN)


@jit
def raise_heads_by_calendars(paths: CalendarPaths, head: Ints) -> bool:
    """`head` goes by point. False if some task fits nowhere."""
    timeline, modes = paths.timeline, paths.modes
    for task in paths.order:
        first, last = paths.first[task], paths.last[task]
        if head[first] < paths.since:
            continue
        soonest_start = soonest_end = INFINITY
        for mode in modes_of(modes, task):
            start, end = first_fit(
                paths.calendars,
                paths.calendar[mode],
                head[first],
                modes.duration[mode],
                paths.may_pause[task] > 0,
            )
            soonest_start, soonest_end = min(soonest_start, start), min(soonest_end, end)
        if soonest_end == INFINITY:
            return False
        head[first], head[last] = soonest_start, max(head[last], soonest_end - timeline.duration[task])
        for point in (first, last):
            for arc in arcs_from(timeline, point):
                later = timeline.arcs[arc, LATER]
                head[later] = max(head[later], head[point] + timeline.arcs[arc, LENGTH])
    return True
