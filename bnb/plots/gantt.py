"""A result's schedule: by machine or as the load of each resource, and job by job."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from bnb.plots.canvas import (
    BLUE,
    INK,
    MOST_LABELS,
    MOST_SHAPES,
    RED,
    Canvas,
    bars,
    height_for,
    job_colours,
    label_boxes,
    legend,
    name_rows,
    panels,
    say,
    short,
)
from bnb.plots.rows import JobRows, mark_makespan
from bnb.plots.scale import time_scale
from bnb.results.display import objective_name, objective_text
from bnb.results.result import Result
from bnb.solver.resources import named_resources
from instances.compiled.network import Resource
from instances.compiled.vector import Ints
from instances.model.problems import Problem

LOAD_HEIGHT = 0.8
MOST_LOADS = 8
"""Of more resources than this, the busiest are drawn."""


def gantt(result: Result, figure: Canvas | None = None) -> Canvas:
    """Each job with its head and tail, under the machines or the resources. The bottleneck is marked."""
    problem, start, machine = result.model, result.outcome.start, result.outcome.machine
    if start is None:
        return no_schedule(result, figure)
    loads = busiest_resources(problem) if machine is None else []
    heights = [LOAD_HEIGHT] * len(loads)
    if machine is not None and problem.kind != "one-machine":
        heights.append(1.3 * height_for(machine_count(problem, machine)))
    heights += [height_for(len(start))] * (problem.routing is None)
    figure, axes = panels(figure, heights, title_of(result))
    for each, resource in zip(axes, loads, strict=False):
        draw_load(each, result, start, resource)
    if problem.routing is None:
        draw_jobs(axes[-1], result, start)
    if machine is not None and problem.kind != "one-machine":
        draw_machines(axes[0], result, start, machine)
    if not result.counts_machines:
        mark_makespan(axes[-1], problem, result.outcome.upper)
    time_scale(problem).mark(axes[-1].xaxis)
    legend(figure)
    return figure


def resource_profile(result: Result, figure: Canvas | None = None) -> Canvas:
    """How much of each resource the schedule takes over time, and how much of that is the bottleneck's."""
    start, loads = result.outcome.start, busiest_resources(result.model)
    if start is None or not loads:
        return no_schedule(result, figure)
    figure, axes = panels(figure, [max(LOAD_HEIGHT, 2 / len(loads))] * len(loads), title_of(result))
    for each, resource in zip(axes, loads, strict=True):
        draw_load(each, result, start, resource)
    time_scale(result.model).mark(axes[-1].xaxis)
    legend(figure)
    return figure


def no_schedule(result: Result, figure: Canvas | None) -> Canvas:
    figure, (axes,) = panels(figure, [0.5], title_of(result))
    say(axes, "no schedule" if result.outcome.start is None else "no resources")
    return figure


def title_of(result: Result) -> str:
    if result.objective is None:
        return f"{result.instance}: {result.status}"
    proof = "optimal" if result.status == "optimal" else f"bound {objective_text(result, result.lower_bound)}"
    return f"{result.instance}: {objective_name(result)} {objective_text(result, result.objective)} ({proof})"


def in_bottleneck(result: Result) -> Any:
    is_member = np.zeros(len(result.model.tasks), bool)
    if result.bottleneck:
        is_member[list(result.bottleneck.positions)] = True
    return is_member


def draw_jobs(axes: Axes, result: Result, start: Ints) -> None:
    end, is_critical = start + result.model.tasks.duration, in_bottleneck(result)
    rows = JobRows(axes, result.model, np.arange(len(start)), start, end)
    critical, others = np.flatnonzero(is_critical), np.flatnonzero(~is_critical)
    rows.add(others, start[others], end[others], BLUE, "running")
    rows.highlight(critical, start[critical], end[critical], RED, "bottleneck")


def machine_count(problem: Problem, machine: Ints) -> int:
    return len(problem.machine_labels) if problem.routing else int(machine.max()) + 1


def draw_machines(axes: Axes, result: Result, start: Ints, machine: Ints) -> None:
    """The operations of one job share a colour, and a red line runs under the bottleneck."""
    problem, at = result.model, time_scale(result.model)
    count, is_critical = machine_count(problem, machine), in_bottleneck(result)
    left, right = at(start), at(start + problem.tasks.duration)
    label: Callable[[int], object]
    if problem.routing:
        job, name, label = problem.job, problem.job_name, problem.machine_labels.__getitem__
    else:
        job, name, label = start.argsort(kind="stable").argsort(), problem.tasks.name, lambda row: row + 1
    outline = min(0.4, 8 * count / len(start))
    bars(axes, left, right, machine, 0.7, facecolor=job_colours(job), edgecolor=INK, linewidth=outline)
    underline = left[is_critical], right[is_critical], machine[is_critical] + 0.42, 0.14
    bars(axes, *underline, facecolor=RED, linewidth=0, label="bottleneck")
    name_rows(axes, count, label, "machine")
    if count <= MOST_LABELS:
        label_boxes(axes, left, right, machine, lambda task: [name(task)])


def busiest_resources(problem: Problem) -> list[tuple[str, Resource]]:
    named, noun = list(named_resources(problem)), "machine " * bool(problem.machines.count)
    titles = ["load" if name is None else noun + name for name, _ in named]
    resources = [resource for _, resource in named]
    work = [int(problem.tasks.duration[tasks] @ demand) / max(1, most) for tasks, demand, most in resources]
    return [(titles[index], resources[index]) for index in sorted(np.argsort(work)[-MOST_LOADS:])]


def draw_load(axes: Axes, result: Result, start: Ints, named: tuple[str, Resource]) -> None:
    (name, (tasks, demand, capacity)), at = named, time_scale(result.model)
    times = np.concatenate([start[tasks], start[tasks] + result.model.tasks.duration[tasks]])
    moments, moment_of = np.unique(times, return_inverse=True)
    critical_demand = demand * in_bottleneck(result)[tasks]
    for taken, colour, label in ((demand, BLUE, "running"), (critical_demand, RED, "bottleneck")):
        if taken.any():
            load = np.bincount(moment_of, np.concatenate([taken, -taken])).cumsum()
            style: dict[str, Any] = {"facecolor": colour, "rasterized": len(load) > MOST_SHAPES}
            axes.fill_between(at(moments), load, step="post", linewidth=0, label=label, **style)
    axes.axhline(capacity, color=INK, linewidth=0.8, linestyle=":", label="capacity")
    axes.set(ylim=(0, 1.1 * max(1, capacity)), ylabel=short(name))
    axes.yaxis.set_major_locator(MaxNLocator(3, integer=True))
