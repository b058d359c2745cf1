"""What a solve found, in the solver's own terms: integer ticks, and tasks by position."""

from collections.abc import Callable
from typing import Literal, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from instances.model.problems import Placement

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
PROVED = ("optimal", "infeasible")
"""The statuses of a search that finished."""


class Gap(NamedTuple):
    """The two bounds on one level of an objective. The lower holds for every schedule that is as good on each
    level before."""

    lower: int
    upper: int | None


class Progress(NamedTuple):
    """The two bounds on the first level at one moment. `upper` is None until there is a schedule."""

    seconds: float
    nodes: int
    lower: int
    upper: int | None

    @property
    def later(self) -> tuple[Gap, ...]:
        return ()


class RankedProgress(Progress):
    """With the bounds on all later levels. It still unpacks as four values."""

    later: tuple[Gap, ...] = ()


Watcher = Callable[[Progress, Placement | None], bool | None]
"""Hears of each improvement, and about ten times a second between them; True stops the search.

The second argument holds a new best schedule, already checked, or else None.
"""


@attrs.frozen
class TreeNode:
    """A search node. Its branch put `task` at or after `time` ("head"), gave it a tail of at least
    `time` ("tail"), started it at `time` ("start"), put it before task `time` ("order"), or narrowed its
    machines or its neighbours ("choice")."""

    parent: int | None
    depth: int
    branch: Literal["root", "head", "tail", "start", "order", "choice"]
    task: int | None
    time: int | None
    bound: int | None
    kernel: tuple[int, ...]
    closed_by: str | None
    emerging: int | None = None
    target: int | None = None
    times: tuple[tuple[int, ...], ...] = ()
    """In Carlier's search, a row for each job: its task, and its head and its tail as the node ended."""
    deduced: tuple[tuple[str, str, int, int], ...] = ()
    """What rose there: the rule, "head" or "tail", the task, and the value."""


@attrs.frozen
class OwnCounts:
    """How often the search asked a part of the user's own, and how often the answer changed its course."""

    calls: int
    effects: int


@attrs.frozen
class Statistics:
    """Where the nodes went, over all methods. The last depth also counts all deeper nodes."""

    nodes_by_depth: tuple[int, ...]
    nodes_by_method: dict[str, int]
    closed_by: dict[str, int]
    adjustments: dict[str, int]
    history: tuple[Progress, ...]
    tree: tuple[TreeNode, ...]
    own: dict[str, OwnCounts] = attrs.field(factory=dict)


@attrs.frozen(eq=False)
class Outcome:
    """`lower` and `upper` are values of the objective's first level, or else numbers of machines."""

    status: Status
    lower: int | None
    """None when the problem is infeasible."""
    upper: int | None
    start: NDArray[np.int64] | None
    machine: NDArray[np.int64] | None
    """Each task's machine, from 0, on one machine, on parallel machines and in a shop."""
    nodes: int
    seconds: float
    method: str
    """What closed the gap, or else what found the schedule."""
    interrupted: bool
    statistics: Statistics
    work: int = 0
    """What the methods counted, at roughly a nanosecond a unit."""
    rests_on: str | None = None
    """The names of the user's own functions, if the search trusted any."""
    later: tuple[Gap, ...] = ()
    """For each level after the first, unless the problem is infeasible. It is optimal once all are closed."""
    mode: NDArray[np.int64] | None = None
    """Each task's mode, from 0, where the problem numbers them."""
    found_by: str | None = None
    proved_by: str | None = None
    """The methods that found the schedule, and that proved the bound or the infeasibility."""
    target: int | None = None
    """If the only question was whether this value can be met."""
    certified: int | None = None
    """If a certificate was saved, its bound; or NEVER if it shows that there is no schedule."""

    @property
    def placement(self) -> Placement:
        """For an outcome that has a schedule."""
        assert self.start is not None
        return Placement(self.start, self.machine, self.mode)
