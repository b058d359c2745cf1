"""Running bounds and heuristics one by one, and timing them without the loading and compiling of code."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Self, TypeVar

import attrs

from instances.compiled.loading import net_time
from instances.stopping import Stopped, aside

Value = TypeVar("Value")

MOST_RUNS, ENOUGH_SECONDS = 10, 0.02
STOPPED = "the call was stopped"


@attrs.frozen
class Trial:
    """One run of a bound or a heuristic. The value is a largest start + duration + tail, in ticks."""

    value: int
    seconds: float
    guarantee: float | None = None
    rounding: Fraction = Fraction(0)
    """What rounding up has added to a bound."""

    @classmethod
    def of_bound(cls, exact: Fraction | int, seconds: float) -> Self:
        return cls(math.ceil(exact), seconds, rounding=Fraction(math.ceil(exact) - exact))


Attempt = Callable[[], Trial | None]
"""Runs a bound or a heuristic. It gives None if that does not apply."""


class Skipped(Exception):
    """A bound or a heuristic applies, but has no value. The message is the reason."""


def too_slow(count: int) -> Skipped:
    return Skipped(f"too slow for {count:,} jobs")


def try_all(attempts: Mapping[str, Attempt]) -> tuple[dict[str, Trial], dict[str, str]]:
    """The trial of each that applies, or why it was skipped."""
    trials, skipped = {}, {}
    for name, attempt in attempts.items():
        try:
            if trial := attempt():
                trials[name] = trial
        except Skipped as reason:
            skipped[name] = str(reason)
        except Stopped:
            skipped[name] = STOPPED
    return trials, skipped


def needs_another(seconds: list[float]) -> bool:
    """A quick run mostly measures cold caches, so it is repeated, and the fastest counts."""
    return len(seconds) < MOST_RUNS and sum(seconds) < ENOUGH_SECONDS


def timed(compute: Callable[[], Value]) -> tuple[Value, float]:
    began = net_time()
    value = compute()
    return value, net_time() - began


def measured(compute: Callable[[], Value]) -> tuple[Value, float]:
    """The value and the seconds of the fastest of a few runs. A stop or Ctrl-C ends the wait at once."""

    def fastest() -> tuple[Value, float]:
        runs = [timed(compute)]
        while needs_another([seconds for _, seconds in runs]):
            runs.append(timed(compute))
        return min(runs, key=lambda run: run[1])

    return aside(fastest)
