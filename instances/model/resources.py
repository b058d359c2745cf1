"""What tasks share: machines, which run one task at a time, and pools, of which each takes a part."""

from collections.abc import Callable

import attrs
import numpy as np

from instances.errors import InputError, quoted
from instances.model.arrays import BY_VALUE, Integers, exact_sum, first_true, integers
from instances.model.limits import check_demand_count, check_option_count
from instances.model.setups import ALL_MACHINES, Setups, unless_empty
from instances.model.tasks import Tasks

Label = int | str


@attrs.frozen
class Options:
    """A row for each machine that a task may use, with its duration there. Rows go by task, then machine."""

    task: Integers = attrs.field(converter=integers, eq=BY_VALUE)
    machine: Integers = attrs.field(converter=integers, eq=BY_VALUE)
    duration: Integers = attrs.field(converter=integers, eq=BY_VALUE)

    def __attrs_post_init__(self) -> None:
        if not self.task.shape == self.machine.shape == self.duration.shape or self.task.ndim != 1:
            raise InputError("each operation needs one job, one machine and one duration")
        if (np.diff(self.task) <= 0).any():
            order = np.lexsort((self.machine, self.task))
            for field in ("task", "machine", "duration"):
                object.__setattr__(self, field, getattr(self, field)[order])

    def __len__(self) -> int:
        return len(self.task)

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


@attrs.frozen(kw_only=True)
class Machines:
    """They count from 0. A task of no duration has a machine, but takes none of its time."""

    count: int = 0
    labels: tuple[Label, ...] | None = None
    """The input's names or numbers. Without them the machines are shown from 1."""
    options: Options | None = None
    """None when the machines are identical, and every task may use each."""
    setups: Setups | None = attrs.field(default=None, converter=unless_empty)
    no_idle: bool = False
    """Whether each must work with no gap from its first task to its last."""

    @property
    def given(self) -> Integers | None:
        """Each task's machine, if the problem itself names one for each."""
        options = self.options
        return None if options is None or len(options) > options.task[-1] + 1 else options.machine

    @property
    def must_be_named(self) -> bool:
        """Whether it matters which machine a task takes, so that a schedule must say."""
        if self.options is None:
            return self.count > 1 and self.setups is not None
        return self.given is None

    def durations(self, tasks: Tasks, machine: Integers | None) -> Integers:
        """Of the tasks on these machines. A task that may not use its machine keeps its least duration."""
        if self.options is None or machine is None or len(self.options) == len(tasks):
            return tasks.duration
        rows = self.options.rows_of(machine)
        return np.where(rows < 0, tasks.duration, self.options.duration[rows])

    def delay(self, tasks: Tasks) -> int:
        """The most that slower machines and set-ups can add to the tasks' durations, in all."""
        slower = exact_sum(self.options.greatest_durations() - tasks.duration) if self.options else 0
        return slower + (exact_sum(self.setups.longest_after()) if self.setups else 0)

    def label(self, machine: int) -> Label:
        return int(machine) + 1 if self.labels is None else self.labels[machine]

    def check(self, tasks: Tasks, mention: Callable[[int], str]) -> None:
        if self.setups:
            self._check_setups(self.setups, len(tasks))
        if self.options is not None:
            self._check_options(self.options, tasks, mention)
        if self.no_idle and (self.setups or self.must_be_named):
            raise InputError(
                f"no-idle with {'set-ups' if self.setups else 'a choice of machines'} is not supported"
            )

    def _check_setups(self, setups: Setups, size: int) -> None:
        if setups.family.shape != (size,):
            raise InputError(f"there are {size} durations, but {setups.family.size} families")
        if ((setups.rows[:, 0] < ALL_MACHINES) | (setups.rows[:, 0] >= self.count)).any():
            raise InputError(f"the machine of a set-up must be one of the {self.count}")
        if self.options is None:
            check_option_count(size * self.count)

    def _check_options(self, options: Options, tasks: Tasks, mention: Callable[[int], str]) -> None:
        check_option_count(len(options))
        if not np.array_equal(options.task[options.first_rows()], np.arange(len(tasks))):
            raise InputError("each operation needs one job, one machine and one duration")
        if options.machine.min() < 0 or options.machine.max() >= self.count:
            raise InputError(f"machines must count from 0 to {self.count - 1}")
        is_repeated = (np.diff(options.task) == 0) & (np.diff(options.machine) == 0)
        if (row := first_true(is_repeated)) is not None:
            machine = self.label(options.machine[row])
            raise InputError(f"{mention(options.task[row])} has two durations on machine {machine}")
        if not np.array_equal(options.least_durations(), tasks.duration):
            raise InputError("an operation's duration must be the least of those on its machines")


@attrs.frozen(kw_only=True)
class Pools:
    """R cumulative resources. R may be 0, and so may a capacity."""

    capacity: Integers = attrs.field(converter=integers, eq=BY_VALUE)
    """Shape (R,)."""
    demand: Integers = attrs.field(converter=integers, eq=BY_VALUE)
    """Shape (R, n)."""
    names: tuple[str, ...] | None = None
    """A project names its pools. The single pool of a cumulative problem has no name."""
    may_fall_short: bool = attrs.field(default=False, eq=False)
    """Whether a demand above its capacity makes the problem infeasible. Otherwise it is refused as a slip."""

    def __len__(self) -> int:
        return len(self.capacity)

    def check(self, tasks: Tasks, mention: Callable[[int], str]) -> None:
        names = self.names
        if names is not None:
            check_demand_count(len(tasks), len(names))
            if self.capacity.shape != (len(names),) or self.demand.shape != (len(names), len(tasks)):
                raise InputError("each resource needs a name, a capacity, and a demand from each task")
            if len(set(names)) < len(names):
                raise InputError("two resources have the same name")
        for pool, (capacity, demand) in enumerate(zip(self.capacity, self.demand, strict=True)):
            resource = "the resource" if names is None else f"resource {quoted(names[pool])}"
            place = f" on {resource}" * (names is not None)
            if capacity < 0:
                raise InputError(f"{resource} has a negative capacity, {capacity}")
            if (task := first_true(demand < 0)) is not None:
                raise InputError(f"{mention(task)} has a negative demand, {demand[task]}{place}")
        if not self.may_fall_short and (cause := self.shortfall(tasks, mention)):
            raise InputError(cause)

    def too_large(self, tasks: Tasks) -> Integers:
        """Rows (pool, task), for each task that needs more of a pool than there is."""
        if not len(self):
            return np.zeros((0, 2), np.int64)
        return np.argwhere((self.demand > self.capacity[:, None]) & (tasks.duration > 0))

    def shortfall(self, tasks: Tasks, mention: Callable[[int], str]) -> str | None:
        """The first of those, in words."""
        for pool, task in self.too_large(tasks)[:1].tolist():
            place = f" on resource {quoted(self.names[pool])}" if self.names else ""
            demand, capacity = self.demand[pool, task], self.capacity[pool]
            return f"{mention(task)} needs {demand} of a capacity of {capacity}{place}"
        return None


NO_MACHINES = Machines()
NO_POOLS = Pools(capacity=[], demand=np.zeros((0, 0), np.int64))
