"""Summary rows from project tools. They are no tasks, and their links and dates hold for the tasks below."""

import re
from collections.abc import Sequence
from itertools import product

import attrs
import numpy as np

from instances.errors import InputError
from instances.formats.building.draft import Draft
from instances.formats.building.links import Arcs, Lag, Links
from instances.formats.building.times import Ticks
from instances.formats.options import flag
from instances.formats.values.column import is_blank
from instances.formats.values.quantities import read_quantities
from instances.model.arrays import Integers
from instances.model.limits import check_arc_count
from instances.model.links import FF, SF, SS
from instances.model.tasks import Tasks

TOP = -1
ALL_ARE_TASKS = f"if every row is a task, give {flag('column', 'level=')}"


@attrs.frozen
class Outline:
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
    def of_codes(codes: Sequence[str], is_certain: bool) -> "Outline | None":
        """From numbers such as 2, 2.1 and 2.1.1, in any order. 2.0 is 2, and a WBS of 0 is the whole project.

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
        return sorted(set(range(len(self.parent))) - set(self.parent))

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

    def leaf_links(self, links: Links) -> Links:
        """Between the tasks, which count from 0 in their own order."""
        under: list[list[int]] = [[] for _ in self.parent]
        for task, leaf in enumerate(self.leaves):
            for row in self._line(leaf):
                under[row].append(task)
        check_arc_count(sum(len(under[first]) * len(under[second]) for first, second in links.pairs()))
        for lag in links.lags:
            _check_summary_link(lag, len(under[lag.first]) > 1, len(under[lag.second]) > 1)
        return Links(
            [arc for before, after in links.arcs for arc in product(under[before], under[after])],
            [
                lag._replace(first=first, second=second)
                for lag in links.lags
                for first, second in product(under[lag.first], under[lag.second])
            ],
        )

    def without_summary_durations(self, draft: Draft) -> Draft:
        """A summary needs no duration."""
        column, summaries = draft.columns["duration"], set(self.parent)
        cells = [0 if row in summaries else cell for row, cell in enumerate(column.cells)]
        return attrs.evolve(draft, columns=draft.columns | {"duration": attrs.evolve(column, cells=cells)})

    def leaf_tasks(self, ticks: Ticks, names: tuple[str, ...] | None) -> Tasks:
        """Each takes the tightest times of its own row and those above."""
        rows, lines = ticks.tasks(None), list(map(self._line, self.leaves))

        def tightest(times: Integers | None, choose: np.ufunc) -> list[int] | None:
            return None if times is None else [choose.reduce(times[line]) for line in lines]

        return Tasks(
            rows.duration[self.leaves],
            release=tightest(rows.release, np.maximum),
            tail=tightest(rows.tail if rows.due is None else None, np.maximum),
            deadline=tightest(rows.deadline, np.minimum),
            due=tightest(rows.due, np.minimum),
            names=names,
            clock=rows.clock,
        )

    def _line(self, row: int) -> list[int]:
        """The row and the summaries above it."""
        rows = [row]
        while self.parent[rows[-1]] != TOP:
            rows.append(self.parent[rows[-1]])
        return rows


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
