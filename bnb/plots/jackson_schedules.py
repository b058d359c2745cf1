"""The J-schedule with its kernel, JPS with its critical set, and JPPS with its rates."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from bnb.modelling.stated import Stated, problem_of
from bnb.plots.canvas import (
    BLUE,
    GREEN,
    INK,
    LABEL,
    MOST_LABELS,
    ORANGE,
    RED,
    SKY,
    WIDTH,
    Canvas,
    boxes,
    empty,
    height_for,
    legend,
    panels,
    picture,
    short,
)
from bnb.plots.job_rows import JobRows, mark_value
from bnb.plots.scale import mark_axis, objective_scale, time_scale
from bnb.results.charts import setup_parts
from bnb.results.measures import measure_of
from bnb.results.plan import Plan
from bnb.studies.relaxation import (
    Users,
    preemptible_users_of,
    users_of,
    users_of_one_machine,
    value_of_length,
)
from bounds.explicit.jpps_blocks import Block, explicit_jpps
from bounds.explicit.jps_pieces import explicit_jps
from heuristics.relatives.approximations import forward
from heuristics.relatives.kernel_analysis import Analysis, analyse
from instances.compiled.job_arrays import value_of
from instances.model.problems import Problem

LINES_IN_PANEL, LETTERS_PER_INCH = 17, 12
NOTHING_RUNS = "no job takes the resource"


@picture
def j_schedule(problem: Problem | Stated, figure: Canvas | None = None) -> Canvas:
    """The J-heuristic's schedule. On one machine, the kernel, the emerging jobs and the delay are marked."""
    problem = problem_of(problem)
    users = users_of(problem, "the J-heuristic")
    jobs = users.jobs
    if not len(jobs):
        return empty(figure, problem.name, NOTHING_RUNS)
    placement = users.schedule_in_problem(forward(jobs))
    start = placement.start[users.tasks]
    end, value = start + jobs.duration, max(users.floor, value_of(start, jobs.duration, jobs.tail))
    figure, (axes,) = panels(figure, [height_for(len(jobs))], title_of(users, "J-schedule", value))
    rows = JobRows(axes, problem, users.tasks, start, end)
    rows.add(np.arange(len(jobs)), start, end, BLUE, "running")
    task, *times = setup_parts(Plan(problem, *placement)).T
    rows.add_setups(users.tasks.searchsorted(task), *times)
    if users.have_kernel:
        mark_kernel(axes, rows, analyse(jobs))
    mark_value(axes, measure_of(problem), value)
    legend(figure)
    return figure


def mark_kernel(axes: Axes, rows: JobRows, analysis: Analysis) -> None:
    start, end = analysis.start, analysis.start + analysis.jobs.duration
    emerging, kernel = analysis.emerging_jobs, analysis.kernel
    for jobs, colour, label in (
        (emerging[:-1], ORANGE, "emerging job"),
        (kernel, RED, "kernel"),
        (emerging[-1:], GREEN, "live emerging job"),
    ):
        rows.highlight(jobs, start[jobs], end[jobs], colour, label)
    if analysis.delay:
        begin, row = start[kernel[:1]], rows.row[kernel]
        span = rows.at(begin - analysis.delay), rows.at(begin), row.min() - 0.5, row.max() + 0.5
        boxes(axes, *span, facecolor=GREEN + "30", edgecolor=GREEN + "60", linewidth=0.5, label="delay")


@picture
def jps(problem: Problem | Stated, figure: Canvas | None = None) -> Canvas:
    """Jackson's preemptive schedule on one machine, with its critical set."""
    problem = problem_of(problem)
    users = users_of_one_machine(problem, "JPS")
    if not len(users.jobs):
        return empty(figure, problem.name, NOTHING_RUNS)
    schedule = explicit_jps(users.jobs)
    job, begin, end = np.array(schedule.pieces).T
    first, last = np.unique(job, return_index=True)[1], -1 - np.unique(job[::-1], return_index=True)[1]
    value = max(users.floor, schedule.value)
    figure, (axes,) = panels(figure, [height_for(len(first))], title_of(users, "JPS", value))
    rows = JobRows(axes, problem, users.tasks, begin[first], end[last])
    is_critical = np.isin(job, schedule.critical.jobs) & (value == schedule.value)
    rows.add(job[~is_critical], begin[~is_critical], end[~is_critical], BLUE, "running")
    rows.highlight(job[is_critical], begin[is_critical], end[is_critical], RED, "critical set")
    mark_value(axes, measure_of(problem), value)
    legend(figure)
    return figure


def title_of(users: Users, schedule: str, length: int) -> str:
    problem, measure = users.problem, measure_of(users.problem)
    return f"{problem.name}: {schedule}, {measure.name} {measure.text(problem.objective(length))}"


class Part(NamedTuple):
    """A job in one block, or where there are many jobs, all that are equally available."""

    begin: float
    end: float
    low: float
    high: float
    is_total: bool
    label: list[str]
    """The job's name, and its rate unless that is 1."""


@picture
def jpps(problem: Problem | Stated, figure: Canvas | None = None) -> Canvas:
    """Each block is split by the jobs' shares of the capacity. A rate other than 1 is under the name."""
    problem = problem_of(problem)
    users = preemptible_users_of(problem, "JPPS")
    if not len(users.jobs):
        return empty(figure, problem.name, NOTHING_RUNS)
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
    at, level = time_scale(problem.tasks.clock), objective_scale(measure_of(problem))
    times = at([(block.begin, block.end, math.nan) for block in blocks]).ravel()
    ends = ([value_of_length(problem, length) for length in block.makespans] for block in blocks)
    values = level([(*pair, math.nan) for pair in ends]).ravel()
    axes.plot(times, values, color=INK, linewidth=1, label=f"instantaneous {level.label}")
    peak = np.flatnonzero(values == np.nanmax(values))[-1]
    axes.plot(times[peak], values[peak], "o", color=RED, markersize=4, label="its maximum")
    mark_axis(axes.yaxis, level)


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
    at = time_scale(users.problem.tasks.clock)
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
    mark_axis(axes.xaxis, at)
    lines = ((high - low) / high.max() * LINES_IN_PANEL).astype(int)
    letters = (right - left) / np.ptp(axes.get_xlim()) * WIDTH * LETTERS_PER_INCH
    for box in np.flatnonzero(letters >= 1).tolist():
        texts = list(map(short, labels[box][: lines[box]]))
        if texts and max(map(len, texts)) <= letters[box]:
            axes.text((left[box] + right[box]) / 2, (low[box] + high[box]) / 2, "\n".join(texts), **LABEL)
