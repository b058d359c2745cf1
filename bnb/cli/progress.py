"""One line on a terminal that shows how far a batch and its current search have come."""

import time

from rich.console import Console, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table

from bnb.results.layout import line
from bnb.results.text import counted, value_text
from bnb.solver.outcome import Progress, Watcher
from instances.model.problems import Problem

QUIET_SECONDS = 0.5
"""Work that ends sooner than this shows no progress."""
REDRAW_SECONDS = 0.1
BAR_WIDTH = 20


class ProgressLine:
    """It is drawn by the calls that bring news, so no thread runs beside the search."""

    def __init__(self, counts_machines: bool) -> None:
        self._counts_machines = counts_machines
        self._console = Console(stderr=True)
        self._live: Live | None = None
        self._next_draw = time.monotonic() + QUIET_SECONDS
        self._done = self._expected = 0

    def count(self, done: int, expected: int) -> None:
        self._done, self._expected = done, expected
        if done < expected and self._is_due():
            self._draw("")

    def watcher(self, problem: Problem) -> Watcher:
        def watch(progress: Progress, _: object) -> None:
            if self._is_due() and (self._expected > 1 or progress.seconds >= QUIET_SECONDS):
                self._draw(self._search_text(problem, progress))

        return watch

    def clear(self) -> None:
        if self._live:
            self._live.stop()
            self._live = None
            self._next_draw = 0.0

    def _is_due(self) -> bool:
        return time.monotonic() >= self._next_draw

    def _search_text(self, problem: Problem, progress: Progress) -> str:
        def text(value: int | None) -> str | None:
            if value is None or self._counts_machines:
                return str(value or "none")
            return value_text(problem.objective.in_units(value), problem.tasks.clock)

        bounds = f"best {text(progress.upper)}, bound {text(progress.lower)}"
        return f"{problem.name}: {bounds}, {counted(progress.nodes, 'node')}, {progress.seconds:.1f} s"

    def _draw(self, search: str) -> None:
        cells: list[RenderableType] = [line(search)]
        if self._expected > 1:
            cells[:0] = ProgressBar(self._expected, self._done, BAR_WIDTH), f"{self._done}/{self._expected}"
        row = Table.grid(padding=(0, 1))
        row.add_row(*cells)
        if self._live is None:
            self._live = Live(
                console=self._console,
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._live.start()
        self._live.update(row, refresh=True)
        self._next_draw = time.monotonic() + REDRAW_SECONDS
