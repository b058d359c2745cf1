"""The ways in which the tasks of a shop can be done."""

from collections.abc import Callable

import attrs
import numpy as np

from instances.errors import InputError
from instances.model.arrays import BY_VALUE, Integers, first_true, integers
from instances.model.features import NAMED_MACHINES, NO_FEATURE, marked
from instances.model.limits import check_mode_count
from instances.model.resources import Machines
from instances.model.tasks import Tasks


@attrs.frozen
class Modes:
    """A row for each way to do a task: a machine, and its duration there. Rows go by task, then machine."""

    task: Integers = attrs.field(
        converter=integers, eq=BY_VALUE, metadata=marked(lambda _: {NAMED_MACHINES: True})
    )
    machine: Integers = attrs.field(converter=integers, eq=BY_VALUE, metadata=NO_FEATURE)
    duration: Integers = attrs.field(converter=integers, eq=BY_VALUE, metadata=NO_FEATURE)

    def __attrs_post_init__(self) -> None:
        if not self.task.shape == self.machine.shape == self.duration.shape or self.task.ndim != 1:
            raise InputError("each operation needs one job, one machine and one duration")
        if (np.diff(self.task) <= 0).any():
            order = np.lexsort((self.machine, self.task))
            for field in ("task", "machine", "duration"):
                object.__setattr__(self, field, getattr(self, field)[order])

    def __len__(self) -> int:
        return len(self.task)

    def take(self, rows: np.ndarray) -> "Modes":
        return Modes(*(column[rows] for column in attrs.astuple(self)))

    def first_rows(self) -> Integers:
        """Where the rows of each task begin."""
        return (self.task != np.append(-1, self.task[:-1])).nonzero()[0]

    def least_durations(self) -> Integers:
        return np.minimum.reduceat(self.duration, self.first_rows())

    def greatest_durations(self) -> Integers:
        return np.maximum.reduceat(self.duration, self.first_rows())

    def rows_of(self, machine: Integers) -> Integers:
        """Given a machine for each task, the task's row for it, or −1 where it may not use that machine."""
        rows, found = np.flatnonzero(self.machine == machine[self.task]), np.full(len(machine), -1)
        found[self.task[rows]] = rows
        return found

    def check(self, tasks: Tasks, machines: Machines, mention: Callable[[int], str]) -> None:
        check_mode_count(len(self))
        if not np.array_equal(self.task[self.first_rows()], np.arange(len(tasks))):
            raise InputError("each operation needs one job, one machine and one duration")
        if self.machine.min() < 0 or self.machine.max() >= machines.count:
            raise InputError(f"machines must count from 0 to {machines.count - 1}")
        is_repeated = (np.diff(self.task) == 0) & (np.diff(self.machine) == 0)
        if (row := first_true(is_repeated)) is not None:
            machine = machines.label(self.machine[row])
            raise InputError(f"{mention(self.task[row])} has two durations on machine {machine}")
        if not np.array_equal(self.least_durations(), tasks.duration):
            raise InputError("an operation's duration must be the least of those on its machines")
