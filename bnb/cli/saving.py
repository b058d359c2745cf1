"""What the output flags make of a command's answers: files, and the table that sums them up."""

import functools
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bnb.batch.outputs import PICTURES, File, answers_in, write_results, write_summary
from bnb.batch.work import Finding
from bnb.cli.flags import OutputFlags
from bnb.results.result import Result
from bnb.results.text import seconds_text

if TYPE_CHECKING:
    from rich.console import RenderableType

ONLY_IN_FILES = ("mean_unrounded_gap_percent", "median_seconds", "largest_seconds")
"""Unless --figures names them, since a screen is narrow."""


def files_for(flags: OutputFlags, has_schedules: bool) -> Iterator[File]:
    if flags.output:
        for_one = (".json", *[".xlsx"] * has_schedules)
        yield File("-o", flags.output, write_results, (".jsonl", ".csv"), for_one)
    if flags.summary:
        yield File("--summary", flags.summary, write_summary, (".csv",))
    if flags.plot:
        yield File("--plot", flags.plot, save_plot, PICTURES, (".html",) * has_schedules, extra="picture")
    if flags.table:
        save = functools.partial(save_table, flags)
        yield File("--table", flags.table, save, (".csv", ".md", ".tex"), extra="table")


def save_plot(findings: Sequence[Finding], path: Path) -> None:
    """A page needs no matplotlib."""
    if path.suffix.lower() == ".html":
        from bnb.handouts.page import save_page

        save_page(answers_in(findings)[0], path)
    else:
        from bnb.plots import save_results

        save_results(answers_in(findings), path)


def save_table(flags: OutputFlags, findings: Sequence[Finding], path: Path) -> None:
    from bnb.studies.summaries.summary_tables import write_table

    write_table(summary_rows(flags, findings), path)


def overview(flags: OutputFlags, findings: Sequence[Finding]) -> "RenderableType":
    from bnb.studies.summaries.summary_tables import text_table

    if isinstance(answers_in(findings)[0], Result) and not flags.asks_for_table:
        return statuses_by_folder(by_folder(findings))
    hidden = () if flags.figures else ONLY_IN_FILES
    rows = summary_rows(flags, findings)
    return text_table([{field: row[field] for field in row if not field.endswith(hidden)} for row in rows])


def summary_rows(flags: OutputFlags, findings: Sequence[Finding]) -> list[dict[str, Any]]:
    """Unless the flags say otherwise: by folder, or by family if there is only one."""
    from bnb.studies.summaries.summary import summarize

    folders = by_folder(findings)
    studies: Any = folders if len(folders) > 1 else answers_in(findings)
    return summarize(studies, group_by=flags.group_by, figures=flags.figures, wide=flags.wide)


def by_folder(findings: Sequence[Finding]) -> dict[str, list[Any]]:
    folders: dict[str, list[Any]] = {}
    for finding in findings:
        for answer in answers_in([finding]):
            folders.setdefault(os.path.dirname(finding.source) or ".", []).append(answer)
    return folders


def statuses_by_folder(folders: dict[str, list[Result]]) -> "RenderableType":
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
