"""Longest paths under calendars: how soon each task could end if it had its machine and pools to itself.

One pass in the order of the precedences, so a lag that points back is not followed. O(arcs + modes × log
stretches).
"""

from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY
from instances.compiled.open_time import first_fit
from instances.compiled.shop import Shop, modes_of
from instances.compiled.timeline import LATER, LENGTH, Timeline, arcs_from
from instances.compiled.vector import Ints


@jit
def raise_heads_by_calendars(timeline: Timeline, shop: Shop, head: Ints) -> bool:
    """`head` goes by point. False if some task fits nowhere."""
    plant, modes = shop.plant, shop.modes
    for task in shop.order:
        soonest_start = soonest_end = INFINITY
        for mode in modes_of(modes, task):
            start, end = first_fit(
                plant.calendars,
                plant.calendar[mode],
                head[task],
                modes.duration[mode],
                plant.may_pause[task] > 0,
            )
            soonest_start, soonest_end = min(soonest_start, start), min(soonest_end, end)
        if soonest_end == INFINITY:
            return False
        last = timeline.end[task]
        head[task], head[last] = soonest_start, max(head[last], soonest_end - timeline.duration[task])
        for point in (task, last):
            for arc in arcs_from(timeline, point):
                later = timeline.arcs[arc, LATER]
                head[later] = max(head[later], head[point] + timeline.arcs[arc, LENGTH])
    return True
