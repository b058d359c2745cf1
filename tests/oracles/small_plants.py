"""All schedules of a plant of three or four tasks, at once. Each array goes by task, then by schedule."""

import itertools

import numpy as np

from instances.model.editing import deadlines_of
from instances.model.limits import NEVER
from instances.model.links import LINK_TYPES


class Schedules:
    """Those whose tasks all start before `until`."""

    def __init__(self, problem, until):
        self.problem, modes, self.ticks = problem, problem.every_mode, np.arange(until + 100)
        self.working = problem.tasks.clock.working_time(self.ticks)
        places = [
            np.array(list(self.places(task, until)), int).reshape(-1, 3) for task in range(len(problem.tasks))
        ]
        choice = np.indices([len(each) for each in places]).reshape(len(places), -1)
        self.table = np.stack([each[chosen].T for each, chosen in zip(places, choice, strict=True)], axis=1)
        for constraint in (self.keep_links, self.keep_pools, self.keep_apart, self.keep_setups):
            self.start, self.end, self.row = self.table
            self.machine = modes.machine[self.row]
            self.keep(np.all([np.ones(len(self), bool), *constraint()], axis=0))

    def __len__(self):
        return self.table.shape[2]

    def keep(self, is_kept):
        self.start, self.end, self.row = self.table = self.table[:, :, is_kept]
        self.machine = self.problem.every_mode.machine[self.row]

    def open_before(self, owners, number):
        """For each tick, on the timetable of this mode or machine."""
        if not self.problem.has_calendars:
            return self.ticks
        timetables = self.problem.timetables
        return timetables.open_before(
            np.full_like(self.ticks, getattr(timetables, owners)[number]), self.ticks
        )

    def places(self, task, until):
        tasks, modes = self.problem.tasks, self.problem.every_mode
        for row in np.flatnonzero(modes.task == task):
            worked, duration = self.open_before("of_mode", row), modes.duration[row]
            for start in range(tasks.release[task], until):
                end = worked.searchsorted(worked[start] + duration)
                may_run = end - start == duration or tasks.unbroken is None or not tasks.unbroken[task]
                if (
                    may_run
                    and worked[start + 1] > worked[start]
                    and end <= min(self.ticks[-1], deadlines_of(tasks)[task])
                ):
                    yield start, end, row

    def keep_links(self):
        links = self.problem.links
        yield from (self.end[before] <= self.start[after] for before, after in links.arcs)
        for lags, clock in ((links.lags, self.working), (links.elapsed_lags, self.ticks)):
            for first, second, link_type, least, most in lags:
                times = zip(LINK_TYPES[link_type], (first, second), strict=True)
                since, until = ((self.end if letter == "F" else self.start)[task] for letter, task in times)
                lag = clock[until] - clock[since]
                yield (least <= lag) & (lag <= most) & ((least != 0) | (since <= until))

    def keep_pools(self):
        pools = self.problem.pools
        for pool, demand in enumerate(self.problem.every_mode.demands(pools)):
            held = (
                [True]
                if pool in pools.budgets
                else [(self.start <= at) & (at < self.end) for at in self.start]
            )
            yield from ((demand[self.row] * each).sum(axis=0) <= pools.capacity[pool] for each in held)

    def share_machine(self, one, other):
        takes_time = (self.end[one] > self.start[one]) & (self.end[other] > self.start[other])
        return takes_time & (self.machine[one] == self.machine[other]) & (self.machine[one] >= 0)

    def keep_apart(self):
        problem, start, end, job = self.problem, self.start, self.end, self.problem.job_of_task
        pairs = list(itertools.permutations(range(len(job)), 2))
        for one, other in pairs:
            overlap = np.maximum(start[one], start[other]) < np.minimum(end[one], end[other])
            yield ~(
                overlap & (self.share_machine(one, other) | (problem.jobs.is_open and job[one] == job[other]))
            )
        for (a, b), (c, d) in itertools.permutations(pairs, 2) if problem.machines.permutation else ():
            if job[a] == job[c] != job[b] == job[d]:
                yield ~(self.share_machine(a, b) & self.share_machine(c, d)) | (
                    (start[a] < start[b]) == (start[c] < start[d])
                )

    def setups(self):
        """For each task, the set-up before it, and the open time that there is for that."""
        setups, tasks = self.problem.machines.setups, range(len(self.start))
        worked = np.array(
            [self.open_before("of_machine", each) for each in range(self.problem.machines.count)]
        )
        for task in tasks if setups else ():
            machine, same = self.machine[task], np.full(len(self), task)
            is_before = [
                self.share_machine(each, task) & (self.start[each] < self.start[task]) for each in tasks
            ]
            ends = np.where(is_before, self.end, 0)
            needed = np.where(
                ends.any(axis=0),
                setups.between(machine, ends.argmax(axis=0), same),
                setups.at_first(machine, same),
            )
            yield (
                needed * self.share_machine(task, task),
                worked[machine, self.start[task]] - worked[machine, ends.max(axis=0)],
            )

    def keep_setups(self):
        return (needed <= room for needed, room in self.setups())

    def by_job(self, values):
        job = self.problem.job_of_task
        return np.array([values[job == each].max(axis=0) for each in range(job.max() + 1)])

    def lateness(self):
        """By job. Each task must have a due date."""
        return self.by_job(self.working[self.end] - self.problem.tasks.working_due[:, None])

    def values(self, level):
        problem, lateness, end = self.problem, self.lateness(), self.working[self.by_job(self.end)]
        weight = np.ones(len(end), int) if problem.weights is None else self.by_job(problem.weights.ticks)
        terms = {
            "makespan": self.end.max(axis=0),
            "max-lateness": lateness.max(axis=0),
            "late-jobs": weight @ (lateness > 0),
            "tardiness": weight @ np.maximum(0, lateness),
            "earliness": weight @ np.maximum(0, -lateness),
            "completion": weight @ end,
            "flow-time": weight @ (end - problem.objective.stakes.job_arrival()[:, None]),
            "setup-time": sum((needed for needed, _ in self.setups()), np.zeros(len(self), int)),
        }
        return sum(terms[term.name] for term in level.terms)

    def best(self, *ranks):
        """The least of these values, each among the schedules that are best on those before."""
        return tuple(int(each[np.lexsort(ranks[::-1])[0]]) for each in ranks) if len(self) else (NEVER,)
