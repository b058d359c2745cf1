"""What a command shows: answers on standard output; notes, errors and progress on standard error."""

import sys
from contextlib import suppress
from typing import TYPE_CHECKING, TextIO

from bnb.batch.work import Instance
from bnb.cli.ending import drop
from bnb.results.text import printable
from bnb.solver.outcome import Watcher

if TYPE_CHECKING:
    from rich.console import RenderableType

    from bnb.cli.progress import ProgressLine

COMPILING = "compiling the solver for this kind of problem; later runs will start at once"


class Terminal:
    """With `outlive_pipe`, a reader that goes away does not stop the command, which has files to save."""

    def __init__(self, outlive_pipe: bool, counts_machines: bool) -> None:
        self._outlive_pipe = outlive_pipe
        self._listens_to_compiler = self._told_of_compiling = False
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

    def begin(self, instance: Instance) -> Watcher | None:
        """Work on this instance starts in this process. On a terminal, the watcher shows how it goes."""
        if not self._listens_to_compiler:
            from instances.compiled.loading import on_compile

            on_compile(self._compiling)
            self._listens_to_compiler = True
        return self._progress.watcher(instance.problem) if self._progress else None

    def count(self, done: int, expected: int) -> None:
        if self._progress:
            self._progress.count(done, expected)

    def clear(self) -> None:
        if self._progress:
            self._progress.clear()

    def _compiling(self) -> None:
        if not self._told_of_compiling:
            self._told_of_compiling = True
            self.note(COMPILING)

    def _print(self, text: str, stream: TextIO) -> None:
        self.clear()
        if not text.isascii():
            text = text.encode(stream.encoding, "backslashreplace").decode(stream.encoding)
        print(text, file=stream, flush=True)
