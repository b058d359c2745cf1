"""The times of the things to schedule: jobs on one resource, a shop's operations, a project's tasks."""

from collections.abc import Iterable
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from instances.errors import InputError, quoted
from instances.model.arrays import BY_VALUE, Integers, exact_sum, first_true, integers
from instances.model.clock import Clock
from instances.model.features import DEADLINES, NO_FEATURE, PART, marked
from instances.model.limits import NEVER, TIME_LIMIT, TIME_RULE, check_job_count


def _if_given(times: ArrayLike | None) -> Any:
    return None if times is None else integers(times)


def _unless_never(times: ArrayLike | None) -> Integers | None:
    array = _if_given(times)
    return None if array is None or (array == NEVER).all() else array


def _if_any(flags: ArrayLike | None) -> np.ndarray | None:
    return None if flags is None or not np.any(flags) else np.asarray(flags, bool)


def _as_names(names: Iterable[str] | None) -> tuple[str, ...] | None:
    return None if names is None else tuple(names)


@attrs.frozen
class Tasks:
    """One entry for each task in each array, in ticks. Due dates and deadlines are None unless some task has
    one, and may be negative.

    The `stated_` times are the user's, and are given as `release=` and so on. Their dates count elapsed time.
    The others are views of them, in the terms of the papers: dates count the clock's ticks, and due dates are
    also tails. Equality goes by the views. To edit times in those terms, use `editing.with_times`.
    """

    duration: Integers = attrs.field(converter=integers, eq=BY_VALUE, metadata=NO_FEATURE)
    """That of the shortest mode."""
    stated_release: Integers = attrs.field(default=None, alias="release", converter=_if_given, eq=False)
    stated_tail: Integers = attrs.field(default=None, alias="tail", converter=_if_given, eq=False)
    stated_deadline: Integers | None = attrs.field(
        default=None, alias="deadline", converter=_unless_never, eq=False
    )
    stated_due: Integers | None = attrs.field(default=None, alias="due", converter=_unless_never, eq=False)
    names: tuple[str, ...] | None = attrs.field(default=None, converter=_as_names, metadata=NO_FEATURE)
    clock: Clock = attrs.field(default=Clock(), metadata=PART)
    delay: int = attrs.field(default=0, metadata=NO_FEATURE)
    """The most that slower modes, set-ups and lags can add in all. The problem sets it."""
    unbroken: np.ndarray | None = attrs.field(
        default=None, converter=_if_any, eq=BY_VALUE, metadata=NO_FEATURE
    )
    """Which tasks may not pause. That matters only to a problem with calendars."""

    release: Integers = attrs.field(init=False, eq=BY_VALUE, metadata=NO_FEATURE)
    deadline: Integers | None = attrs.field(
        init=False, eq=BY_VALUE, metadata=marked(lambda tasks: {DEADLINES: tasks.deadline is not None})
    )
    due: Integers | None = attrs.field(init=False, eq=BY_VALUE, metadata=NO_FEATURE)
    tail: Integers = attrs.field(init=False, eq=BY_VALUE, metadata=NO_FEATURE)
    """With due dates, `due_origin` − `working_due`, so that end + tail is `due_origin` + lateness."""
    due_origin: int = attrs.field(init=False, metadata=NO_FEATURE)
    """A task with no due date has tail 0, and the origin is then so late that this task never has the
    largest end + tail in a left-shifted schedule."""

    def __attrs_post_init__(self) -> None:
        for field in ("stated_release", "stated_tail"):
            if getattr(self, field) is None:
                object.__setattr__(self, field, np.zeros_like(self.duration))
        self._check_shapes()
        self._check_ranges()
        for field in ("release", "deadline", "due"):
            dates = self.stated()[field]
            object.__setattr__(self, field, None if dates is None else self.clock.working_ticks(dates))
        due = self.working_due
        origin, tail = (0, self.stated_tail) if due is None else self._due_as_tails(due)
        object.__setattr__(self, "due_origin", origin)
        object.__setattr__(self, "tail", tail)

    def __len__(self) -> int:
        return len(self.duration)

    def name(self, task: int) -> str:
        return str(task + 1) if self.names is None else self.names[task]

    def mention(self, task: int) -> str:
        """The name as a message shows it."""
        return str(task + 1) if self.names is None else quoted(self.names[task])

    @property
    def working_due(self) -> Integers | None:
        """The due dates in working time, from which lateness counts."""
        return None if self.due is None else self.clock.working_time(self.due)

    @property
    def horizon(self) -> int:
        """Largest release + total duration + any delay: without calendars, no left-shifted schedule ends
        later."""
        return int(self.release.max()) + exact_sum(self.duration) + self.delay

    def stated(self) -> dict[str, Any]:
        """The user's times, by the keyword that gives each."""
        times = self.duration, self.stated_release, self.stated_tail, self.stated_deadline, self.stated_due
        return dict(zip(("duration", "release", "tail", "deadline", "due"), times, strict=True))

    def _check_shapes(self) -> None:
        if self.duration.ndim != 1:
            raise InputError("the durations must be a flat list, with one for each job")
        if len(self) == 0:
            raise InputError("there are no jobs")
        check_job_count(len(self))
        for field, times in (self.stated() | {"pauses": self.unbroken}).items():
            if times is not None and times.shape != self.duration.shape:
                raise InputError(f"there are {len(self)} durations, but {times.size} values of {field}")
        if self.names is not None and len(self.names) != len(self):
            raise InputError(f"there are {len(self)} durations, but {len(self.names)} names")

    def _check_ranges(self) -> None:
        for field in ("release", "duration", "tail"):
            times = self.stated()[field]
            if (task := first_true(times < 0)) is not None:
                raise InputError(
                    f"job {self.mention(task)} has a negative {field}, {self.clock.span(times[task])}"
                )
        for field in ("deadline", "due"):
            if (times := self.stated()[field]) is None:
                continue
            beyond = (times != NEVER) & ((times >= TIME_LIMIT) | (times <= -TIME_LIMIT))
            if (task := first_true(beyond)) is not None:
                raise InputError(f"the {field} of job {self.mention(task)} passes the limit of 2^60")

    def _due_as_tails(self, due: Integers) -> tuple[int, Integers]:
        if self.stated_tail.any():
            raise InputError("give tails or due dates, not both: each sets a different objective")
        has_due = due != NEVER
        origin = int(due[has_due].max()) + (0 if has_due.all() else self.horizon)
        if origin >= 2 * TIME_LIMIT:
            raise InputError(f"the times pass the limit: {TIME_RULE}")
        return origin, np.where(has_due, origin - due, 0)
