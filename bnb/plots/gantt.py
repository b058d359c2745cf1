"""A result's schedule: by machine or as the load of each resource, and job by job."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from bnb.plots.canvas import (
    BLUE,
    GREY,
    INK,
    MOST_LABELS,
    PLAIN,
    RED,
    SMALL,
    WIDTH,
    Canvas,
    bars,
    height_for,
    legend,
    name_rows,
    panels,
    say,
    short,
)
from bnb.plots.loads import Load, busiest_resources, draw_load
from bnb.plots.machines import MachineRows, order_colours
from bnb.plots.rows import JobRows, mark_limits, mark_makespan
from bnb.plots.scale import time_scale
from bnb.results.axis import closed_places, elapsed_place
from bnb.results.display import objective_name, objective_text, proviso
from bnb.results.lateness import first_of_each_job, jobs_of, late_tasks, task_lateness
from bnb.results.result import Result
from bnb.results.setups import setups_before
from instances.compiled.vector import Ints

LOAD_HEIGHT = 0.8
NAMED_LINES = 12
"""Among rows with no names, the worst late job of each of so many bands is named."""


def gantt(result: Result, figure: Canvas | None = None) -> Canvas:
    """Each job with its head and tail, under the machines or the resources. The bottleneck is marked."""
    problem, start, machine = result.model, result.outcome.start, result.outcome.machine
    if start is None:
        return no_schedule(result, figure)
    loads = busiest_resources(problem, problem.tasks.duration, None) if machine is None else []
    has_due_dates, jobs = problem.tasks.due is not None, int(jobs_of(problem).max()) + 1
    shows_machines = problem.kind != "one-machine" or problem.machines.setups is not None or has_due_dates
    shows_jobs = not problem.is_shop or (has_due_dates and jobs <= MOST_LABELS)
    rows = MachineRows(result, start, machine) if machine is not None and shows_machines else None
    heights = [LOAD_HEIGHT] * len(loads) + ([rows.height] if rows else []) + [height_for(jobs)] * shows_jobs
    figure, axes = panels(figure, heights, title_of(result), rows.width if rows else WIDTH)
    draw_loads(axes, result, start, loads)
    if shows_jobs:
        (draw_orders if problem.is_shop else draw_jobs)(axes[-1], result, start)
    if rows:
        rows.draw(axes[0], in_bottleneck(result))
    if not result.counts_machines:
        mark_makespan(axes[-1], problem, result.outcome.upper)
    for each in axes:
        mark_calendar(each, result, start)
    if rows:
        rows.name_bars(axes[0])
    time_scale(problem).mark(axes[-1].xaxis)
    legend(figure)
    return figure


def resource_profile(result: Result, figure: Canvas | None = None) -> Canvas:
    """How much of each resource the schedule takes over time, and how much of that is the bottleneck's."""
    start = result.outcome.start
    loads = busiest_resources(result.model, durations(result), result.outcome.machine)
    if start is None or not loads:
        return no_schedule(result, figure)
    figure, axes = panels(figure, [max(LOAD_HEIGHT, 2 / len(loads))] * len(loads), title_of(result))
    draw_loads(axes, result, start, loads)
    time_scale(result.model).mark(axes[-1].xaxis)
    legend(figure)
    return figure


def no_schedule(result: Result, figure: Canvas | None) -> Canvas:
    figure, (axes,) = panels(figure, [0.5], title_of(result))
    say(axes, "no schedule" if result.outcome.start is None else "no resources")
    return figure


def title_of(result: Result) -> str:
    if result.objective is None:
        return f"{result.instance}: {result.status}{proviso(result)}"
    proof = "optimal" if result.status == "optimal" else f"bound {objective_text(result, result.lower_bound)}"
    late = f"{result.late_jobs:,} late, " if result.late_jobs else ""
    value = f"{objective_name(result)} {objective_text(result, result.objective)}"
    return f"{result.instance}: {late}{value} ({proof}{proviso(result)})"


def mark_calendar(axes: Axes, result: Result, start: Ints) -> None:
    """The closed hours, and the time at which a replan begins. Neither widens the chart."""
    clock, at, limits = result.model.tasks.clock, time_scale(result.model), axes.get_xlim()
    closed = map(at.of_places, closed_places(clock, 0, (start + durations(result)).max()))
    left, right = np.clip(list(closed), *limits)
    look: dict[str, Any] = {
        "facecolor": GREY,
        "alpha": 0.25,
        "linewidth": 0,
        "zorder": 3.5,
        "label": "closed",
    }
    if len(left):
        axes.broken_barh(
            list(zip(left, right - left, strict=True)), (0, 1), transform=axes.get_xaxis_transform(), **look
        )
    if result.changes:
        axes.axvline(
            float(at.of_places(elapsed_place(clock, result.changes.now))), color=BLUE, lw=1, label="now"
        )
    axes.set_xlim(limits)


def durations(result: Result) -> Ints:
    """Each task's duration on the machine that the schedule gives it."""
    return result.model.durations(result.outcome.machine)


def in_bottleneck(result: Result) -> Any:
    is_member = np.zeros(len(result.model.tasks), bool)
    if result.bottleneck:
        is_member[list(result.bottleneck.positions)] = True
    return is_member


def draw_jobs(axes: Axes, result: Result, start: Ints) -> None:
    end, is_critical = start + result.model.tasks.duration, in_bottleneck(result)
    rows = JobRows(axes, result.model, np.arange(len(start)), start, end)
    critical, others = np.flatnonzero(is_critical), np.flatnonzero(~is_critical)
    if result.model.tasks.due is None:
        rows.add(others, start[others], end[others], BLUE, "running")
        rows.highlight(critical, start[critical], end[critical], RED, "bottleneck")
    else:
        rows.add(np.arange(len(start)), start, end, order_colours(result.model, start), "_orders")
        mark_late(axes, result, start, rows.row)
    rows.add_setups(start, setups_before(result.model, start, result.outcome.machine))
    rows.add_binding_lags(start, end)


def draw_orders(axes: Axes, result: Result, start: Ints) -> None:
    """In a shop, a row for each job with all its operations."""
    problem, at, end = result.model, time_scale(result.model), start + durations(result)
    job, due = problem.job, problem.tasks.due
    assert due is not None
    firsts = first_of_each_job(problem, start.argsort(kind="stable"))
    row = job[firsts].argsort()[job]
    bars(
        axes,
        *at.spans(start, end),
        row,
        0.7,
        facecolor=order_colours(problem, start),
        edgecolor=INK,
        linewidth=0.3,
        zorder=3,
    )
    mark_limits(axes, problem, np.arange(len(job)), row, int(end.max()))
    mark_late(axes, result, start, row)
    name_rows(axes, len(firsts), lambda each: problem.job_name(int(firsts[each])), "job")


def mark_late(axes: Axes, result: Result, start: Ints, row: Ints) -> None:
    """A line from the due date of each late job to its end."""
    problem, at, end = result.model, time_scale(result.model), start + durations(result)
    late = late_tasks(problem, start, result.outcome.machine)
    due = np.maximum(0, end - task_lateness(problem, start, result.outcome.machine))[late]
    height = 0.2 if row.max() < MOST_LABELS else row.max() / 150
    bars(axes, at(due), at(end[late]), row[late], height, facecolor=RED, linewidth=0, zorder=4, label="late")
    _, one_a_line = np.unique(row[late] * NAMED_LINES // (row.max() + 1), return_index=True)
    for task in late[one_a_line].tolist() if row.max() >= MOST_LABELS else ():
        place, name = (float(at(end[task])), row[task]), short(problem.job_name(task))
        axes.annotate(
            name,
            place,
            (4, 0),
            textcoords="offset points",
            va="center",
            color=RED,
            fontsize=SMALL - 1,
            **PLAIN,
        )


def draw_loads(axes: list[Axes], result: Result, start: Ints, loads: list[Load]) -> None:
    end, is_critical = start + durations(result), in_bottleneck(result)
    for each, load in zip(axes, loads, strict=False):
        draw_load(each, result.model, load, start, end, is_critical)
