"""Soft constraints as part of a formula, so that the learning search minimises what breaking them costs.

A soft constraint is a flag that switches on arcs to a point fixed at time 0. The cost is a chain of points:
each lies beyond the one before it by the price of one soft constraint, if that is broken. So the rule for
arcs does the counting.
"""

import numpy as np

from bnb.search.learning.formula import SOFT, Formula
from instances.compiled.costs import Costs
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.ranking import LATE, MOVED, Ranking
from instances.compiled.timeline import Timeline
from instances.compiled.vector import Ints, ints


class SoftConstraints:
    """That each job be on time, and that it stay where it was. A schedule's value is `priced`, where only
    the late and the moved jobs have prices. No task ends after the ranking's `base`."""

    def __init__(self, ranking: Ranking, timeline: Timeline) -> None:
        self.ranking, self.zero = ranking, len(timeline)
        self.dated = np.flatnonzero(ranking.due != INFINITY)
        self.known = np.flatnonzero(ranking.old_start != NONE)
        self.dated_jobs = self.jobs_by(ranking.due, self.dated)
        self.known_jobs = self.jobs_by(ranking.old_start, self.known)
        self.timeline = timeline.with_points(ints(len(self.dated_jobs) + len(self.known_jobs) + 2))
        self.timeline.deadline[: self.zero] = np.minimum(timeline.deadline, ranking.base)
        self.timeline.deadline[self.zero], self.timeline.tail[-1] = 0, ranking.base
        self.timeline.head[self.zero + 1 + len(self.dated_jobs) :] = (ranking.tolerated * ranking.price)[LATE]

    def jobs_by(self, time: Ints, tasks: Ints) -> Ints:
        """The jobs of these tasks, in order of time, so that the chain counts as the schedule goes."""
        jobs = self.ranking.job[tasks[time[tasks].argsort(kind="stable")]]
        return np.array(list(dict.fromkeys(jobs.tolist())), np.int64)

    def add_to(self, formula: Formula) -> None:
        """The formula must be on this `timeline`."""
        ranking, dated, known, timeline = self.ranking, self.dated, self.known, self.timeline
        on_time, stays = ints(2, len(ranking.job))
        for flag, jobs in ((on_time, self.dated_jobs), (stays, self.known_jobs)):
            flag[jobs] = formula.flags(SOFT, jobs, jobs)
        flags = np.append(on_time[self.dated_jobs], stays[self.known_jobs])
        on_time, stays, zero = on_time[ranking.job], stays[ranking.job], np.full_like(ranking.job, self.zero)
        latest_start = ranking.due[dated] - timeline.duration[dated]
        formula.require(timeline.end[dated], zero[dated], -latest_start, on_time[dated])
        formula.require(zero[known], known, ranking.old_start[known], stays[known])
        formula.require(known, zero[known], -ranking.old_start[known], stays[known])
        if formula.modes.has_choice:
            placed = known[ranking.old_mode[known] != NONE]
            formula.forbid(stays[placed], formula.takes[ranking.old_mode[placed]] ^ 1)
        link = self.zero + 1 + np.arange(len(flags))
        prices = np.repeat(ranking.price[[LATE, MOVED]], [len(self.dated_jobs), len(self.known_jobs)])
        formula.require(link, link + 1, 0 * link, formula.true)
        formula.require(link, link + 1, prices, flags ^ 1)
        formula.goal = len(timeline) - 1


def add_punctuality(formula: Formula, costs: Costs, zero: int) -> None:
    """A flag for each task that costs something just for being late, which holds exactly when it is not. No
    schedule is lost, and the search gets to decide which jobs are late. `zero` is a point fixed at time 0."""
    charge = np.flatnonzero(costs.late.any(axis=0) & (np.diff(costs.tasks.first) == 1))
    charge = charge[costs.due[charge].argsort(kind="stable")]
    member = costs.tasks.first[charge]
    task, offset = costs.tasks.entries[member], costs.offsets.entries[member]
    point = formula.working_end[task]
    latest = costs.due[charge] - offset - formula.timeline.duration[point]
    on_time, zeros = formula.flags(SOFT, task, task), np.full_like(task, zero)
    formula.require(point, zeros, -latest, on_time)
    formula.require(zeros, point, latest + 1, on_time ^ 1)
