"""The J-schedule with its kernel and emerging jobs, and Jackson's preemptive schedule."""

import numpy as np
from matplotlib.axes import Axes

from bnb.plots.canvas import (
    BLUE,
    GREEN,
    ORANGE,
    RED,
    Canvas,
    boxes,
    height_for,
    legend,
    panels,
    say,
)
from bnb.plots.rows import JobRows, mark_makespan
from bnb.results.setups import setups_before
from bnb.results.text import value_name, value_text
from bnb.studies.relaxation import Users, users_of, users_of_one_machine
from bounds.explicit.jps import explicit_jps
from heuristics.relatives.analysis import Analysis, analyse
from heuristics.relatives.mirror import forward
from instances.compiled.jobs import value_of
from instances.model.problems import Problem


def j_schedule(problem: Problem, figure: Canvas | None = None) -> Canvas:
    """The J-heuristic's schedule. On one machine, the kernel, the emerging jobs and the delay are marked."""
    users = users_of(problem, "the J-heuristic")
    jobs = users.jobs
    if not len(jobs):
        return nothing_runs(problem, figure)
    placement = users.schedule_in_problem(forward(jobs))
    start = placement.start[users.tasks]
    end, value = start + jobs.duration, max(users.floor, value_of(start, jobs.duration, jobs.tail))
    figure, (axes,) = panels(figure, [height_for(len(jobs))], title_of(users, "J-schedule", value))
    rows = JobRows(axes, problem, users.tasks, start, end)
    rows.add(np.arange(len(jobs)), start, end, BLUE, "running")
    rows.add_setups(start, setups_before(problem, *placement)[users.tasks])
    if users.have_kernel:
        mark_kernel(axes, rows, analyse(jobs))
    mark_makespan(axes, problem, value)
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


def jps(problem: Problem, figure: Canvas | None = None) -> Canvas:
    """Jackson's preemptive schedule on one machine, with its critical set."""
    users = users_of_one_machine(problem, "JPS")
    if not len(users.jobs):
        return nothing_runs(problem, figure)
    schedule = explicit_jps(users.jobs)
    job, begin, end = np.array(schedule.pieces).T
    first, last = np.unique(job, return_index=True)[1], -1 - np.unique(job[::-1], return_index=True)[1]
    value = max(users.floor, schedule.value)
    figure, (axes,) = panels(figure, [height_for(len(first))], title_of(users, "JPS", value))
    rows = JobRows(axes, problem, users.tasks, begin[first], end[last])
    is_critical = np.isin(job, schedule.critical.jobs) & (value == schedule.value)
    rows.add(job[~is_critical], begin[~is_critical], end[~is_critical], BLUE, "running")
    rows.highlight(job[is_critical], begin[is_critical], end[is_critical], RED, "critical set")
    mark_makespan(axes, problem, value)
    legend(figure)
    return figure


def title_of(users: Users, schedule: str, value: int) -> str:
    problem = users.problem
    text = value_text(problem.objective(value), problem.tasks.clock)
    return f"{problem.name}: {schedule}, {value_name(problem)} {text}"


def nothing_runs(problem: Problem, figure: Canvas | None) -> Canvas:
    figure, (axes,) = panels(figure, [0.5], problem.name)
    say(axes, "no job takes the resource")
    return figure
