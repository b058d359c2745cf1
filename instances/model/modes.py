"""The ways in which tasks can be done."""

from collections.abc import Callable
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from instances.errors import InputError
from instances.model.arrays import BY_VALUE, Integers, exact_sum, first_true, integers
from instances.model.features import MODES, NAMED_MACHINES, NO_FEATURE, marked
from instances.model.jobs import steps_in_order
from instances.model.limits import TIME_LIMIT, check_mode_count
from instances.model.resources import NO_MACHINE, Machines, Pools
from instances.model.tasks import Tasks


def _features(modes: "Modes") -> dict[str, Any]:
    if modes.number is None:
        return {NAMED_MACHINES: True}
    pairs = modes.task * (modes.machine.max() + 2) + modes.machine
    are_machines = modes.demand is None and modes.machine.min() >= 0 and len(np.unique(pairs)) == len(pairs)
    return {NAMED_MACHINES: modes.machine.max() >= 0, MODES: not are_machines}


@attrs.frozen
class Modes:
    """A row for each way to do a task. Rows go by task, then by number, or with none by machine."""

    task: Integers = attrs.field(converter=integers, eq=BY_VALUE, metadata=marked(_features))
    machine: Integers = attrs.field(converter=integers, eq=BY_VALUE, metadata=NO_FEATURE)
    """Among numbered modes, it may be NO_MACHINE."""
    duration: Integers = attrs.field(converter=integers, eq=BY_VALUE, metadata=NO_FEATURE)
    number: Integers | None = attrs.field(default=None, eq=BY_VALUE, metadata=NO_FEATURE)
    """If the input lists modes, each one's place in its task's list, from 0. A schedule then gives that.
    Otherwise a task has at most one mode on each machine, and is placed by its machine alone."""
    demand: Integers | None = attrs.field(default=None, eq=BY_VALUE, metadata=NO_FEATURE)
    """By pool, then row. Only numbered modes have any, and only if they differ within some task."""

    @staticmethod
    def listed(
        task: ArrayLike, machine: ArrayLike, duration: ArrayLike, demand: ArrayLike | None = None
    ) -> "Modes":
        """Each task's modes are numbered in the order in which they come."""
        task = integers(task)
        number = steps_in_order(task, np.arange(len(task)))
        return Modes(task, machine, duration, number, None if demand is None else integers(demand))

    def __attrs_post_init__(self) -> None:
        if not self.task.shape == self.machine.shape == self.duration.shape or self.task.ndim != 1:
            raise InputError("each operation needs one job, one machine and one duration")
        if self.demand is not None and (self.number is None or self.demand.shape[1:] != self.task.shape):
            raise InputError("each mode needs a number, and a demand on each resource")
        if (np.diff(self.task) <= 0).any():
            order = np.lexsort((self.machine if self.number is None else self.number, self.task))
            for field, column in self._columns(order).items():
                object.__setattr__(self, field, column)

    def __len__(self) -> int:
        return len(self.task)

    def _columns(self, rows: np.ndarray) -> dict[str, Integers]:
        columns = attrs.asdict(self, recurse=False).items()
        return {field: column[..., rows] for field, column in columns if column is not None}

    def take(self, rows: np.ndarray) -> "Modes":
        return Modes(**self._columns(rows))

    def first_rows(self) -> Integers:
        """Where the rows of each task begin."""
        return (self.task != np.append(-1, self.task[:-1])).nonzero()[0]

    def least_durations(self) -> Integers:
        return np.minimum.reduceat(self.duration, self.first_rows())

    def greatest_durations(self) -> Integers:
        return np.maximum.reduceat(self.duration, self.first_rows())

    def least_demands(self) -> Integers:
        assert self.demand is not None
        return np.minimum.reduceat(self.demand, self.first_rows(), axis=1)

    def demands(self, pools: Pools) -> Integers:
        """By pool, then row."""
        if self.demand is not None:
            return self.demand
        return pools.demand[:, self.task] if len(pools) else np.zeros((0, len(self)), np.int64)

    def rows_of(self, machine: Integers | None, mode: Integers | None = None) -> Integers:
        """For each task, its one row with this machine and this number, or else −1. A negative number, like
        None, is any."""
        fits = np.ones(len(self), bool) if machine is None else self.machine == machine[self.task]
        if mode is not None and self.number is not None:
            fits &= (self.number == mode[self.task]) | (mode[self.task] < 0)
        rows, found = np.flatnonzero(fits), np.full(self.task[-1] + 1, -1)
        found[self.task[rows]] = rows
        if self.number is not None or machine is None:
            found[np.bincount(self.task[rows], minlength=len(found)) > 1] = -1
        return found

    def check(self, tasks: Tasks, machines: Machines, pools: Pools, mention: Callable[[int], str]) -> None:
        check_mode_count(len(self))
        if not np.array_equal(self.task[self.first_rows()], np.arange(len(tasks))):
            raise InputError("each operation needs one job, one machine and one duration")
        least = 0 if self.number is None else NO_MACHINE
        if self.machine.min() < least or self.machine.max() >= machines.count:
            raise InputError(f"machines must count from 0 to {machines.count - 1}")
        is_repeated = (np.diff(self.task) == 0) & (np.diff(self.machine) == 0) & (self.number is None)
        if (row := first_true(is_repeated)) is not None:
            machine = machines.label(self.machine[row])
            raise InputError(f"{mention(self.task[row])} has two durations on machine {machine}")
        if not np.array_equal(self.least_durations(), tasks.duration):
            raise InputError("an operation's duration must be the least of those on its machines")
        if self.demand is not None and not np.array_equal(self.least_demands(), pools.demand):
            raise InputError("a task's demand must be the least of those in its modes")


def check_totals(pools: Pools, modes: Modes | None) -> None:
    """Sums of demands must not overflow."""
    varies = modes is not None and modes.demand is not None
    for pool in range(len(pools)) if varies else sorted(pools.budgets):
        if exact_sum((modes.demands(pools) if modes else pools.demand)[pool]) >= TIME_LIMIT:
            raise InputError(f"the demands on {pools.mention(pool)} pass the limit of 2^60 in all")
