"""`bnb solve`."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from bnb.api import solve_with
from bnb.batch.work import Work
from bnb.cli.command import Command
from bnb.cli.flags import INPUT, OUTPUT, SEARCH, Files, InputFlags, OutputFlags, SearchFlags, StartFlag
from bnb.results.given import ScheduleFile
from bnb.results.result import Result
from bnb.results.text import seconds_text

if TYPE_CHECKING:
    from rich.console import RenderableType


def solve(
    files: Files,
    /,
    *,
    reading: InputFlags = INPUT,
    search: SearchFlags = SEARCH,
    start: StartFlag = None,
    output: OutputFlags = OUTPUT,
) -> int:
    """Find an optimal schedule and prove it."""
    options = {} if start is None else {"start": ScheduleFile.load(start, reading.date_order)}
    work = Work(solve_with, Result, search.settings(), options, takes_board=True)
    command = Command(work, overview, plot, also_reads=[] if start is None else [start])
    return command.run(files, reading, output)


def overview(folders: Mapping[str, list[Result]]) -> "RenderableType":
    from bnb.results.layout import table

    statuses = sorted({result.status for results in folders.values() for result in results})
    rows = []
    for folder, results in folders.items():
        counts = Counter(result.status for result in results)
        rows.append(
            {"folder": folder, "instances": len(results)}
            | {status: counts[status] for status in statuses}
            | {"nodes": sum(result.nodes for result in results)}
            | {"time": seconds_text(sum(result.seconds for result in results))}
        )
    return table(rows)


def plot(results: list[Result], path: Path) -> None:
    from bnb.plots import save_results

    save_results(results, path)
