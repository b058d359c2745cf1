"""A plan order by order: when each is due and ends, and what it waits for longest."""

from typing import NamedTuple

import numpy as np

from bnb.handouts.station_loads import taken_before
from bnb.results.changes import Changes
from bnb.results.description import all_links
from bnb.results.plan import Plan, Station, first_of_each_job
from bnb.results.schedule import Columns
from instances.model.arrays import Integers
from instances.model.limits import NEVER

LENGTHS = ("lateness", "wait")
"""The columns that hold lengths of working time. Each handout shows them in its own way."""
NOTHING = -1


class Waits(NamedTuple):
    """For each task: how long it waits, in working time, and the number of the job or station to blame."""

    length: Integers
    cause: Integers


def order_summary(plan: Plan, changes: Changes | None, most: int) -> Columns:
    """The latest orders first. Each has the due date and the lateness of its latest task."""
    problem, clock = plan.problem, plan.clock
    tasks = first_of_each_job(problem, np.argsort(-plan.lateness, kind="stable"))[:most]
    jobs, waits = problem.job_of_task[tasks], longest_waits(plan, changes)
    has_due = (plan.due[tasks] != NEVER).tolist()
    lateness = zip(plan.lateness[tasks].tolist(), has_due, strict=True)
    causes, lengths = zip(*(waits.get(job, (None, None)) for job in jobs.tolist()), strict=True)
    columns: Columns = {
        "job": list(map(problem.job_name, tasks.tolist())),
        "due": plan.due_dates(tasks),
        "end": clock.instants(problem.jobs.greatest(plan.end)[jobs]),
        "lateness": [clock.span(late) if has else None for late, has in lateness],
        "waits longest for": list(causes),
        "wait": [length and clock.span(length) for length in lengths],
    }
    if problem.tasks.due is None:
        del columns["due"], columns["lateness"]
    return columns


def longest_waits(plan: Plan, changes: Changes | None) -> dict[int, tuple[str, int]]:
    """For each job that waits: the name of what it waits for longest over all its tasks, and for how long."""
    problem, stations = plan.problem, [*plan.machine_stations(), *plan.pool_stations()]
    ready, for_jobs = waits_for_jobs(plan, changes)
    for_stations = waits_for_stations(plan, stations, ready)
    cause = np.append(for_stations.cause, for_jobs.cause + len(stations) * (for_jobs.cause != NOTHING))
    length, job = np.append(for_stations.length, for_jobs.length), np.tile(problem.job_of_task, 2)
    counts = (cause != NOTHING) & (length > 0)
    pairs, pair = np.unique(np.column_stack((job, cause))[counts], axis=0, return_inverse=True)
    np.add.at(total := np.zeros(len(pairs), np.int64), pair.ravel(), length[counts])
    a_task = np.unique(problem.job_of_task, return_index=True)[1]

    def name(cause: int) -> str:
        return (
            stations[cause].name if cause < len(stations) else problem.job_name(a_task[cause - len(stations)])
        )

    longest_last = np.column_stack((pairs, total))[total.argsort(kind="stable")]
    return {job: (name(cause), ticks) for job, cause, ticks in longest_last.tolist()}


def waits_for_jobs(plan: Plan, changes: Changes | None) -> tuple[Integers, Waits]:
    """When each task is ready, and how long the last link from another job holds it back until then."""
    problem, clock, job = plan.problem, plan.clock, plan.problem.job_of_task
    links = all_links(problem)
    (first, second, _, least, _, is_elapsed), (since, until) = links.T, plan.link_times(links)
    after_lag = clock.last_within(clock.working_time(since) + least)
    slack = until - np.where(is_elapsed | (least == 0), since + least, after_lag)
    allowed, is_own = plan.start[second] - np.maximum(0, slack), job[first] == job[second]

    alone = problem.tasks.release.copy()
    if changes:
        alone[changes.added] = np.maximum(alone[changes.added], clock.working_ticks(np.array([changes.now])))
    order = np.lexsort((plan.end, plan.start, job))
    follows = job[order[:-1]] == job[order[1:]]
    np.maximum.at(alone, order[1:][follows], plan.end[order[:-1][follows]])
    np.maximum.at(alone, second[is_own], allowed[is_own])
    alone = np.minimum(alone, plan.start)

    ready, cause = alone.copy(), np.full_like(alone, NOTHING)
    np.maximum.at(ready, second, allowed)
    is_last = ~is_own & (allowed == ready[second])
    cause[second[is_last]] = job[first[is_last]]
    return ready, Waits(clock.working_time(ready) - clock.working_time(alone), cause)


def waits_for_stations(plan: Plan, stations: list[Station], ready: Integers) -> Waits:
    """From when a task is ready, it waits for that of its stations which is free for the least time. One that
    is free all along is not to blame."""
    length = plan.clock.working_time(plan.start) - plan.clock.working_time(ready)
    least_free, cause = length.astype(float), np.full_like(length, NOTHING)
    for number, station in enumerate(stations):
        times = np.append(ready[station.tasks], plan.start[station.tasks])
        opened, taken = plan.open_before(station, times), taken_before(plan, station, times)
        free = np.diff(opened.reshape(2, -1), axis=0)[0] - np.diff(taken.reshape(2, -1), axis=0)[0]
        is_less = free < least_free[station.tasks]
        least_free[station.tasks[is_less]], cause[station.tasks[is_less]] = free[is_less], number
    return Waits(length, cause)
