"""The time that a machine needs between two tasks, by their families."""

import attrs
import numpy as np
from numpy.typing import ArrayLike

from instances.errors import InputError, quoted
from instances.model.arrays import BY_VALUE, Integers, distinct, distinct_rows, first_true, integers
from instances.model.features import NO_FEATURE, SETUPS, marked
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

    def __init__(self, family: ArrayLike, names: tuple[str, ...], rows: ArrayLike) -> None:
        """Families that no task has are dropped, with their rows."""
        family, rows = integers(family), integers(rows).reshape(-1, 4)
        if not all(
            ((least <= each) & (each < len(names))).all() for least, each in ((-1, family), (0, rows[:, 1:3]))
        ):
            raise InputError(f"families must count from 0 to {len(names) - 1}")
        used = [each for each in dict.fromkeys(family.tolist()) if each != NO_FAMILY]
        number = np.full(len(names) + 1, NO_FAMILY)
        number[used] = range(len(used))
        rows[:, 1:3] = number[rows[:, 1:3]]
        rows = distinct_rows(rows[(rows[:, 1:3] != NO_FAMILY).all(axis=1)])
        self.__attrs_init__(number[family], tuple(names[each] for each in used), rows)
        self._check_rows()

    def longest_after(self) -> Integers:
        """For each task, the longest set-up that may follow it."""
        longest = np.zeros(len(self.names) + 1, np.int64)
        np.maximum.at(longest, self.rows[:, 1], self.rows[:, 3])
        return longest[self.family]

    def between(self, machine: Integers, first: Integers, second: Integers) -> Integers:
        """The set-up on each of these machines from one task to another."""
        times, size = np.zeros_like(first), len(self.names)
        before, after = self.family[first], self.family[second]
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
