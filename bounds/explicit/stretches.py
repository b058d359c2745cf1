"""How far back from a moment a schedule is full of work that is at least as urgent. O(n)."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import TypeVar

Time = TypeVar("Time", int, Fraction)


def stretch_begins(spells: Iterable[tuple[Time, Time, Time]]) -> Iterator[Time]:
    """For each (begin, end, level), in order of time: since when all spells touch and none is lower."""
    rising: list[tuple[Time, Time]] = []  # The level of each open stretch, and its begin.
    previous_end = None
    for begin, end, level in spells:
        if begin != previous_end:
            rising.clear()
        while rising and rising[-1][0] >= level:
            begin = rising.pop()[1]
        rising.append((level, begin))
        previous_end = end
        yield begin
