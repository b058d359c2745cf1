"""Machines that a schedule names, in the plain terms that a general solver's model needs."""

import functools
from collections.abc import Iterator

import attrs
import numpy as np

from instances.model.arrays import Integers
from instances.model.problems import Problem


@attrs.frozen(eq=False)
class Machine:
    number: int
    durations: dict[int, int]
    """By task, for the tasks that may take some of its time."""
    family: dict[int, int]
    """By task: its row and column in `setups`."""
    setups: Integers
    """Its last row is for the state of the machine at time 0."""

    def first_setup(self, task: int) -> int:
        return int(self.setups[-1, self.family[task]])

    def setup(self, first: int, second: int) -> int:
        return int(self.setups[self.family[first], self.family[second]])

    @functools.cached_property
    def distances(self) -> Integers:
        """The least time from a task of one family to a later one of another, whatever lies between."""
        distances, shortest = self.setups, dict[int, int]()
        for task, duration in self.durations.items():
            shortest[self.family[task]] = min(duration, shortest.get(self.family[task], duration))
        for via, duration in shortest.items():
            distances = np.minimum(distances, distances[:, [via]] + duration + distances[via])
        return distances

    @property
    def has_shortcuts(self) -> bool:
        """Whether a task between two others may save time. If not, set-ups hold for all pairs of tasks."""
        return bool((self.distances < self.setups).any())


def options_in(problem: Problem) -> list[dict[int, int]]:
    """For each task, its duration by machine. Empty where there are none, or where they need no names."""
    machines, durations = problem.machines, problem.tasks.duration.tolist()
    if (rows := problem.modes) is None:
        return [dict.fromkeys(range(machines.count if machines.setups else 0), each) for each in durations]
    options: list[dict[int, int]] = [{} for _ in durations]
    for task, machine, duration in np.c_[rows.task, rows.machine, rows.duration].tolist():
        options[task][machine] = duration
    return options


def machines_in(problem: Problem) -> Iterator[Machine]:
    users: dict[int, dict[int, int]] = {}
    for task, options in enumerate(options_in(problem)):
        for machine in filter(options.get, options):
            users.setdefault(machine, {})[task] = options[machine]
    for number, durations in sorted(users.items()):
        yield machine_with(problem, number, durations)


def machine_with(problem: Problem, number: int, durations: dict[int, int]) -> Machine:
    tasks = np.array(list(durations))
    family, table = np.zeros_like(tasks), np.zeros((2, 2), np.int64)
    if setups := problem.machines.setups:
        _, sample, family = np.unique(setups.family[tasks], return_index=True, return_inverse=True)
        first, second = np.meshgrid(tasks[sample], tasks[sample], indexing="ij")
        table = np.pad(setups.between(np.full_like(first, number), first, second), (0, 1))
        table[-1, :-1] = setups.at_first(np.full_like(sample, number), tasks[sample])
    return Machine(number, durations, dict(zip(durations, family.tolist(), strict=True)), table)


def stages_in(problem: Problem) -> list[tuple[int, list[int]]]:
    """Where the machines fall into groups, and each task may use just those of one: the size of each group
    of several, with its tasks that surely take time."""
    groups: dict[tuple[int, ...], list[int]] = {}
    for task, options in enumerate(options_in(problem)):
        if len(options) > 1 and all(options.values()):
            groups.setdefault(tuple(options), []).append(task)
    are_apart = sum(map(len, groups)) == len(set().union(*groups))
    return [(len(group), tasks) for group, tasks in groups.items() if are_apart]
