"""What a command shows: answers on standard output; notes, errors and progress on standard error."""

import functools
import logging
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, TextIO

from bnb.cli.ending import drop
from bnb.results.text import printable
from bnb.solver.outcome import Watcher
from instances.model.problems import Problem

if TYPE_CHECKING:
    from rich.console import RenderableType

    from bnb.cli.progress import ProgressLine


class Notes(logging.Handler):
    """Shows each of the package's warnings once, as a note."""

    def __init__(self, note: Callable[[str], None]) -> None:
        super().__init__(logging.WARNING)
        self._note = functools.cache(note)

    def emit(self, record: logging.LogRecord) -> None:
        self._note(record.getMessage())


class Terminal:
    """With `outlive_pipe`, a reader that goes away does not stop the command, which has files to save."""

    def __init__(self, outlive_pipe: bool, counts_machines: bool) -> None:
        self._outlive_pipe = outlive_pipe
        logging.getLogger("bnb").handlers = [Notes(self.note)]
        self._progress: ProgressLine | None = None
        if sys.stderr.isatty():
            from bnb.cli import progress

            self._progress = progress.ProgressLine(counts_machines)

    def write(self, text: str) -> None:
        """A line of standard output."""
        try:
            self._print(text, sys.stdout)
        except BrokenPipeError:
            if not self._outlive_pipe:
                raise
            drop(sys.stdout)

    def show(self, content: "RenderableType") -> None:
        from bnb.results.layout import rendered

        self.write(rendered(content, sys.stdout))

    def note(self, message: str, label: str = "note") -> None:
        with suppress(OSError):
            self._print(f"{label}: {printable(message)}", sys.stderr)

    def error(self, message: str) -> None:
        self.note(message, "error")

    def watcher(self, problem: Problem) -> Watcher | None:
        """On a terminal, it shows how the work on this problem goes."""
        return self._progress.watcher(problem) if self._progress else None

    def count(self, done: int, expected: int) -> None:
        if self._progress:
            self._progress.count(done, expected)

    def clear(self) -> None:
        if self._progress:
            self._progress.clear()

    def _print(self, text: str, stream: TextIO) -> None:
        self.clear()
        if not text.isascii():
            text = text.encode(stream.encoding, "backslashreplace").decode(stream.encoding)
        print(text, file=stream, flush=True)
