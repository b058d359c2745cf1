"""The times of the things to schedule: jobs on one resource, a shop's operations, a project's tasks."""

import copy
from collections.abc import Iterable

import attrs
import numpy as np
from numpy.typing import ArrayLike

from instances.errors import InputError, quoted
from instances.model.arrays import BY_VALUE, Integers, exact_sum, first_true, integers
from instances.model.clock import Clock
from instances.model.limits import TIME_LIMIT, TIME_RULE, check_job_count

NEVER = 2**62
"""The due date or deadline of a task that has none."""


@attrs.frozen(init=False)
class Tasks:
    """One entry for each task in each array, in ticks.

    Due dates become tails: tail = due_origin − due, so that lateness = value − due_origin. A task with no
    due date has tail 0, and `due_origin` is then so late that this task never sets the value of a
    left-shifted schedule. `due` and `deadline` are None unless some task has one; they may be negative.
    """

    duration: Integers = attrs.field(eq=BY_VALUE)
    release: Integers = attrs.field(eq=BY_VALUE)
    tail: Integers = attrs.field(eq=BY_VALUE)
    deadline: Integers | None = attrs.field(eq=BY_VALUE)
    due: Integers | None = attrs.field(eq=BY_VALUE)
    names: tuple[str, ...] | None
    clock: Clock
    due_origin: int = attrs.field(init=False, default=0)
    _delay: int = attrs.field(init=False, default=0)

    def __init__(
        self,
        duration: ArrayLike,
        release: ArrayLike | None = None,
        tail: ArrayLike | None = None,
        deadline: ArrayLike | None = None,
        due: ArrayLike | None = None,
        names: Iterable[str] | None = None,
        clock: Clock | None = None,
    ) -> None:
        """With `due`, leave out `tail`: it is derived."""
        duration = integers(duration)
        self.__attrs_init__(
            duration=duration,
            release=np.zeros_like(duration) if release is None else integers(release),
            tail=np.zeros_like(duration) if tail is None else integers(tail),
            deadline=_unless_never(deadline),
            due=_unless_never(due),
            names=None if names is None else tuple(names),
            clock=clock or Clock(),
        )
        self._check_shapes()
        self._check_ranges()
        if self.due is not None:
            given = self.tail
            self._derive_tails(self.due)
            if given.any() and not np.array_equal(given, self.tail):
                raise InputError("give tails or due dates, not both: each sets a different objective")

    def __len__(self) -> int:
        return len(self.duration)

    def name(self, task: int) -> str:
        return str(task + 1) if self.names is None else self.names[task]

    def mention(self, task: int) -> str:
        """The name as a message shows it."""
        return str(task + 1) if self.names is None else quoted(self.names[task])

    @property
    def horizon(self) -> int:
        """Largest release + total duration + any delay: no left-shifted schedule ends later."""
        return int(self.release.max()) + exact_sum(self.duration) + self._delay

    def delayed_by(self, delay: int) -> "Tasks":
        """The same tasks, in a problem whose slower machines, set-ups and lags can add so much in all."""
        if delay == self._delay:
            return self
        tasks = copy.copy(self)
        object.__setattr__(tasks, "_delay", delay)
        if self.due is not None:
            tasks._derive_tails(self.due)
        return tasks

    def _check_shapes(self) -> None:
        if self.duration.ndim != 1:
            raise InputError("the durations must be a flat list, with one for each job")
        if len(self) == 0:
            raise InputError("there are no jobs")
        check_job_count(len(self))
        for field in ("release", "tail", "deadline", "due"):
            times = getattr(self, field)
            if times is not None and times.shape != self.duration.shape:
                raise InputError(f"there are {len(self)} durations, but {times.size} values of {field}")
        if self.names is not None and len(self.names) != len(self):
            raise InputError(f"there are {len(self)} durations, but {len(self.names)} names")

    def _check_ranges(self) -> None:
        for field in ("release", "duration", "tail"):
            times = getattr(self, field)
            if (task := first_true(times < 0)) is not None:
                raise InputError(
                    f"job {self.mention(task)} has a negative {field}, {self.clock.span(times[task])}"
                )
        for field in ("deadline", "due"):
            times = getattr(self, field)
            if times is None:
                continue
            beyond = (times != NEVER) & ((times >= TIME_LIMIT) | (times <= -TIME_LIMIT))
            if (task := first_true(beyond)) is not None:
                raise InputError(f"the {field} of job {self.mention(task)} passes the limit of 2^60")

    def _derive_tails(self, due: Integers) -> None:
        has_due = due != NEVER
        origin = int(due[has_due].max()) + (0 if has_due.all() else self.horizon)
        if origin >= 2 * TIME_LIMIT:
            raise InputError(f"the times pass the limit: {TIME_RULE}")
        object.__setattr__(self, "tail", np.where(has_due, origin - due, 0))
        object.__setattr__(self, "due_origin", origin)


def _unless_never(times: ArrayLike | None) -> Integers | None:
    if times is None:
        return None
    array = integers(times)
    return None if (array == NEVER).all() else array
