"""A row for each job: its head, its time on the resource, and its tail or due date."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from bnb.plots.canvas import (
    GREEN,
    INK,
    MOST_LABELS,
    MOST_SHAPES,
    PALE,
    PURPLE,
    SKY,
    bars,
    name_rows,
    setup_bars,
)
from bnb.plots.scale import mark_axis, time_scale
from bnb.results.measures import Measure
from instances.compiled.vector import Ints
from instances.model.limits import NEVER
from instances.model.links import ends_at_finish, starts_at_finish
from instances.model.problems import Problem

RARE = 80
"""Fewer than one job in so many are hard to see."""


def mark_value(axes: Axes, measure: Measure, value: int | None) -> None:
    """A line at the schedule's value, if that is a point in time."""
    if measure.is_moment:
        axes.axvline(float(time_scale(measure.clock)(value)), color=INK, lw=0.8, ls="--", label=measure.name)


class JobRows:
    """Draws the heads and tails at once. The caller adds the bars, in colours of its own."""

    def __init__(
        self, axes: Axes, problem: Problem, shown: Ints, start: Ints, end: Ints, suffixes: Sequence[str] = ()
    ) -> None:
        """`start`, `end` and any `suffixes` of names are those of the tasks in `shown`, which get their rows
        in order of start."""
        self.axes, self.problem, self.at = axes, problem, time_scale(problem.tasks.clock)
        order = np.lexsort((end, start))
        self.row = order.argsort()
        self._line(np.zeros_like(shown), problem.tasks.release[shown], PALE, "head")
        self._line(end, end + problem.tasks.stated_tail[shown], SKY + "90", "tail")
        mark_limits(axes, problem, shown, self.row, int(end.max()))
        noun = "task" if problem.is_project else "job"
        noun += "s in order of start" * (len(shown) > MOST_LABELS)

        def name(row: int) -> str:
            return problem.tasks.name(int(shown[order[row]])) + (suffixes[order[row]] if suffixes else "")

        name_rows(axes, len(shown), name, noun)
        mark_axis(axes.xaxis, self.at)

    def add(self, jobs: Ints, start: Ints, end: Ints, colour: Any, label: str) -> None:
        """A bar for each entry of `jobs`, which are positions in `shown`."""
        if len(self.row) <= MOST_LABELS:  # White seams part neighbouring bars.
            style = {"facecolor": colour, "edgecolor": "white", "linewidth": 0.4}
        else:  # An outline keeps the smallest visible.
            style = {"facecolor": colour, "edgecolor": colour, "linewidth": 0.6}
        bars(self.axes, *self.at.spans(start, end), self.row[jobs], 0.7, label=label, zorder=3, **style)
        is_instant, look = start == end, {"marker": "D", "color": colour if isinstance(colour, str) else INK}
        marks(self.axes, self.at(start[is_instant]), self.row[jobs][is_instant], len(self.row), **look)

    def highlight(self, jobs: Ints, start: Ints, end: Ints, colour: str, label: str) -> None:
        """Like `add`, but a few jobs among very many also get rings, or they could not be found."""
        self.add(jobs, start, end, colour, label)
        if 0 < len(jobs) * RARE < len(self.row):
            left = self.at(start, is_start=True)
            self.axes.plot(left, self.row[jobs], "o", color=colour, fillstyle="none", zorder=5)

    def add_setups(self, jobs: Ints, begin: Ints, end: Ints) -> None:
        """A set-up for each entry of `jobs`, which are positions in `shown`."""
        setup_bars(self.axes, *self.at.spans(begin, end), self.row[jobs], len(self.row))

    def add_binding_lags(self, start: Ints, end: Ints) -> None:
        """A line for each lag that is at its least or its most. All tasks must be shown, and be few."""
        if len(self.row) > MOST_LABELS:
            return
        links, worked = self.problem.links, self.problem.tasks.clock.working_time
        first, second, link_type, least, most = links.all_lags.T
        since = np.where(starts_at_finish(link_type), end[first], start[first])
        until = np.where(ends_at_finish(link_type), end[second], start[second])
        length = np.where(
            np.arange(len(first)) < len(links.lags), worked(until) - worked(since), until - since
        )
        for lag in np.flatnonzero((length == least) | (length == most)).tolist():
            times, rows = self.at([since[lag], until[lag]]), self.row[[first[lag], second[lag]]]
            self.axes.plot(times, rows, ".-", color=GREEN, lw=0.7, ms=3, zorder=4, label="binding lag")

    def _line(self, begin: Ints, end: Ints, colour: str, label: str) -> None:
        seen, height = begin < end, 0.25 if len(self.row) <= MOST_LABELS else 1
        left, right = self.at.spans(begin[seen], end[seen])
        bars(self.axes, left, right, self.row[seen], height, facecolor=colour, linewidth=0, label=label)


def mark_limits(axes: Axes, problem: Problem, shown: Ints, row: Ints, last: int) -> None:
    """The due dates and deadlines of these tasks, in their rows. `last` is when the schedule ends. A date
    that lies further from the schedule than that is marked at its edge."""
    tasks, at = problem.tasks, time_scale(problem.tasks.clock)
    count, reach = row.max() + 1, max(1, last)
    for limits, marker, colour, label in (
        (tasks.due, "v", INK, "due date"),
        (tasks.deadline, "<", PURPLE, "deadline"),
    ):
        if limits is not None:
            has_one = limits[shown] != NEVER
            times, rows = limits[shown][has_one], row[has_one]
            is_near, look = (-reach <= times) & (times <= last + reach), {"marker": marker, "color": colour}
            marks(axes, at(times[is_near]), rows[is_near], count, label=label, **look)
            edges = np.where(times[~is_near] < 0, at(0, is_start=True), at(last))
            look |= {"label": f"{label} off the chart", "fillstyle": "none"}
            marks(axes, edges, rows[~is_near], count, **look)


def marks(axes: Axes, times: NDArray[Any], rows: Ints, count: int, **style: Any) -> None:
    """A marker at each of these times, in its row. They are small where the `count` of rows is large."""
    if len(times):
        size = 4 if count <= MOST_LABELS else 1
        axes.plot(times, rows, ls="", markersize=size, zorder=4, rasterized=len(times) > MOST_SHAPES, **style)
