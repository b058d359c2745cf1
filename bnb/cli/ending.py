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


class Interrupts:
    """Remembers Ctrl-C, which libraries sometimes swallow or turn into an error of their own."""

    seen = False

    def listen(self) -> None:
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, self._interrupt)
        sys.unraisablehook = self._unraisable

    def _interrupt(self, *_: object) -> None:
        self.seen = True
        raise KeyboardInterrupt

    def _unraisable(self, failure: Any) -> None:
        """Ctrl-C inside a destructor or a callback of the compiler gets lost, so it is sent again."""
        if failure.exc_type is KeyboardInterrupt:
            retry = threading.Timer(RETRY_SECONDS, _thread.interrupt_main)
            retry.daemon = True
            retry.start()
        elif not self.seen:
            sys.__unraisablehook__(failure)


def run_to_the_end(command: Callable[[], int]) -> int:
    """Run the command and give its exit status. From then on, Ctrl-C has nothing left to stop."""
    sys.stdout, sys.stderr = (stream or open(os.devnull, "w") for stream in (sys.stdout, sys.stderr))  # noqa: SIM115
    interrupts = Interrupts()
    try:
        try:
            interrupts.listen()
            status = command()
            sys.stdout.flush()
        finally:
            signal.signal(signal.SIGINT, signal.SIG_IGN)
    except BaseException as error:
        status = Exit.INTERRUPTED if interrupts.seen else status_after(error)
    for stream in (sys.stdout, sys.stderr):
        flush_or_drop(stream)
    return Exit.INTERRUPTED if interrupts.seen else status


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
