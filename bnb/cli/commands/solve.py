"""`bnb solve`."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from bnb.api import planning
from bnb.cli.command import Command
from bnb.cli.flags import INPUT, OUTPUT, PLAN, SEARCH, Files, InputFlags, OutputFlags, PlanFlags, SearchFlags
from bnb.results.notes import notes_on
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
    plan: PlanFlags = PLAN,
    output: OutputFlags = OUTPUT,
) -> int:
    """Find an optimal schedule and prove it."""
    work = planning(search.settings(), plan.request(reading.date_order))
    command = Command(
        work, overview, plot, notes=notes_on, also_reads=[] if plan.start is None else [plan.start]
    )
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
    """A page needs no matplotlib."""
    if path.suffix.lower() == ".html":
        from bnb.handouts.page import save_page

        save_page(results[0], path)
    else:
        from bnb.plots import save_results

        save_results(results, path)
