"""What tasks share: machines, which run one task at a time, and pools, of which each takes a part."""

from collections.abc import Callable

import attrs
import numpy as np

from instances.errors import InputError, quoted
from instances.model.arrays import BY_VALUE, Integers, first_true, integers
from instances.model.availability import Availability, unless_usual
from instances.model.features import (
    BUDGETS,
    NAMED_POOLS,
    NO_FEATURE,
    NO_IDLE,
    ONE_POOL,
    PART,
    PERMUTATION,
    marked,
)
from instances.model.limits import TIME_LIMIT, check_demand_count
from instances.model.setups import ALL_MACHINES, Setups, unless_empty
from instances.model.tasks import Tasks

Label = int | str
NO_MACHINE = -1


@attrs.frozen(kw_only=True)
class Machines:
    """Resources that run one task at a time, counted from 0. A task of no duration has a machine, but takes
    none of its time."""

    count: int = attrs.field(default=0, metadata=NO_FEATURE)
    labels: tuple[Label, ...] | None = attrs.field(default=None, metadata=NO_FEATURE)
    """The input's names or numbers. Without them the machines are shown from 1."""
    setups: Setups | None = attrs.field(default=None, converter=unless_empty, metadata=PART)
    no_idle: bool = attrs.field(default=False, metadata=marked(lambda machines: {NO_IDLE: machines.no_idle}))
    """Whether each must work with no gap from its first task to its last."""
    permutation: bool = attrs.field(
        default=False, metadata=marked(lambda machines: {PERMUTATION: machines.permutation})
    )
    """Whether any two jobs must go in the same order on all machines on which both take time."""
    calendars: tuple[Availability, ...] | None = attrs.field(
        default=None, converter=unless_usual, metadata=NO_FEATURE
    )
    """One for each machine. The problem makes a feature of them."""

    def label(self, machine: int) -> Label:
        return int(machine) + 1 if self.labels is None else self.labels[machine]

    def check(self, tasks: Tasks) -> None:
        if self.calendars and len(self.calendars) != self.count:
            raise InputError(f"there are {self.count} machines, but {len(self.calendars)} calendars")
        if self.setups is None:
            return
        family, machine = self.setups.family, self.setups.rows[:, 0]
        if family.shape != (len(tasks),):
            raise InputError(f"there are {len(tasks)} durations, but {family.size} families")
        if ((machine < ALL_MACHINES) | (machine >= self.count)).any():
            raise InputError(f"the machine of a set-up must be one of the {self.count}")
        if self.setups.initial is not None and self.setups.initial.shape != (self.count,):
            raise InputError(
                f"there are {self.count} machines, but {self.setups.initial.size} initial families"
            )


@attrs.frozen(kw_only=True)
class Pools:
    """R cumulative resources. R may be 0, and so may a capacity."""

    capacity: Integers = attrs.field(converter=integers, eq=BY_VALUE, metadata=NO_FEATURE)
    """Shape (R,)."""
    demand: Integers = attrs.field(converter=integers, eq=BY_VALUE, metadata=NO_FEATURE)
    """Shape (R, n). Where it depends on a task's mode, the least."""
    names: tuple[str, ...] | None = attrs.field(
        default=None,
        metadata=marked(lambda pools: {ONE_POOL: len(pools)} if pools.names is None else {NAMED_POOLS: True}),
    )
    """A project names its pools. The single pool of a cumulative problem has no name."""
    budgets: frozenset[int] = attrs.field(
        default=frozenset(), converter=frozenset, metadata=marked(lambda pools: {BUDGETS: pools.budgets})
    )
    """The pools that are not renewable. Only the total of their demands is limited."""
    calendars: tuple[Availability, ...] | None = attrs.field(
        default=None, converter=unless_usual, metadata=NO_FEATURE
    )
    """One for each pool. The problem makes a feature of them."""
    may_fall_short: bool = attrs.field(default=False, eq=False)
    """Whether a demand above its capacity makes the problem infeasible. Otherwise it is refused as a slip."""

    def __len__(self) -> int:
        return len(self.capacity)

    @property
    def is_renewable(self) -> np.ndarray:
        return np.array([pool not in self.budgets for pool in range(len(self))], bool)

    def mention(self, pool: int) -> str:
        return "the resource" if self.names is None else f"resource {quoted(self.names[pool])}"

    def check(self, tasks: Tasks, mention: Callable[[int], str]) -> None:
        names = self.names
        if (self.calendars and len(self.calendars) != len(self)) or not self.budgets <= {
            *range(len(names or ()))
        }:
            raise InputError("a calendar or a budget belongs to no resource")
        if names is not None:
            check_demand_count(len(tasks), len(names))
            if self.capacity.shape != (len(names),) or self.demand.shape != (len(names), len(tasks)):
                raise InputError("each resource needs a name, a capacity, and a demand from each task")
            if len(set(names)) < len(names):
                raise InputError("two resources have the same name")
        for pool, (capacity, demand) in enumerate(zip(self.capacity, self.demand, strict=True)):
            resource = self.mention(pool)
            place = f" on {resource}" * (names is not None)
            if capacity < 0:
                raise InputError(f"{resource} has a negative capacity, {capacity}")
            if capacity >= TIME_LIMIT and pool in self.budgets:
                raise InputError(f"the capacity of {resource} passes the limit of 2^60")
            if (task := first_true(demand < 0)) is not None:
                raise InputError(f"{mention(task)} has a negative demand, {demand[task]}{place}")

    def shortfall(self, tasks: Tasks, mention: Callable[[int], str]) -> str | None:
        """In words, the first task that needs more of a renewable pool than there is."""
        if not len(self):
            return None
        is_too_large = (self.demand > self.capacity[:, None]) & (tasks.duration > 0)
        is_too_large[list(self.budgets)] = False
        for pool, task in np.argwhere(is_too_large)[:1].tolist():
            place = f" on resource {quoted(self.names[pool])}" if self.names else ""
            demand, capacity = self.demand[pool, task], self.capacity[pool]
            return f"{mention(task)} needs {demand} of a capacity of {capacity}{place}"
        return None


NO_MACHINES = Machines()
NO_POOLS = Pools(capacity=[], demand=np.zeros((0, 0), np.int64))
