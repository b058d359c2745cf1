"""Summary rows from project tools. They are no tasks, and their links and dates hold for the tasks below."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from instances.formats.building.links import Arcs
from instances.model.arrays import Integers
from instances.model.limits import check_arc_count
from instances.model.tasks import Tasks

TOP = -1


class Outline(NamedTuple):
    parent: list[int]
    """Each row's summary row, or TOP."""
    is_certain: bool
    """False if it is a guess, from indentation or from ids with dots."""

    @staticmethod
    def of_levels(levels: Sequence[int], is_certain: bool) -> "Outline":
        parent, above = [], list[int]()
        for row, level in enumerate(levels):
            while above and levels[above[-1]] >= level:
                above.pop()
            parent.append(above[-1] if above else TOP)
            above.append(row)
        return Outline(parent, is_certain)

    @staticmethod
    def of_codes(codes: Sequence[str], is_certain: bool) -> "Outline":
        """From numbers such as 2, 2.1 and 2.1.1, in any order. "2.0" and "2." are 2."""
        parts = [tuple(code.removesuffix(".0").rstrip(".").split(".")) for code in codes]
        row_of = {each: row for row, each in enumerate(parts) if each != ("",)}
        above = ((each[:size] for size in range(len(each) - 1, 0, -1)) for each in parts)
        return Outline(
            [next((row_of[code] for code in some if code in row_of), TOP) for some in above], is_certain
        )

    @property
    def summaries(self) -> list[int]:
        return sorted(set(self.parent) - {TOP})

    @property
    def leaves(self) -> list[int]:
        return sorted(set(range(len(self.parent))) - set(self.parent))

    def line(self, row: int) -> list[int]:
        """The row and the summaries above it."""
        rows = [row]
        while self.parent[rows[-1]] != TOP:
            rows.append(self.parent[rows[-1]])
        return rows

    def inner_link(self, arcs: Arcs) -> tuple[int, int] | None:
        """A link between a summary and a row under it, which no project tool allows."""
        return next(((a, b) for a, b in arcs if a != b and (a in self.line(b) or b in self.line(a))), None)

    def leaf_arcs(self, arcs: Arcs) -> Arcs:
        """Between the tasks, which count from 0 in their own order."""
        under: list[list[int]] = [[] for _ in self.parent]
        for task, leaf in enumerate(self.leaves):
            for row in self.line(leaf):
                under[row].append(task)
        check_arc_count(sum(len(under[before]) * len(under[after]) for before, after in arcs))
        return [
            (first, second) for before, after in arcs for first in under[before] for second in under[after]
        ]

    def leaf_tasks(self, rows: Tasks, names: tuple[str, ...] | None) -> Tasks:
        """Each task takes the tightest times of its own row and of those above it."""
        leaves = self.leaves
        lines = [self.line(leaf) for leaf in leaves]

        def tightest(times: Integers | None, choose: np.ufunc) -> list[int] | None:
            return None if times is None else [choose.reduce(times[line]) for line in lines]

        return Tasks(
            rows.duration[leaves],
            release=tightest(rows.release, np.maximum),
            tail=tightest(rows.tail if rows.due is None else None, np.maximum),
            deadline=tightest(rows.deadline, np.minimum),
            due=tightest(rows.due, np.minimum),
            names=names,
            clock=rows.clock,
        )
