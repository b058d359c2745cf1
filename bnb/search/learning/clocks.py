"""The points of a formula that count the open time of a calendar.

On such a clock a machine's tasks and set-ups have fixed lengths, and so have the plant's waits. The rules for
machines, arcs and sums work there unchanged, and `rules.calendar_rules` keeps the clocks in step.
"""

import numpy as np

from instances.compiled.open_time import ALWAYS_OPEN
from instances.compiled.shop import Shop
from instances.compiled.timeline import Timeline
from instances.compiled.vector import Grid, Ints, ints


class Clocks:
    """Each task that is asked for gets a start and an end on a clock, whichever mode it takes. They are one
    point if all its modes take the same time there."""

    def __init__(self, timeline: Timeline, shop: Shop) -> None:
        self.elapsed, self.modes, self.plant = timeline, shop.modes, shop.plant
        self.known: dict[int, Grid] = {}
        self.lengths: list[int] = []
        self.readings = [ints(0, 4)]

    @property
    def timeline(self) -> Timeline:
        """With all the points so far."""
        return self.elapsed.with_points(np.array(self.lengths, np.int64)) if self.lengths else self.elapsed

    def points(self, tasks: Ints, calendar: int) -> Grid:
        """Two rows: the starts of these tasks, and their ends."""
        if calendar == ALWAYS_OPEN:
            return np.stack((tasks, self.elapsed.end[tasks]))
        known = self.known.setdefault(calendar, ints(2, len(self.elapsed.end)))
        new, modes = np.unique(tasks[known[0, tasks] == 0]), self.modes
        is_alike = (self.plant.calendar == calendar) & (modes.duration == self.elapsed.duration[modes.task])
        is_rigid = np.logical_and.reduceat(is_alike, modes.first[:-1])[new]
        first = len(self.elapsed) + len(self.lengths)
        known[:, new] = first + np.arange(len(new))
        known[1, new[~is_rigid]] = first + len(new) + np.arange(np.count_nonzero(~is_rigid))
        self.lengths += [
            *(self.elapsed.duration[new] * is_rigid).tolist(),
            *[0] * np.count_nonzero(~is_rigid),
        ]
        for is_end, elapsed in enumerate((new, self.elapsed.end[new])):
            self.readings.append(
                np.column_stack((elapsed, known[is_end, new], np.tile([calendar, is_end], (len(new), 1))))
            )
        return known[:, tasks]

    def working_ends(self, tasks: Ints) -> Ints:
        """By task, the point with which it ends: for these tasks, on the plant's clock."""
        end = self.elapsed.end.copy()
        end[tasks] = self.points(tasks, self.plant.working)[1]
        return end

    def with_working_lags(self) -> Timeline:
        """The timeline, with the plant's working lags as arcs between points on its clock."""
        if not len(self.plant.working_lags):
            return self.timeline
        first, from_end, second, to_end, work = self.plant.working_lags.T
        row, calendar = np.arange(len(work)), self.plant.working
        earlier = self.points(first, calendar)[from_end, row]
        later = self.points(second, calendar)[to_end, row]
        timeline = self.timeline
        work = work + from_end * timeline.duration[earlier] - to_end * timeline.duration[later]
        return timeline.with_arcs(np.column_stack((earlier, later, work)))
