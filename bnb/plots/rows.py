"""A row for each job: its head, its time on the resource, and its tail or due date."""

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
    solid,
)
from bnb.plots.scale import time_scale
from instances.compiled.vector import Ints
from instances.model.limits import NEVER
from instances.model.links import ends_at_finish, starts_at_finish
from instances.model.problems import Problem

RARE = 80
"""Fewer than one job in so many are hard to see."""
FAR = 1
"""A date that lies further from the schedule than so many times its length is marked at its edge."""


def mark_makespan(axes: Axes, problem: Problem, value: int | None) -> None:
    """With due dates the value is no point in time."""
    if problem.tasks.due is None:
        axes.axvline(float(time_scale(problem)(value)), color=INK, lw=0.8, linestyle="--", label="makespan")


class JobRows:
    """Draws the heads and tails at once. The caller adds the bars, in colours of its own."""

    def __init__(
        self, axes: Axes, problem: Problem, shown: Ints, start: NDArray[Any], end: NDArray[Any]
    ) -> None:
        """`start` and `end` are those of the tasks in `shown`, which get their rows in order of start."""
        self.axes, self.problem, self.at = axes, problem, time_scale(problem)
        order = np.lexsort((end, start))
        self.row = order.argsort()
        self._draw_limits(shown, end)
        noun = "task" if problem.kind == "project" else "job"
        noun += "s in order of start" * (len(shown) > MOST_LABELS)
        name_rows(axes, len(shown), lambda row: problem.tasks.name(int(shown[order[row]])), noun)
        self.at.mark(axes.xaxis)

    def add(self, jobs: Ints, start: Any, end: Any, colour: Any, label: str) -> None:
        """A bar for each entry of `jobs`, which are positions in `shown`."""
        style = solid(colour, len(self.row))
        bars(self.axes, *self.at.spans(start, end), self.row[jobs], 0.7, label=label, zorder=3, **style)
        instant = np.asarray(start == end)
        marks(
            self.axes,
            self.at(np.asarray(start)[instant]),
            self.row[jobs][instant],
            len(self.row),
            marker="D",
            color=colour if isinstance(colour, str) else INK,
        )

    def highlight(self, jobs: Ints, start: Ints, end: Ints, colour: str, label: str) -> None:
        """Like `add`, but a few jobs among very many also get rings, or they could not be found."""
        self.add(jobs, start, end, colour, label)
        if 0 < len(jobs) * RARE < len(self.row):
            self.axes.plot(
                self.at.starts(start), self.row[jobs], "o", color=colour, fillstyle="none", zorder=5
            )

    def add_setups(self, start: Ints, setup: Ints) -> None:
        """Each set-up, just before the job that needs it. Both arrays go by position in `shown`."""
        jobs = np.flatnonzero(setup)
        begin, end = self.at.spans(start[jobs] - setup[jobs], start[jobs])
        setup_bars(self.axes, begin, end, self.row[jobs], len(self.row))

    def add_binding_lags(self, start: Ints, end: Ints) -> None:
        """A line for each lag that is at its least or its most. All tasks must be shown, and be few."""
        if len(self.row) > MOST_LABELS:
            return
        first, second, link_type, least, most = self.problem.links.lags.T
        since = np.where(starts_at_finish(link_type), end[first], start[first])
        until = np.where(ends_at_finish(link_type), end[second], start[second])
        for lag in np.flatnonzero((until - since == least) | (until - since == most)).tolist():
            times, rows = self.at([since[lag], until[lag]]), self.row[[first[lag], second[lag]]]
            self.axes.plot(times, rows, ".-", color=GREEN, lw=0.7, ms=3, zorder=4, label="binding lag")

    def _draw_limits(self, shown: Ints, end: NDArray[Any]) -> None:
        tasks = self.problem.tasks
        self._line(np.zeros_like(shown), tasks.release[shown], PALE, "head")
        if tasks.due is None:
            self._line(end, end + tasks.tail[shown], SKY + "90", "tail")
        mark_limits(self.axes, self.problem, shown, self.row, int(end.max()))

    def _line(self, begin: NDArray[Any], end: NDArray[Any], colour: str, label: str) -> None:
        seen, height = np.asarray(begin < end, bool), 0.25 if len(self.row) <= MOST_LABELS else 1
        left, right = self.at.spans(begin[seen], end[seen])
        bars(self.axes, left, right, self.row[seen], height, facecolor=colour, linewidth=0, label=label)


def mark_limits(axes: Axes, problem: Problem, shown: Ints, row: Ints, last: int) -> None:
    """The due dates and deadlines of these tasks, in their rows. `last` is when the schedule ends."""
    tasks, reach, at = problem.tasks, FAR * max(1, last), time_scale(problem)
    for limits, marker, colour, label in (
        (tasks.due, "v", INK, "due date"),
        (tasks.deadline, "<", PURPLE, "deadline"),
    ):
        if limits is not None:
            has_one = limits[shown] != NEVER
            times, rows = limits[shown][has_one], row[has_one]
            is_near, look = (-reach <= times) & (times <= last + reach), {"marker": marker, "color": colour}
            marks(axes, at(times[is_near]), rows[is_near], row.max() + 1, label=label, **look)
            edges = np.where(times[~is_near] < 0, at.starts(0), at(last))
            marks(
                axes,
                edges,
                rows[~is_near],
                row.max() + 1,
                label=f"{label} off the chart",
                fillstyle="none",
                **look,
            )


def marks(axes: Axes, times: NDArray[Any], rows: Ints, count: int, **style: Any) -> None:
    """Among `count` rows."""
    if len(times):
        size = 4 if count <= MOST_LABELS else 1
        axes.plot(times, rows, ls="", markersize=size, zorder=4, rasterized=len(times) > MOST_SHAPES, **style)
