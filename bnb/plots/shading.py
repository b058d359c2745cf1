"""Closed time in a chart: shaded where a resource is closed, and faded where a bar pauses."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from bnb.plots.canvas import GREY, bars, boxes
from bnb.plots.scale import time_scale
from bnb.results.charts import closed_times, pauses
from bnb.results.plan import Plan
from instances.compiled.vector import Ints
from instances.model.timetables import ALWAYS

CLOSED: dict[str, Any] = {"facecolor": GREY, "alpha": 0.25, "linewidth": 0, "zorder": 3.5, "label": "closed"}


def shade_closed(axes: Axes, plan: Plan, timetables: Sequence[int]) -> None:
    """The panel has a row for each timetable, or a lone one holds for all of it. The limits must be set."""
    at, last, limits = time_scale(plan.clock), int(plan.end.max()), axes.get_xlim()
    left, right = np.clip(at.breaks(0, last), *limits)
    shade_panel(axes, left, right)
    for number in sorted(set(timetables) - {ALWAYS}):
        closed = closed_times(plan.problem, number, at.elapsed_at(limits[1]))
        left, right = np.clip(at(closed.T), *limits)
        left, right = left[left < right], right[left < right]
        if len(timetables) == 1:
            shade_panel(axes, left, right)
        else:
            rows = np.flatnonzero(np.equal(timetables, number))
            row = rows.repeat(len(left))
            boxes(axes, np.tile(left, len(rows)), np.tile(right, len(rows)), row - 0.5, row + 0.5, **CLOSED)
    axes.set_xlim(limits)


def shade_panel(axes: Axes, left: Any, right: Any) -> None:
    if len(left):
        breaks = list(zip(left, right - left, strict=True))
        axes.broken_barh(breaks, (0, 1), transform=axes.get_xaxis_transform(), **CLOSED)


def fade_pauses(axes: Axes, plan: Plan, row: Ints, height: float) -> None:
    """`row` is that of each task."""
    task, *times = pauses(plan).T
    left, right = time_scale(plan.clock)(times)
    look: dict[str, Any] = {"facecolor": "white", "alpha": 0.8, "edgecolor": GREY, "linewidth": 0.2}
    bars(axes, left, right, row[task], height, zorder=3.2, label="paused", **look)
