"""The rows of project tools that are no tasks: inactive ones, and summaries, whose links and dates hold for
the tasks below."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import product

import attrs
import numpy as np

from instances.errors import InputError
from instances.formats.building.draft import Draft
from instances.formats.building.task_links import Arcs, Lag, TaskLinks
from instances.formats.building.times import Ticks
from instances.formats.options import flag
from instances.formats.values.column import Column, is_blank
from instances.formats.values.quantities import read_quantities
from instances.model.arrays import Integers
from instances.model.limits import NEVER, check_arc_count
from instances.model.links import FF, SF, SS
from instances.model.tasks import Tasks

TOP = -1
MOST_PAIRS = 250_000
"""So many pairs of tasks may be tied one by one by the links between summaries."""
ALL_ARE_TASKS = f"if every row is a task, give {flag('column', 'level=')}"


@attrs.frozen
class Outline:
    parent: list[int]
    """Each row's summary row, or TOP."""
    is_certain: bool
    """False if it is a guess, from indentation or from ids with dots."""
    inactive: frozenset[int] = frozenset()
    """Rows that are switched off."""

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
    def of_codes(codes: Sequence[str], is_certain: bool) -> "Outline | None":
        """The outline of codes such as 2, 2.1 and 2.1.1, in any order. 2.0 is 2, and 0 is the whole project.

        None if a code comes twice: it is then that of a heading, and no row's own.
        """
        paths = {row: _path(code) for row, code in enumerate(codes) if code}
        row_of = {path: row for row, path in paths.items()}
        if len(row_of) < len(paths):
            return None

        def summary_of(path: tuple[str, ...]) -> int:
            above = (path[:size] for size in reversed(range(not is_certain, len(path))))
            return next((row_of[each] for each in above if each in row_of), TOP)

        return Outline([summary_of(paths.get(row, ())) for row in range(len(codes))], is_certain)

    @property
    def summaries(self) -> list[int]:
        return sorted(set(self.parent) - {TOP})

    @property
    def leaves(self) -> list[int]:
        return sorted(set(range(len(self.parent))) - {*self.parent, *self.inactive})

    def has_summaries(self, draft: Draft, arcs: Arcs) -> bool:
        """No project tool links a summary to a row under it, or makes it shorter than one. So a guess that
        does is dropped. Working weeks and days are shorter than ours, so only like units are compared."""
        if not self.summaries:
            return False
        durations = draft.columns["duration"]
        inner = [max(a, b) for a, b in arcs if a != b and (a in self._line(b) or b in self._line(a))]
        if inner and self.is_certain:
            row = durations.place(inner[0]).partition(",")[0]
            raise InputError(f"{row}: a summary row is linked to a row under it; {ALL_ARE_TASKS}")
        if inner or self.is_certain:
            return not inner
        length = read_quantities(durations, draft.notation).count
        unit = [re.sub(r"[\W\d]|s\b", "", str(cell)) for cell in durations.cells]
        pairs = ((above, row) for row, above in enumerate(self.parent) if above != TOP)
        return not any(0 < length[above] < length[row] and unit[above] == unit[row] for above, row in pairs)

    def of_merged_rows(self, task: Integers) -> "Outline":
        """The outline of the tasks, given each row's. A task stands where its first row does."""
        parents = (self.parent[row] for row in np.unique(task, return_index=True)[1])
        return attrs.evolve(self, parent=[TOP if row == TOP else int(task[row]) for row in parents])

    def without(self, inactive: Collection[int]) -> "Outline":
        """The outline in which these rows are inactive, and all rows under them."""
        marked = set(inactive)
        rows = frozenset(row for row in range(len(self.parent)) if not marked.isdisjoint(self._line(row)))
        if not (outline := attrs.evolve(self, inactive=rows)).leaves:
            raise InputError("every task is inactive")
        return outline

    def leaf_links(self, links: TaskLinks) -> tuple[TaskLinks, list[int]]:
        """The links between the tasks, which count from 0, and the row of each task.

        A link between two summaries ties every pair of their tasks. Where those pairs would be too many, the
        first summary stays as a milestone, which its tasks lead to and the links leave from.
        """
        rows, under = self.leaves, [list[int]() for _ in self.parent]
        for task, leaf in enumerate(rows):
            for row in self._line(leaf):
                under[row].append(task)
        links = _bridged(links, [row for row, tasks in enumerate(under) if not tasks])
        for lag in links.lags:
            _check_summary_link(lag, len(under[lag.first]) > 1, len(under[lag.second]) > 1)
        sizes = [(len(under[first]), len(under[second]), first) for first, second in links.pairs()]
        ends, arcs = list(under), list[tuple[int, int]]()
        if sum(before * after for before, after, _ in sizes if min(before, after) > 1) > MOST_PAIRS:
            for summary in sorted({first for before, after, first in sizes if min(before, after) > 1}):
                arcs += [(task, len(rows)) for task in under[summary]]
                rows, ends[summary] = [*rows, summary], [len(rows)]
        check_arc_count(sum(len(ends[first]) * len(under[second]) for first, second in links.pairs()))
        arcs += [arc for before, after in links.arcs for arc in product(ends[before], under[after])]
        lags = [
            lag._replace(first=first, second=second)
            for lag in links.lags
            for first, second in product(ends[lag.first], under[lag.second])
        ]
        return TaskLinks(arcs, lags), rows

    def of_tasks(self, column: Column) -> Column:
        """Durations or demands, with 0 in the rows that are no tasks, which need none."""
        others = {*self.parent, *self.inactive}
        return attrs.evolve(
            column, cells=[0 if row in others else cell for row, cell in enumerate(column.cells)]
        )

    def tasks(self, ticks: Ticks, rows: list[int], names: tuple[str, ...] | None) -> Tasks:
        """Each task takes the tightest times of its own row and those above. A milestone takes none."""
        times, lines = ticks.tasks(None), list(map(self._line, self.leaves))

        def tightest(values: Integers | None, choose: np.ufunc, none: int) -> list[int] | None:
            if values is None:
                return None
            return [choose.reduce(values[line]) for line in lines] + [none] * (len(rows) - len(lines))

        return Tasks(
            times.duration[rows],
            release=tightest(times.stated_release, np.maximum, 0),
            tail=tightest(times.stated_tail, np.maximum, 0),
            deadline=tightest(times.stated_deadline, np.minimum, NEVER),
            due=tightest(times.stated_due, np.minimum, NEVER),
            names=names,
            clock=times.clock,
        )

    def giver(self, row: int, is_blank: Sequence[bool]) -> int:
        """The row itself, or if its cell is blank the nearest summary above it whose cell is not."""
        return next((each for each in self._line(row) if not is_blank[each]), row)

    def _line(self, row: int) -> list[int]:
        """The row and the summaries above it."""
        rows = [row]
        while self.parent[rows[-1]] != TOP:
            rows.append(self.parent[rows[-1]])
        return rows


def _bridged(links: TaskLinks, gone: list[int]) -> TaskLinks:
    """The links that touch no row that is `gone`. What followed such a row follows its predecessors."""
    before, after = defaultdict[int, set[int]](set), defaultdict[int, set[int]](set)
    for first, second in links.pairs() if gone else ():
        after[first].add(second)
        before[second].add(first)
    lag_at, bridges = {row: lag for lag in links.lags for row in lag[:2]}, list[tuple[int, int]]()
    for row in gone:
        if row in lag_at and before[row] and after[row]:
            raise InputError(
                f"{lag_at[row].place}: a type or a lag cannot pass an inactive task; link around it"
            )
        for first, second in product(before[row] - {row}, after[row] - {row}):
            after[first].add(second)
            before[second].add(first)
            bridges.append((first, second))
        check_arc_count(len(bridges))
    lost = set(gone)
    arcs = [arc for arc in (*links.arcs, *bridges) if lost.isdisjoint(arc)]
    return TaskLinks(arcs, [lag for lag in links.lags if lost.isdisjoint(lag[:2])])


def _check_summary_link(lag: Lag, from_summary: bool, to_summary: bool) -> None:
    """A least lag from a summary's finish, or to its start, holds for each task under it. Any other link
    would hold for just one of them, whichever comes first or last."""
    has_most = (from_summary or to_summary) and not is_blank(lag.most)
    if has_most or (from_summary and lag.type in (SS, SF)) or (to_summary and lag.type in (FF, SF)):
        raise InputError(
            f"{lag.place}: a link from the start of a summary row, to its finish, or with a greatest lag"
            " is not supported; link a task under it"
        )


def _path(code: str) -> tuple[str, ...]:
    parts = re.split(r"[.-]", code)
    while parts and parts[-1] in ("", "0"):
        parts.pop()
    return tuple(parts)
