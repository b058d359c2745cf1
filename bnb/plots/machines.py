"""A row for each machine, with a named bar for each task."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array

from bnb.plots.canvas import (
    INK,
    LONGEST_NAME,
    MOST_LABELS,
    PLAIN,
    RED,
    SMALL,
    WIDTH,
    bars,
    height_for,
    job_colours,
    name_rows,
    setup_bars,
)
from bnb.plots.scale import time_scale
from bnb.results.abbreviations import shorter_names
from bnb.results.colours import PALETTE, colour_numbers
from bnb.results.lateness import ends_of, job_names, jobs_of, task_lateness
from bnb.results.result import Result
from bnb.results.setups import setups_before
from bnb.results.text import printable
from instances.compiled.vector import Ints
from instances.model.problems import Problem

WIDEST, TALLEST = 20.0, 12.0
BAR_WIDTH, ROOMY_ROW, BAR_SHARE = 0.45, 0.75, 0.7
"""In inches, the chart grows to give each task of the busiest machine the first, and each row the second. A
bar takes the third of its row."""
LETTER, LINE = 0.062, 0.1
"""The width of a letter in a bar, and the height of a line, in inches."""
MOST_NAMED = 2000
NAME_LOOK: dict[str, Any] = PLAIN | {
    "ha": "center",
    "va": "center",
    "fontsize": SMALL - 1,
    "color": INK,
    "zorder": 5,
}


def order_colours(problem: Problem, start: Ints) -> Any:
    return to_rgba_array(list(PALETTE))[colour_numbers(jobs_of(problem), start)]


class MachineRows:
    def __init__(self, result: Result, start: Ints, machine: Ints) -> None:
        self.problem, self.start, self.machine = result.model, start, machine
        self.count = result.model.machines.count if result.model.is_shop else int(machine.max()) + 1
        self.left, self.right = time_scale(self.problem).spans(start, ends_of(self.problem, start, machine))
        self.has_names = self.count <= MOST_LABELS and len(start) <= MOST_NAMED
        self.names = (
            list(map(printable, job_names(self.problem, jobs_of(self.problem).argsort())))
            if self.has_names
            else []
        )
        needs_room = max(map(len, self.names), default=0) > 3 and np.bincount(machine).max() > 8
        self.width = (
            float(np.clip(BAR_WIDTH * np.bincount(machine).max(), WIDTH, WIDEST)) if needs_room else WIDTH
        )
        self.height = max(1.3 * height_for(self.count), min(TALLEST, ROOMY_ROW * self.count) * needs_room)

    def draw(self, axes: Axes, is_critical: Any) -> None:
        """A line runs under the bottleneck. It is red unless there are due dates, when red means late."""
        problem, start, machine, left, right = self.problem, self.start, self.machine, self.left, self.right
        has_due_dates, setups = problem.tasks.due is not None, problem.machines.setups
        by_family = setups and not (problem.is_shop or has_due_dates)
        colours = job_colours(setups.family) if setups and by_family else order_colours(problem, start)
        setup, is_late = setups_before(problem, start, machine), task_lateness(problem, start, machine) > 0
        spans = time_scale(problem).spans((start - setup)[setup > 0], start[setup > 0])
        setup_bars(axes, *spans, machine[setup > 0], self.count)
        outline = min(0.4, 8 * self.count * self.width / WIDTH / len(start))
        bars(axes, left, right, machine, BAR_SHARE, facecolor=colours, edgecolor=INK, linewidth=outline)
        late = left[is_late], right[is_late], machine[is_late] - 0.4, 0.1
        bars(axes, *late, facecolor=RED, edgecolor=RED, linewidth=0.3, label="late")
        critical = (
            left[is_critical],
            right[is_critical],
            machine[is_critical] + 0.42,
            0.06 if has_due_dates else 0.14,
        )
        bars(axes, *critical, facecolor=INK if has_due_dates else RED, linewidth=0, label="bottleneck")
        name_rows(axes, self.count, problem.machines.label, "machine")

    def name_bars(self, axes: Axes) -> None:
        """Each gets the longest form of its name that fits, across or upright. The limits must be set."""
        if not self.has_names:
            return
        figure, (begin, end) = axes.figure, axes.get_xlim()
        labels = (label.get_text() for each in figure.axes for label in each.get_yticklabels())
        margin = 0.6 + 1.15 * LETTER * min(LONGEST_NAME, max(map(len, labels), default=0))
        widths = (self.right - self.left) / (end - begin) * (figure.bbox.width / figure.dpi - margin)
        height, job = BAR_SHARE * self.height / (self.count + 0.2), jobs_of(self.problem)
        forms = [self.names, *shorter_names(self.names)]
        for task in np.flatnonzero(widths >= LETTER).tolist():
            room = {0: widths[task], 90: height * (widths[task] >= LINE)}
            fits = (
                (names[job[task]], turn)
                for names in forms
                for turn in room
                if len(names[job[task]]) * LETTER <= room[turn]
            )
            if fit := next(fits, None):
                middle = (self.left[task] + self.right[task]) / 2
                axes.text(middle, self.machine[task], fit[0], rotation=fit[1], **NAME_LOOK)
