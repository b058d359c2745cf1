"""Ending a long call from outside: by an event that another thread sets, or by Ctrl-C."""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent import futures
from contextvars import ContextVar
from typing import Protocol, TypeVar

from instances.errors import InputError, quoted

Value = TypeVar("Value")

POLL_SECONDS = 0.02


class Event(Protocol):
    def is_set(self) -> bool: ...


_STOP: ContextVar[Event | None] = ContextVar("stop", default=None)
_ASIDE = "bnb-aside"


class Stopped(BaseException):
    """The caller's event is set. Like KeyboardInterrupt, this passes the handlers of ordinary errors."""


class stoppable:
    """Within this block and on this thread, `stop` ends the work. Work that cannot give a partial answer
    ends in a CancelledError."""

    def __init__(self, stop: Event | None) -> None:
        if stop is not None and not callable(getattr(stop, "is_set", None)):
            raise InputError(f"stop must be a threading.Event, not {quoted(stop)}")
        self._stop = stop

    def __enter__(self) -> None:
        self._token = _STOP.set(self._stop)

    def __exit__(self, kind: object, *_: object) -> None:
        _STOP.reset(self._token)
        if kind is Stopped:
            raise futures.CancelledError("stopped before there was an answer") from None


def is_stop_set() -> bool:
    stop = _STOP.get()
    return stop is not None and stop.is_set()


def check_stop() -> None:
    if is_stop_set():
        raise Stopped


def until_stopped(items: Iterable[Value]) -> Iterator[Value]:
    for item in items:
        check_stop()
        yield item


def aside(compute: Callable[[], Value]) -> Value:
    """Run work that cannot pause on a thread of its own, so that a stop or Ctrl-C ends the wait at once.

    Work that nobody waits for any more ends at its next `check_stop`.
    """
    future, abandoned = futures.Future[Value](), threading.Event()

    def work() -> None:
        _STOP.set(abandoned)
        try:
            future.set_result(compute())
        except BaseException as error:
            future.set_exception(error)

    check_stop()
    try:
        start(threading.Thread(target=work, name=_ASIDE))
        while not futures.wait([future], POLL_SECONDS).done:
            check_stop()
    finally:
        abandoned.set()
    return future.result()


def start(thread: threading.Thread) -> None:
    """A thread's stack is a memory map, which the system may refuse."""
    try:
        thread.start()
    except RuntimeError as error:
        raise MemoryError("cannot start a thread") from error


def is_busy_aside() -> bool:
    """Whether such work is still under way. Python would wait for it at exit."""
    return any(thread.name == _ASIDE for thread in threading.enumerate())
