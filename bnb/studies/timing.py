"""How long a computation takes, without the loading and compiling of code."""

from collections.abc import Callable
from typing import TypeVar

from instances.compiled.loading import net_time
from instances.stopping import aside

Value = TypeVar("Value")

MOST_RUNS, ENOUGH_SECONDS = 10, 0.02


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
