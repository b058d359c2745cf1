"""How a command ends: always with an exit status, and for the user's own errors never with a traceback."""

import _thread
import enum
import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TextIO

from instances.errors import InputError

RETRY_SECONDS = 0.02


class Exit(enum.IntEnum):
    ANSWERED = 0
    REJECTED = 1
    BAD_INPUT = 2
    INTERRUPTED = 130
    PIPE_CLOSED = 141
    TERMINATED = 143


ENDINGS: dict[int, Exit] = {signal.SIGINT: Exit.INTERRUPTED, signal.SIGTERM: Exit.TERMINATED}


class Interrupts:
    """Takes SIGTERM for Ctrl-C. Remembers both, which libraries sometimes swallow or turn into an error."""

    def __init__(self) -> None:
        self._first: int | None = None
        self._is_ending = False

    @property
    def ending(self) -> Exit | None:
        return None if self._first is None else ENDINGS[self._first]

    def listen(self) -> None:
        for number in ENDINGS:
            if signal.getsignal(number) in (signal.default_int_handler, signal.SIG_DFL):
                signal.signal(number, self._interrupt)
        sys.unraisablehook = self._unraisable

    def _interrupt(self, number: int, _: object) -> None:
        """Supervisors often send SIGTERM twice, to the process and to its group. That must not cut short
        the saving, as a second Ctrl-C does."""
        if number == signal.SIGINT or not self._is_ending:
            self._first, self._is_ending = self._first or number, True
            raise KeyboardInterrupt

    def _unraisable(self, failure: Any) -> None:
        """An interrupt inside a destructor or a callback of the compiler gets lost, so it is sent again."""
        if failure.exc_type is KeyboardInterrupt:
            self._is_ending = False
            retry = threading.Timer(RETRY_SECONDS, _thread.interrupt_main, [self._first or signal.SIGINT])
            retry.daemon = True
            retry.start()
        elif self._first is None:
            sys.__unraisablehook__(failure)


def run_to_the_end(command: Callable[[], int]) -> int:
    """Run the command and give its exit status. From then on, a signal has nothing left to stop."""
    sys.stdout, sys.stderr = (stream or open(os.devnull, "w") for stream in (sys.stdout, sys.stderr))  # noqa: SIM115
    interrupts = Interrupts()
    try:
        try:
            interrupts.listen()
            status = command()
            sys.stdout.flush()
        finally:
            for number in ENDINGS:
                signal.signal(number, signal.SIG_IGN)
    except BaseException as error:
        status = interrupts.ending or status_after(error)
    for stream in (sys.stdout, sys.stderr):
        flush_or_drop(stream)
    return interrupts.ending or status


def status_after(error: BaseException) -> Exit:
    """Report an error that is no fault of the program. Any other is raised again."""
    from bnb.results.text import printable

    match error:
        case KeyboardInterrupt():
            return Exit.INTERRUPTED
        case BrokenPipeError():
            return Exit.PIPE_CLOSED
        case InputError():
            message = str(error)
        case OSError():
            message = f"{error.filename or 'cannot write the results'}: {error.strerror or error}"
        case MemoryError():
            message = "there is not enough memory"
        case _:
            raise error
    with suppress(OSError):
        print(f"error: {printable(message)}", file=sys.stderr)
    return Exit.BAD_INPUT


def flush_or_drop(stream: TextIO) -> None:
    """Python complains at exit about text that it cannot deliver, unless the text has somewhere to go."""
    try:
        stream.flush()
    except OSError:
        drop(stream)


def drop(stream: TextIO) -> None:
    """Send all that is written to this stream from now on nowhere."""
    with open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())
