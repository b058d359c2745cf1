"""A planner's wishes as part of a formula, so that the learning search minimises what breaking them costs.

A wish is a flag that switches on arcs to a point fixed at time 0. The cost is a chain of points: each lies
beyond the one before it by the weight of one wish, if that is broken. So the rule for arcs does the counting.
"""

from collections.abc import Callable

import numpy as np

from bnb.search.learning.formula import WISH, Formula
from instances.compiled.jobs import INFINITY, NONE
from instances.compiled.timeline import Timeline
from instances.compiled.vector import Ints, ints
from instances.compiled.wishes import Wishes


class Wishing:
    """A schedule's value is `horizon` + `weight` × late jobs + moved jobs. No task ends after the horizon."""

    def __init__(self, wishes: Wishes, timeline: Timeline, horizon: int) -> None:
        self.wishes, self.horizon, self.zero = wishes, horizon, len(timeline)
        self.dated = np.flatnonzero(wishes.due != INFINITY)
        self.known = np.flatnonzero(wishes.old_start != NONE)
        self.dated_jobs = self.jobs_by(wishes.due, self.dated)
        self.known_jobs = self.jobs_by(wishes.old_start, self.known)
        self.weight = len(self.known_jobs) + 1
        self.timeline = timeline.with_points(ints(len(self.dated_jobs) + len(self.known_jobs) + 2))
        self.timeline.deadline[: self.zero] = np.minimum(timeline.deadline, horizon)
        self.timeline.deadline[self.zero], self.timeline.tail[-1] = 0, horizon
        self.timeline.head[self.zero + 1 + len(self.dated_jobs) :] = wishes.tolerated * self.weight
        self.flags = ints(0)

    def jobs_by(self, time: Ints, tasks: Ints) -> Ints:
        """The jobs of these tasks, in order of time, so that the chain counts as the schedule goes."""
        return np.array(
            list(dict.fromkeys(self.wishes.job[tasks[time[tasks].argsort(kind="stable")]].tolist())), np.int64
        )

    def value_of(self, late: int, moved: int) -> int:
        return self.horizon + self.weight * max(late, self.wishes.tolerated) + moved

    def add_to(self, formula: Formula) -> None:
        """The formula must be on this `timeline`."""
        wishes, dated, known, duration = self.wishes, self.dated, self.known, self.timeline.duration
        on_time, stays = (self.flags_for(formula, jobs) for jobs in (self.dated_jobs, self.known_jobs))
        formula.require(
            self.timeline.end[dated],
            np.full_like(dated, self.zero),
            duration[dated] - wishes.due[dated],
            on_time(dated),
        )
        zero = np.full_like(known, self.zero)
        formula.require(zero, known, wishes.old_start[known], stays(known))
        formula.require(known, zero, -wishes.old_start[known], stays(known))
        if formula.modes.has_choice:
            placed = known[wishes.old_mode[known] != NONE]
            formula.forbid(stays(placed), formula.takes[wishes.old_mode[placed]] ^ 1)
        link = self.zero + 1 + np.arange(len(self.flags))
        weights = np.repeat([self.weight, 1], [len(self.dated_jobs), len(self.known_jobs)])
        formula.require(link, link + 1, 0 * link, formula.true)
        formula.require(link, link + 1, weights, self.flags ^ 1)
        formula.goal = len(self.timeline) - 1

    def flags_for(self, formula: Formula, jobs: Ints) -> Callable[[Ints], Ints]:
        """Add a wish for each job. Return the way from tasks to the flags of their jobs."""
        flag = ints(int(self.wishes.job.max()) + 1)
        flag[jobs] = formula.flags(WISH, jobs, jobs)
        self.flags = np.append(self.flags, flag[jobs])
        return lambda tasks: flag[self.wishes.job[tasks]]
