"""The time that a machine needs between two tasks, by their families."""

import attrs
import numpy as np
from numpy.typing import ArrayLike

from instances.errors import InputError, quoted
from instances.model.arrays import (
    BY_VALUE,
    Integers,
    distinct,
    distinct_rows,
    exact_sum,
    first_true,
    integers,
)
from instances.model.features import INITIAL_SETUPS, NO_FEATURE, SETUPS, marked
from instances.model.limits import TIME_LIMIT, check_setup_count

NO_FAMILY = ALL_MACHINES = -1


@attrs.frozen(init=False)
class Setups:
    """Between two neighbours on a machine lies at least the set-up from the first's family to the second's.

    A pair that is not listed needs none. The triangle inequality is not assumed.
    """

    family: Integers = attrs.field(eq=BY_VALUE, metadata=NO_FEATURE)
    """For each task, or NO_FAMILY. Families count from 0 in the order in which the tasks have them."""
    names: tuple[str, ...] = attrs.field(metadata=NO_FEATURE)
    rows: Integers = attrs.field(eq=BY_VALUE, metadata=marked(lambda _: {SETUPS: True}))
    """Sorted rows (machine, from, to, duration). A machine's own row replaces one for ALL_MACHINES."""
    initial: Integers | None = attrs.field(
        eq=BY_VALUE, metadata=marked(lambda setups: {INITIAL_SETUPS: setups.initial is not None})
    )
    """For each machine, the family that it is set up for at time 0, or NO_FAMILY. None if no machine has
    one."""

    def __init__(
        self, family: ArrayLike, names: tuple[str, ...], rows: ArrayLike, initial: ArrayLike | None = None
    ) -> None:
        """Families that no task or machine has are dropped, with their rows."""
        family, rows = integers(family), integers(rows).reshape(-1, 4)
        initial = integers(() if initial is None else initial)
        held = np.append(family, initial)
        if not all(
            ((least <= each) & (each < len(names))).all() for least, each in ((-1, held), (0, rows[:, 1:3]))
        ):
            raise InputError(f"families must count from 0 to {len(names) - 1}")
        used = [each for each in dict.fromkeys(held.tolist()) if each != NO_FAMILY]
        number = np.full(len(names) + 1, NO_FAMILY)
        number[used] = range(len(used))
        rows[:, 1:3] = number[rows[:, 1:3]]
        rows = distinct_rows(rows[(rows[:, 1:3] != NO_FAMILY).all(axis=1)])
        initial = number[initial] if (initial != NO_FAMILY).any() else None
        self.__attrs_init__(number[family], tuple(names[each] for each in used), rows, initial)
        self._check_rows()

    def delay(self) -> int:
        """The most that set-ups can add to a path through all tasks."""
        longest = np.zeros(len(self.names) + 1, np.int64)
        np.maximum.at(longest, self.rows[:, 1], self.rows[:, 3])
        return exact_sum(
            longest[self.family if self.initial is None else np.append(self.family, self.initial)]
        )

    def between(self, machine: Integers, first: Integers, second: Integers) -> Integers:
        """The set-up on each of these machines from one task to another."""
        return self._times(machine, self.family[first], self.family[second])

    def at_first(self, machine: Integers, task: Integers) -> Integers:
        """The set-up on each of these machines before a task that is its first."""
        if self.initial is None:
            return np.zeros_like(task)
        is_known = (machine >= 0) & (machine < len(self.initial))
        return self._times(
            machine, np.where(is_known, self.initial[machine * is_known], NO_FAMILY), self.family[task]
        )

    def before_each(self, start: Integers, end: Integers, machine: Integers | None) -> Integers:
        """The set-up before each task of a schedule. Without `machine`, there is only one."""
        machine, times = np.zeros_like(start) if machine is None else machine, np.zeros_like(start)
        order = np.lexsort((start, machine))
        order = order[((start < end) & (machine >= 0))[order]]
        on, previous = machine[order], np.roll(order, 1)
        is_first = np.diff(on, prepend=on[:1] - 1) != 0
        times[order] = np.where(is_first, self.at_first(on, order), self.between(on, previous, order))
        return times

    def _times(self, machine: Integers, before: Integers, after: Integers) -> Integers:
        times, size = np.zeros_like(before), len(self.names)
        keys = (self.rows[:, 0] * size + self.rows[:, 1]) * size + self.rows[:, 2]
        for on in (ALL_MACHINES, machine) if len(keys) else ():
            wanted = (on * size + before) * size + after
            row = np.minimum(keys.searchsorted(wanted), len(keys) - 1)
            is_listed = (keys[row] == wanted) & (before != NO_FAMILY) & (after != NO_FAMILY)
            times[is_listed] = self.rows[row[is_listed], 3]
        return times

    def _check_rows(self) -> None:
        rows = self.rows
        check_setup_count(len(self.names), len(distinct(rows[rows[:, 0] != ALL_MACHINES, 0])))
        for flags, fault in (
            (rows[:, 3] < 0, "is negative"),
            (rows[:, 3] >= TIME_LIMIT, "passes the limit of 2^60"),
            ((rows[1:, :3] == rows[:-1, :3]).all(axis=1), "has two durations"),
        ):
            if (row := first_true(flags)) is not None:
                before, after = (quoted(self.names[family]) for family in rows[row, 1:3])
                raise InputError(f"the set-up from {before} to {after} {fault}")


def unless_empty(setups: Setups | None) -> Setups | None:
    """Families with no set-up between them make no difference."""
    return setups if setups and setups.rows[:, 3].any() else None
