"""What ties the times of two tasks together."""

import attrs
import numpy as np
from numpy.typing import ArrayLike

from instances.errors import InputError
from instances.model.arrays import BY_VALUE, Integers, distinct_rows, exact_sum, integers
from instances.model.features import GREATEST_LAGS, LEAST_LAGS, NO_FEATURE, PRECEDENCES, marked
from instances.model.jobs import Jobs
from instances.model.limits import NEVER, TIME_LIMIT, check_arc_count
from instances.model.tasks import Tasks

LONGEST_CYCLE_SHOWN = 20

LINK_TYPES = ("FS", "SS", "FF", "SF")
FS, SS, FF, SF = range(len(LINK_TYPES))
"""From the first task's finish or start, to the second's."""


def _lag_features(links: "Links") -> dict[str, bool]:
    lags = links.all_lags
    return {LEAST_LAGS: True, GREATEST_LAGS: bool((lags[:, 4] != NEVER).any())} if len(lags) else {}


@attrs.frozen(kw_only=True)
class Links:
    arcs: Integers = attrs.field(
        factory=lambda: np.zeros((0, 2), np.int64),
        eq=BY_VALUE,
        metadata=marked(lambda links: {PRECEDENCES: len(links.arcs)}),
    )
    """Rows (before, after): the second task starts once the first has ended. They form no cycle."""
    lags: Integers = attrs.field(
        factory=lambda: np.zeros((0, 5), np.int64), eq=BY_VALUE, metadata=marked(_lag_features)
    )
    """Sorted rows (first, second, type, least, most), for the links that are not plain arcs. The time from
    the first task to the second lies between `least`, which may be negative, and `most`, which may be NEVER.
    A shop's waits stand here too, beside its arcs. They count working time, and a `least` of 0 also keeps the
    two in order while the plant is closed."""
    elapsed_lags: Integers = attrs.field(
        factory=lambda: np.zeros((0, 5), np.int64), eq=BY_VALUE, metadata=NO_FEATURE
    )
    """Those that count elapsed time, under working hours. Without hours, `lags` has them."""

    @property
    def all_lags(self) -> Integers:
        return np.concatenate((self.lags, self.elapsed_lags)) if len(self.elapsed_lags) else self.lags

    def follow(self, jobs: Jobs) -> bool:
        """Whether they say only that each operation follows the last of its job, perhaps after a wait."""
        lags = self.all_lags
        if not (len(self.arcs) or len(lags)):
            return True
        if not jobs.have_routes or jobs.is_open or len(self.arcs) != np.count_nonzero(jobs.step):
            return False
        first, second = np.concatenate((self.arcs, lags[:, :2])).T
        are_waits = (lags[:, 2] == FS).all() and (lags[:, 3] >= 0).all()
        are_next = (jobs.job[first] == jobs.job[second]) & (jobs.step[first] + 1 == jobs.step[second])
        return bool(are_waits and are_next.all())

    def delay(self, size: int) -> int:
        """The most that lags can add to a path through all of so many tasks."""
        if not len(lags := self.all_lags):
            return 0
        (first, second, _, least, most), longest = lags.T, np.zeros(size, np.int64)
        np.maximum.at(longest, first, least)
        np.maximum.at(longest, second, -most)
        return exact_sum(longest)

    def most_tied_groups(self) -> int:
        """No more groups of tasks than this are held together by greatest lags, or by negative ones."""
        first, second, _, least, most = self.all_lags.T
        lower, higher = np.sort((first, second), axis=0)[:, most != NEVER].tolist()
        return len({*lower} - {*higher}) + int(np.count_nonzero(least < 0))


NO_LINKS = Links()


def starts_at_finish(link_type: Integers) -> np.ndarray:
    return (link_type == FS) | (link_type == FF)


def ends_at_finish(link_type: Integers) -> np.ndarray:
    return (link_type == FF) | (link_type == SF)


def lag_array(tasks: Tasks, rows: ArrayLike) -> tuple[Integers, Integers]:
    """From rows (first, second, type, least, most): the pairs that are plain arcs, and the other rows in
    sorted order, each once."""
    lags = integers(rows).reshape(-1, 5)
    check_arc_count(len(lags))
    if ((lags[:, :2] < 0) | (lags[:, :2] >= len(tasks))).any():
        raise InputError(f"links must join tasks from 0 to {len(tasks) - 1}")
    if ((lags[:, 2] < 0) | (lags[:, 2] >= len(LINK_TYPES))).any():
        raise InputError(f"the type of a link is one of {', '.join(LINK_TYPES)}")
    times = np.append(lags[:, 3], lags[lags[:, 4] != NEVER, 4])
    if ((times <= -TIME_LIMIT) | (times >= TIME_LIMIT)).any():
        raise InputError("a lag or a wait passes the limit of 2^60")
    is_plain = (lags[:, 2:] == (FS, 0, NEVER)).all(axis=1)
    return lags[is_plain, :2], distinct_rows(lags[~is_plain])


def check_arcs(tasks: Tasks, arcs: Integers) -> None:
    """Takes sorted arcs."""
    if ((arcs < 0) | (arcs >= len(tasks))).any():
        raise InputError(f"precedences must join tasks from 0 to {len(tasks) - 1}")
    if cycle := find_cycle(len(tasks), arcs):
        raise InputError(f"the precedences form a cycle: {cycle_text(list(map(tasks.mention, cycle)))}")


def cycle_text(names: list[str]) -> str:
    """As in "A → B → A". A long cycle is cut short."""
    shown = names[:LONGEST_CYCLE_SHOWN] + ["…"] * (len(names) > LONGEST_CYCLE_SHOWN)
    return " → ".join([*shown, names[0]])


def arc_array(pairs: ArrayLike) -> Integers:
    """The arcs in sorted order, each once."""
    arcs = integers(pairs)
    if arcs.size == 0:
        return arcs.reshape(0, 2)
    if arcs.ndim != 2 or arcs.shape[1] != 2:
        raise InputError("precedences must be pairs (before, after)")
    return distinct_rows(arcs)


def find_cycle(count: int, arcs: Integers) -> list[int]:
    """The tasks of one cycle, from the lowest; empty if there is none. Takes sorted arcs. O(n + k)."""
    if (arcs[:, 0] < arcs[:, 1]).all():
        return []
    stuck = _never_ready(count, arcs)
    predecessor = {after: before for before, after in arcs[stuck[arcs[:, 0]]].tolist()}
    if not predecessor:
        return []
    # Each stuck task waits for another, so a walk backwards must come round.
    task, visited = min(predecessor), dict[int, int]()
    while task not in visited:
        visited[task] = len(visited)
        task = predecessor[task]
    cycle = list(visited)[visited[task] :][::-1]
    lowest = cycle.index(min(cycle))
    return cycle[lowest:] + cycle[:lowest]


def _never_ready(count: int, arcs: Integers) -> np.ndarray:
    """Flags the tasks that a topological sort cannot reach."""
    first = np.searchsorted(arcs[:, 0], np.arange(count + 1)).tolist()
    successors = arcs[:, 1].tolist()
    waiting = np.bincount(arcs[:, 1], minlength=count).tolist()
    ready = [task for task in range(count) if waiting[task] == 0]
    while ready:
        task = ready.pop()
        for successor in successors[first[task] : first[task + 1]]:
            waiting[successor] -= 1
            if waiting[successor] == 0:
                ready.append(successor)
    return np.array(waiting) > 0
