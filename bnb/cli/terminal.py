"""What a command shows: answers on standard output; notes, errors and progress on standard error."""

import functools
import logging
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, TextIO

from bnb.cli.ending import drop
from bnb.results.measures import level_texts, level_values, measures_of
from bnb.results.text import counted, printable
from bnb.solver.outcome import Progress, Watcher
from instances.compiled.loading import LOADING
from instances.model.problems import Problem

if TYPE_CHECKING:
    from rich.console import RenderableType
    from rich.live import Live

QUIET_SECONDS = 0.5
"""Work that ends sooner than this shows no progress."""
REDRAW_SECONDS = 0.1
BAR_WIDTH = 20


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
        self._outlive_pipe, self.progress = outlive_pipe, ProgressLine(counts_machines)
        logging.getLogger("bnb").handlers = [Notes(self.note)]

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

    def _print(self, text: str, stream: TextIO) -> None:
        self.progress.clear()
        if not text.isascii():
            text = text.encode(stream.encoding, "backslashreplace").decode(stream.encoding)
        print(text, file=stream, flush=True)


class ProgressLine:
    """On a terminal, one line that shows how far a batch and its current search have come.

    It is drawn by the calls that bring news, so no thread runs beside the search.
    """

    def __init__(self, counts_machines: bool) -> None:
        self._counts_machines, self._is_shown = counts_machines, sys.stderr.isatty()
        self._live: Live | None = None
        self._next_draw = time.monotonic() + QUIET_SECONDS
        self._done = self._expected = 0

    def count(self, done: int, expected: int) -> None:
        self._done, self._expected = done, expected
        if done < expected and self._is_due():
            self._draw("")

    def watcher(self, problem: Problem) -> Watcher | None:
        def watch(progress: Progress, _: object) -> None:
            if self._is_due() and (self._expected > 1 or progress.seconds >= QUIET_SECONDS):
                self._draw(self._search_text(problem, progress))

        return watch if self._is_shown else None

    def clear(self) -> None:
        if self._live:
            self._live.stop()
            self._live = None
            self._next_draw = 0.0

    def _is_due(self) -> bool:
        return self._is_shown and time.monotonic() >= self._next_draw

    def _search_text(self, problem: Problem, progress: Progress) -> str:
        measures = measures_of(problem, self._counts_machines)
        is_named = problem.minimize is not None and not self._counts_machines
        bounds = "; ".join(
            f"{name} " * is_named + f"best {value or 'none'}, bound {bound or 'none'}"
            for name, value, bound in level_texts(measures, level_values(measures, progress))
        )
        return f"{problem.name}: {bounds}, {counted(progress.nodes, 'node')}, {progress.seconds:.1f} s"

    def _draw(self, search: str) -> None:
        with LOADING:
            from rich.console import Console
            from rich.live import Live
            from rich.progress_bar import ProgressBar
            from rich.table import Table

            from bnb.results.layout import line
        cells: list[RenderableType] = [line(search)]
        if self._expected > 1:
            cells[:0] = ProgressBar(self._expected, self._done, BAR_WIDTH), f"{self._done}/{self._expected}"
        row = Table.grid(padding=(0, 1))
        row.add_row(*cells)
        if self._live is None:
            self._live = Live(
                console=Console(stderr=True),
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._live.start()
        self._live.update(row, refresh=True)
        self._next_draw = time.monotonic() + REDRAW_SECONDS
