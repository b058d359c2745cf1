"""A result's schedule: by machine or as the load of each resource, and job by job."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from bnb.plots.canvas import (
    BLUE,
    GREY,
    INK,
    LABEL,
    MOST_LABELS,
    MOST_SHAPES,
    RED,
    WIDTH,
    Canvas,
    bars,
    empty,
    height_for,
    legend,
    name_rows,
    panels,
    short,
)
from bnb.plots.job_rows import JobRows, mark_limits, mark_value
from bnb.plots.machine_rows import MachineRows, order_colours
from bnb.plots.scale import mark_axis, time_scale
from bnb.results.measures import THEN, level_texts
from bnb.results.plan import Plan, first_of_each_job, job_count
from bnb.results.result import Result, proviso
from bnb.solver.networks import named_resources, one_at_a_time
from instances.compiled.network import Resource
from instances.compiled.vector import Ints

Load = tuple[str, Resource]
"""A resource with its title."""

LOAD_HEIGHT = 0.8
MOST_LOADS = 8
"""Of more resources than this, the busiest are drawn."""
NAMED_LINES = 12
"""Among rows with no names, the worst late job of each of so many bands is named."""


def gantt(result: Result, figure: Canvas | None = None) -> Canvas:
    """Each job with its head and tail, under the machines or the resources. The bottleneck is marked."""
    if (plan := result.plan) is None:
        return empty(figure, title_of(result), "no schedule")
    problem, machine, is_critical = plan.problem, plan.machine, in_bottleneck(result)
    loads = busiest_resources(plan) if machine is None else []
    has_due_dates, jobs = problem.tasks.due is not None, job_count(problem)
    shows_machines = problem.is_shop or problem.machines.count > 1 or problem.machines.setups or has_due_dates
    shows_jobs = not problem.is_shop or (has_due_dates and jobs <= MOST_LABELS)
    rows = MachineRows(plan, machine) if machine is not None and shows_machines else None
    heights = [LOAD_HEIGHT] * len(loads) + ([rows.height] if rows else []) + [height_for(jobs)] * shows_jobs
    figure, axes = panels(figure, heights, title_of(result), rows.width if rows else WIDTH)
    for each, load in zip(axes, loads, strict=False):
        draw_load(each, plan, load, is_critical)
    if not problem.is_shop:
        draw_jobs(axes[-1], plan, is_critical)
    elif shows_jobs:
        draw_orders(axes[-1], plan)
    if rows:
        rows.draw(axes[0], is_critical)
    mark_value(axes[-1], result.measure, result.outcome.upper)
    for each in axes:
        mark_calendar(each, plan, result.changes.now if result.changes else None)
    if rows:
        rows.name_bars(axes[0])
    mark_axis(axes[-1].xaxis, time_scale(plan.clock))
    legend(figure)
    return figure


def resource_profile(result: Result, figure: Canvas | None = None) -> Canvas:
    """How much of each resource the schedule takes over time, and how much of that is the bottleneck's."""
    if (plan := result.plan) is None or not (loads := busiest_resources(plan)):
        return empty(figure, title_of(result), "no resources" if plan else "no schedule")
    figure, axes = panels(figure, [max(LOAD_HEIGHT, 2 / len(loads))] * len(loads), title_of(result))
    for each, load in zip(axes, loads, strict=True):
        draw_load(each, plan, load, in_bottleneck(result))
    mark_axis(axes[-1].xaxis, time_scale(plan.clock))
    legend(figure)
    return figure


def title_of(result: Result) -> str:
    if result.objective is None:
        return f"{result.instance}: {result.status}{proviso(result)}"
    late = f"{result.late_jobs:,} late, " if result.late_jobs else ""
    levels = (
        f"{name} {value} ({'optimal' if result.status == 'optimal' else f'bound {bound}'}{proviso(result)})"
        for name, value, bound in level_texts(result.measures, result.objectives)
    )
    return f"{result.instance}: {late}{THEN.join(levels)}"


def mark_calendar(axes: Axes, plan: Plan, now: int | None) -> None:
    """The closed hours, and the time at which a replan begins. Neither widens the chart."""
    at, limits = time_scale(plan.clock), axes.get_xlim()
    left, right = np.clip(at.breaks(0, plan.end.max()), *limits)
    if len(left):
        breaks = list(zip(left, right - left, strict=True))
        look: dict[str, Any] = {"facecolor": GREY, "alpha": 0.25, "linewidth": 0, "zorder": 3.5}
        axes.broken_barh(breaks, (0, 1), transform=axes.get_xaxis_transform(), label="closed", **look)
    if now is not None:
        axes.axvline(at.after(now), color=BLUE, lw=1, label="now")
    axes.set_xlim(limits)


def in_bottleneck(result: Result) -> Any:
    is_member = np.zeros(len(result.model.tasks), bool)
    if result.bottleneck:
        is_member[list(result.bottleneck.positions)] = True
    return is_member


def draw_jobs(axes: Axes, plan: Plan, is_critical: Any) -> None:
    start, end, every = plan.start, plan.end, np.arange(len(plan.start))
    rows = JobRows(axes, plan.problem, every, start, end)
    if plan.problem.tasks.due is None:
        rows.add(every[~is_critical], start[~is_critical], end[~is_critical], BLUE, "running")
        rows.highlight(every[is_critical], start[is_critical], end[is_critical], RED, "bottleneck")
    else:
        rows.add(every, start, end, order_colours(plan), "_orders")
        mark_late(axes, plan, rows.row)
    rows.add_setups(start, plan.setup)
    rows.add_binding_lags(start, end)


def draw_orders(axes: Axes, plan: Plan) -> None:
    """In a shop, a row for each job with all its operations."""
    problem, spans = plan.problem, time_scale(plan.clock).spans(plan.start, plan.end)
    firsts = first_of_each_job(problem, plan.start.argsort(kind="stable"))
    row = problem.job[firsts].argsort()[problem.job]
    bars(axes, *spans, row, 0.7, facecolor=order_colours(plan), edgecolor=INK, linewidth=0.3, zorder=3)
    mark_limits(axes, problem, np.arange(len(row)), row, int(plan.end.max()))
    mark_late(axes, plan, row)
    name_rows(axes, len(firsts), lambda each: problem.job_name(int(firsts[each])), "job")


def mark_late(axes: Axes, plan: Plan, row: Ints) -> None:
    """A line from the due date of each late job to its end."""
    at, late = time_scale(plan.clock), plan.late_tasks()
    due, end = at(np.maximum(0, plan.end - plan.lateness)[late]), at(plan.end[late])
    height = 0.2 if row.max() < MOST_LABELS else row.max() / 150
    bars(axes, due, end, row[late], height, facecolor=RED, linewidth=0, zorder=4, label="late")
    _, one_a_line = np.unique(row[late] * NAMED_LINES // (row.max() + 1), return_index=True)
    look: dict[str, Any] = LABEL | {"ha": "left", "color": RED}
    for each in one_a_line.tolist() if row.max() >= MOST_LABELS else ():
        name, place = short(plan.problem.job_name(late[each])), (end[each], row[late[each]])
        axes.annotate(name, place, (4, 0), textcoords="offset points", **look)


def busiest_resources(plan: Plan) -> list[Load]:
    """In a shop they are the machines, each with the operations that the schedule gives it."""
    problem, duration = plan.problem, plan.end - plan.start
    if problem.is_shop and plan.machine is not None:
        machines = one_at_a_time(plan.machine, duration > 0, problem.machines.count)
        loads = [
            (f"machine {label}", each) for label, each in zip(problem.machine_labels, machines, strict=True)
        ]
    else:
        loads = [("load" if name is None else name, each) for name, each in named_resources(problem)]
    work = [int(duration[tasks] @ demand) / max(1, capacity) for _, (tasks, demand, capacity) in loads]
    return [loads[index] for index in sorted(np.argsort(work)[-MOST_LOADS:])]


def draw_load(axes: Axes, plan: Plan, load: Load, is_critical: Any) -> None:
    (title, (tasks, demand, capacity)), at = load, time_scale(plan.clock)
    moments, moment_of = np.unique(np.concatenate([plan.start[tasks], plan.end[tasks]]), return_inverse=True)
    for taken, colour, label in ((demand, BLUE, "running"), (demand * is_critical[tasks], RED, "bottleneck")):
        if taken.any():
            level = np.bincount(moment_of, np.concatenate([taken, -taken])).cumsum()
            style: dict[str, Any] = {"facecolor": colour, "rasterized": len(level) > MOST_SHAPES}
            axes.fill_between(at(moments), level, step="post", linewidth=0, label=label, **style)
    axes.axhline(capacity, color=INK, linewidth=0.8, linestyle=":", label="capacity")
    axes.set(ylim=(0, 1.1 * max(1, capacity)), ylabel=short(title))
    axes.yaxis.set_major_locator(MaxNLocator(3, integer=True))
