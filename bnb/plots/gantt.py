"""A result's schedule: by machine or as the load of each resource, and job by job."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from bnb.plots.canvas import (
    BLUE,
    INK,
    MOST_LABELS,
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
    setup_bars,
)
from bnb.plots.loads import Load, busiest_resources, draw_load
from bnb.plots.rows import JobRows, mark_makespan
from bnb.plots.scale import time_scale
from bnb.results.display import objective_name, objective_text
from bnb.results.result import Result
from bnb.results.setups import setups_before
from instances.compiled.vector import Ints
from instances.model.problems import Problem

LOAD_HEIGHT = 0.8


def gantt(result: Result, figure: Canvas | None = None) -> Canvas:
    """Each job with its head and tail, under the machines or the resources. The bottleneck is marked."""
    problem, start, machine = result.model, result.outcome.start, result.outcome.machine
    if start is None:
        return no_schedule(result, figure)
    loads = busiest_resources(problem, problem.tasks.duration, None) if machine is None else []
    shows_machines = problem.kind != "one-machine" or problem.machines.setups is not None
    heights = [LOAD_HEIGHT] * len(loads)
    if machine is not None and shows_machines:
        heights.append(1.3 * height_for(machine_count(problem, machine)))
    heights += [height_for(len(start))] * (problem.routing is None)
    figure, axes = panels(figure, heights, title_of(result))
    draw_loads(axes, result, start, loads)
    if problem.routing is None:
        draw_jobs(axes[-1], result, start)
    if machine is not None and shows_machines:
        draw_machines(axes[0], result, start, machine)
    if not result.counts_machines:
        mark_makespan(axes[-1], problem, result.outcome.upper)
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
        return f"{result.instance}: {result.status}"
    proof = "optimal" if result.status == "optimal" else f"bound {objective_text(result, result.lower_bound)}"
    return f"{result.instance}: {objective_name(result)} {objective_text(result, result.objective)} ({proof})"


def durations(result: Result) -> Ints:
    """Each task's duration on the machine that the schedule gives it."""
    return result.model.machines.durations(result.model.tasks, result.outcome.machine)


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
    rows.add_setups(start, setups_before(result.model, start, result.outcome.machine))
    rows.add_binding_lags(start, end)


def machine_count(problem: Problem, machine: Ints) -> int:
    return len(problem.machine_labels) if problem.routing else int(machine.max()) + 1


def colour_groups(problem: Problem, start: Ints) -> Ints:
    """A colour for each job of a shop, else for each family, and else for each job in order of start."""
    if problem.routing:
        return problem.job
    setups = problem.machines.setups
    return setups.family if setups else start.argsort(kind="stable").argsort()


def draw_machines(axes: Axes, result: Result, start: Ints, machine: Ints) -> None:
    """A row for each machine, with its set-ups. A red line runs under the bottleneck."""
    problem, at = result.model, time_scale(result.model)
    count, is_critical = machine_count(problem, machine), in_bottleneck(result)
    left, right = at(start), at(start + durations(result))
    colours = job_colours(colour_groups(problem, start))
    setup = setups_before(problem, start, machine)
    setup_bars(axes, at(start - setup)[setup > 0], left[setup > 0], machine[setup > 0], count)
    outline = min(0.4, 8 * count / len(start))
    bars(axes, left, right, machine, 0.7, facecolor=colours, edgecolor=INK, linewidth=outline)
    underline = left[is_critical], right[is_critical], machine[is_critical] + 0.42, 0.14
    bars(axes, *underline, facecolor=RED, linewidth=0, label="bottleneck")
    name_rows(axes, count, problem.machines.label, "machine")
    if count <= MOST_LABELS:
        label_boxes(axes, left, right, machine, lambda task: [problem.job_name(task)])


def draw_loads(axes: list[Axes], result: Result, start: Ints, loads: list[Load]) -> None:
    end, is_critical = start + durations(result), in_bottleneck(result)
    for each, load in zip(axes, loads, strict=False):
        draw_load(each, result.model, load, start, end, is_critical)
