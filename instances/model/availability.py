"""When a machine or a pool works, as the user stated it."""

from collections.abc import Iterable

import attrs
import numpy as np
from numpy.typing import ArrayLike

from instances.errors import InputError
from instances.model.arrays import Integers, integers
from instances.model.hours import Shift, merged
from instances.model.limits import NEVER, TIME_LIMIT


def _sorted_shifts(shifts: Iterable[Shift] | None) -> tuple[Shift, ...] | None:
    return None if shifts is None else tuple(sorted(set(shifts)))


def _sorted_and_apart(pairs: ArrayLike) -> Integers:
    closed = integers(pairs).reshape(-1, 2)
    if (closed[:, 0] > closed[:, 1]).any():
        raise InputError("a closed time ends before it begins")
    if ((np.abs(closed) >= TIME_LIMIT) & (closed != NEVER)).any():
        raise InputError("a closed time passes the limit of 2^60")
    spans = merged([(begin, end) for begin, end in closed.tolist() if begin < end])
    return np.array(spans, np.int64).reshape(-1, 2)


@attrs.frozen(cache_hash=True)
class Availability:
    shifts: tuple[Shift, ...] | None = attrs.field(default=None, converter=_sorted_shifts)
    """Weekly hours in place of the plant's, whose holidays and time zone still hold. They need dates."""
    closed: Integers = attrs.field(default=(), converter=_sorted_and_apart, eq=np.ndarray.tobytes)
    """Rows (from, until) in elapsed ticks, in which it does no work. `until` may be NEVER."""
    overtime: Integers = attrs.field(default=(), converter=_sorted_and_apart, eq=np.ndarray.tobytes)
    """Such rows in which it works outside its hours, also on a holiday, unless it is closed."""


AS_THE_PLANT = Availability()


def unless_usual(calendars: Iterable[Availability] | None) -> tuple[Availability, ...] | None:
    """None if all keep the plant's hours."""
    calendars = tuple(calendars or ())
    return calendars if any(each != AS_THE_PLANT for each in calendars) else None
