"""When numba compiles or loads code, so that a clock can leave that time out and a user can be told."""

import threading
import time
from collections.abc import Callable
from typing import Any

from numba.core import event


class Loading(threading.local):
    """`with LOADING:` counts a block towards the seconds that this thread has spent on loading code."""

    seconds = 0.0
    depth = 0
    since = 0.0

    def __enter__(self) -> None:
        if not self.depth:
            self.since = time.perf_counter()
        self.depth += 1

    def __exit__(self, *_: object) -> None:
        self.depth -= 1
        if not self.depth:
            self.seconds += time.perf_counter() - self.since


LOADING = Loading()


class CompileListener(event.Listener):
    def __init__(self, callback: Callable[[], object]) -> None:
        self.callback = callback

    def on_start(self, _: Any) -> None:
        self.callback()

    def on_end(self, _: Any) -> None:
        pass


def on_compile(callback: Callable[[], object]) -> None:
    """Call `callback` whenever numba starts to compile a function that the cache doesn't hold."""
    event.register("numba:compile", CompileListener(callback))
