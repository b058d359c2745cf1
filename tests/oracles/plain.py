"""A problem in Python's lists, and what makes a schedule of it valid."""

import itertools

import numpy as np

from instances.model.constructor import make_problem
from instances.model.limits import NEVER
from instances.model.links import LINK_TYPES
from instances.model.problems import Placement
from instances.model.setups import ALL_MACHINES
from instances.model.tasks import Tasks


def on_resource(rows, capacity=1):
    """A problem from (release, duration, tail) or (release, duration, tail, demand) rows."""
    release, duration, tail, *demand = zip(*rows, strict=True)
    tasks = Tasks(duration, release, tail)
    if demand:
        return make_problem(tasks, capacity=capacity, demand=demand[0])
    return make_problem(tasks, machines=capacity)


def is_plain(problem):
    """Whether it has no choice of machines, set-ups, lags or waits, and is no open shop."""
    return not (
        problem.machines.setups or problem.has_choice or len(problem.links.lags) or problem.jobs.is_open
    )


def durations_by_machine(problem):
    """For each task, its duration on each machine that it may use."""
    machines, options = problem.machines, problem.modes
    if options is None:
        return [dict.fromkeys(range(machines.count), length) for length in problem.tasks.duration.tolist()]
    durations = [{} for _ in range(len(problem.tasks))]
    for task, machine, length in np.c_[options.task, options.machine, options.duration].tolist():
        durations[task][machine] = length
    return durations


def choices_of_machines(problem):
    """Every way to give each task a machine. Outside shops and without set-ups there is one, None."""
    if not problem.is_shop and problem.machines.setups is None:
        return [None]
    return list(itertools.product(*durations_by_machine(problem)))


class Plain:
    """Any problem, once each task has its machine. A schedule, whole or not, is a dict of starts by task."""

    def __init__(self, problem, machine=None):
        """Without `machine`, the problem must leave no choice that matters."""
        if machine is None:
            (machine,) = choices_of_machines(problem)
        tasks, setups = problem.tasks, problem.machines.setups
        self.size, self.machine, self.no_idle = len(tasks), machine, problem.no_idle
        self.release, self.tail = tasks.release.tolist(), tasks.tail.tolist()
        self.deadline = [NEVER] * self.size if tasks.deadline is None else tasks.deadline.tolist()
        self.counts = [True] * self.size if tasks.due is None else (tasks.due != NEVER).tolist()
        self.family = setups.family.tolist() if setups else [None] * self.size
        self.setups = {tuple(key): time for *key, time in setups.rows.tolist()} if setups else {}
        self.users = {}
        if machine is None:
            self.duration = tasks.duration.tolist()
            capacities, demands = np.atleast_1d(problem.capacity), np.atleast_2d(problem.demand)
            self.resources = list(zip(capacities.tolist(), demands.tolist(), strict=True))
        else:
            self.duration = [on[own] for on, own in zip(durations_by_machine(problem), machine, strict=True)]
            self.resources = one_at_a_time(machine)
            for task in filter(self.duration.__getitem__, range(self.size)):
                self.users.setdefault(machine[task], []).append(task)
        if problem.jobs.is_open:
            self.resources += one_at_a_time(problem.job.tolist())
        self.arcs = problem.arcs.tolist()
        self.lags = [(first, second, self.duration[first]) for first, second in self.arcs]
        for link in problem.links.lags.tolist():
            self.lags += self.from_start_to_start(*link)

    def from_start_to_start(self, first, second, link_type, least, most):
        """A link as rows (one task, another, the least time from the one's start to the other's)."""
        since, until = LINK_TYPES[link_type]
        shift = self.duration[first] * (since == "F") - self.duration[second] * (until == "F")
        return [(first, second, shift + least)] + [(second, first, -shift - most)] * (most != NEVER)

    def setup(self, machine, first, second):
        pair = self.family[first], self.family[second]
        return self.setups.get((machine, *pair), self.setups.get((ALL_MACHINES, *pair), 0))

    def running(self, moment, placed):
        return [task for task, start in placed.items() if start <= moment < start + self.duration[task]]

    def fits(self, task, time, placed):
        """Whether the resources allow this start beside those in `placed`."""
        for moment in {time, *placed.values()}:
            if time <= moment < time + self.duration[task]:
                running = [task, *self.running(moment, placed)]
                if any(sum(demand[j] for j in running) > most for most, demand in self.resources):
                    return False
        return True

    def admits(self, task, time, placed):
        """Whether this start, beside those in `placed`, breaks no constraint so far."""
        start = placed | {task: time}
        return (
            self.release[task] <= time <= self.deadline[task] - self.duration[task]
            and all(start[i] + lag <= start[j] for i, j, lag in self.lags if i in start and j in start)
            and self.fits(task, time, placed)
            and not (self.no_idle and self.must_idle(start))
            and not (self.setups and self.lacks_setup(start))
        )

    def must_idle(self, placed):
        """Whether some machine's tasks stretch over more time than all its work fills."""
        for users in self.users.values():
            busy = [(placed[task], self.duration[task]) for task in users if task in placed]
            if busy and max(map(sum, busy)) - min(busy)[0] > sum(self.duration[task] for task in users):
                return True
        return False

    def lacks_setup(self, placed):
        """Whether two neighbours leave room neither for their set-up nor for a task still to come."""
        for machine, users in self.users.items():
            to_come = [self.duration[task] for task in users if task not in placed]
            for first, second in itertools.pairwise(sorted(placed.keys() & users, key=placed.get)):
                gap = placed[second] - placed[first] - self.duration[first]
                if gap < min([self.setup(machine, first, second), *to_come]):
                    return True
        return False

    def is_valid(self, start):
        """For a list of all the starts."""
        return all(self.admits(task, time, dict(enumerate(start[:task]))) for task, time in enumerate(start))

    def placement(self, placed):
        machine = None if self.machine is None else np.array(self.machine)
        return Placement(np.array([placed[task] for task in range(self.size)]), machine)

    def value(self, placed):
        finishes = (time + self.duration[j] + self.tail[j] for j, time in placed.items() if self.counts[j])
        return max(finishes, default=0)


def one_at_a_time(owner):
    """A resource of capacity 1 for each machine or job, given that of each task."""
    return [(1, [own == each for own in owner]) for each in set(owner)]
