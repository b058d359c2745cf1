"""Jackson's pseudo-preemptive schedule: who has how much of the capacity, and the instantaneous makespan."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from bnb.plots.canvas import INK, MOST_LABELS, ORANGE, RED, SKY, Canvas, boxes, label_boxes, legend, panels
from bnb.plots.jackson import nothing_runs, title_of
from bnb.plots.scale import objective_scale, time_scale
from bnb.studies.relaxation import Users, preemptible_users_of
from bounds.explicit.jpps import Block, explicit_jpps
from instances.model.problems import Problem

LINES_IN_PANEL = 17


class Part(NamedTuple):
    """A job in one block, or where there are many jobs, all that are equally available."""

    begin: float
    end: float
    low: float
    high: float
    is_total: bool
    label: list[str]
    """The job's name, and its rate unless that is 1."""


def jpps(problem: Problem, figure: Canvas | None = None) -> Canvas:
    """Each block is split by the jobs' shares of the capacity. A rate other than 1 is under the name."""
    users = preemptible_users_of(problem, "JPPS")
    if not len(users.jobs):
        return nothing_runs(problem, figure)
    schedule = explicit_jpps(users.jobs)
    value = max(Fraction(users.floor), schedule.value)
    title = title_of(users, "JPPS", math.ceil(value)) + " (rounded up)" * (value.denominator > 1)
    figure, (above, below) = panels(figure, [1.2, 2.0], title)
    draw_makespan(above, problem, schedule.blocks)
    draw_parts(below, users, [part for block in schedule.blocks for part in parts_of(block, users)])
    legend(figure)
    return figure


def draw_makespan(axes: Axes, problem: Problem, blocks: list[Block]) -> None:
    """Each block is a line of its own: the makespan jumps between them."""
    at, level = time_scale(problem), objective_scale(problem)
    times = at([(block.begin, block.end, math.nan) for block in blocks]).ravel()
    values = level([(*block.makespans, math.nan) for block in blocks]).ravel()
    axes.plot(times, values, color=INK, linewidth=1, label=f"instantaneous {level.label}")
    peak = np.flatnonzero(values == np.nanmax(values))[-1]
    axes.plot(times[peak], values[peak], "o", color=RED, markersize=4, label="its maximum")
    level.mark(axes.yaxis)


def parts_of(block: Block, users: Users) -> Iterator[Part]:
    low, begin, end = 0.0, float(block.begin), float(block.end)
    are_named = len(users.jobs) <= MOST_LABELS
    for jobs, rate, is_total in ((block.partial, 1, False), (block.total, block.rate, True)):
        for group in [(job,) for job in jobs] if are_named else [jobs] * bool(jobs):
            high = low + float(rate) * int(users.jobs.demand[list(group)].sum())
            label = [users.name(group[0])] + [f"×{rate}"] * (rate != 1) if are_named else []
            yield Part(begin, end, low, high, is_total, label)
            low = high


def draw_parts(axes: Axes, users: Users, parts: list[Part]) -> None:
    at = time_scale(users.problem)
    *columns, labels = zip(*parts, strict=True)
    begin, end, low, high, is_total = map(np.array, columns)
    left, right, seam = at(begin), at(end), 0.6 * (len(users.jobs) <= MOST_LABELS)
    for chosen, colour, label in (
        (~is_total, SKY, "partially available"),
        (is_total, ORANGE, "totally available"),
    ):
        style = {"facecolor": colour, "edgecolor": "white", "linewidth": seam, "antialiased": bool(seam)}
        boxes(axes, left[chosen], right[chosen], low[chosen], high[chosen], label=label, **style)
    axes.set(
        ylim=(0, high.max()), ylabel="capacity in use" if users.problem.cumulative else "machines in use"
    )
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    at.mark(axes.xaxis)
    lines = ((high - low) / high.max() * LINES_IN_PANEL).astype(int)
    named = np.flatnonzero(lines * list(map(bool, labels)))
    middle = (low + high) / 2
    label_boxes(
        axes, left[named], right[named], middle[named], lambda box: labels[named[box]][: lines[named[box]]]
    )
