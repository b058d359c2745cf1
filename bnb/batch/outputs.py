"""The files that a batch saves. They are checked before any work, and appear only when complete."""

import csv
import os
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import attrs

from bnb.batch.backups import back_up, would_lose_plans
from bnb.batch.work import Failure, Finding
from bnb.results.text import cell_text, field_names
from bnb.staging import staged
from instances.errors import InputError

if TYPE_CHECKING:
    from bnb.results.result import Result

Plotter = Callable[[list[Any], Path], object]
"""Saves a picture of the answers."""

JOURNAL_SUFFIX = ".journal"
SUFFIXES = {"-o": (".json", ".jsonl", ".csv"), "--summary": (".csv",), "--plot": (".png", ".svg", ".pdf")}
HANDOUTS = {"-o": (".xlsx",), "--summary": (), "--plot": (".html",)}
"""Further suffixes, for one schedule."""


@attrs.frozen
class Outputs:
    paths: Mapping[str, Path]
    """By the flag that asks for each."""
    plotter: Plotter | None = None
    has_schedules: bool = False

    @property
    def journal(self) -> Path | None:
        """Beside the first file, if there is any."""
        return next((path.with_name(path.name + JOURNAL_SUFFIX) for path in self.paths.values()), None)

    def check(self, inputs: Iterable[str | Path]) -> None:
        """Refuse a file that could not be written, or that would replace an input or another output."""
        if self.journal is None:
            return
        for flag, path in self.paths.items():
            suffixes = SUFFIXES[flag] + HANDOUTS[flag] * self.has_schedules
            if path.suffix.lower() not in suffixes:
                raise InputError(f"{flag} {path}: the name must end in {' or '.join(suffixes)}")
        taken = {file_identity(path): "an input" for path in inputs}
        for flag, path in {**self.paths, "the journal": self.journal}.items():
            if (identity := file_identity(path)) in taken:
                raise InputError(f"{flag} {path}: that would overwrite {taken[identity]}")
            if cause := obstacle(path):
                raise InputError(f"{flag} {path}: {cause}")
            taken[identity] = f"the file of {flag}"

    def check_room_for_many(self) -> None:
        for flag, path in self.paths.items():
            if (suffix := path.suffix.lower()) in (".json", *HANDOUTS[flag]):
                others = " or ".join(each for each in SUFFIXES[flag] if each != ".json")
                raise InputError(
                    f"{flag} {path}: a {suffix} file holds one instance; for several, use {others}"
                )

    def save(self, findings: Sequence[Finding], note: Callable[[str], None]) -> None:
        """Write every table, or on an error none. The picture comes last, and its failure costs no other."""
        with ExitStack() as stack:
            if path := self.paths.get("--summary"):
                write_summary(findings, stack.enter_context(staged(path)))
            if path := self.paths.get("-o"):
                WRITERS[path.suffix.lower()](findings, stack.enter_context(staged(path)))
                if would_lose_plans(path, findings):
                    note(f"{path} held results that this run has none for; it is kept as {back_up(path)}")
        if self.plotter and (path := self.paths.get("--plot")):
            answers = [finding.answer for finding in findings if not isinstance(finding.answer, Failure)]
            try:
                with staged(path) as draft:
                    self.plotter(answers, draft)
            except Exception as error:  # Matplotlib's are of many kinds.
                cause = getattr(error, "strerror", None) or str(error) or type(error).__name__
                others = "; the other files are saved" * (len(self.paths) > 1)
                raise InputError(f"--plot {path}: the picture failed ({cause}){others}") from error


def file_identity(path: str | Path) -> object:
    """The same for every name of one file, links included. "-" is whatever standard input comes from."""
    try:
        status = os.stat(0 if path == "-" else path)
    except (OSError, ValueError):
        return os.path.realpath(path)
    return status.st_dev, status.st_ino


def obstacle(path: Path) -> str | None:
    """Why this file could not be written."""
    try:
        if path.exists() and not path.is_file():
            return "that is a folder" if path.is_dir() else "that is not an ordinary file"
        if path.exists() and not os.access(path, os.W_OK):
            return "the file is read-only"
        tempfile.TemporaryFile(dir=os.path.dirname(os.path.realpath(path))).close()
    except FileNotFoundError:
        return "its folder does not exist"
    except OSError as error:
        return f"cannot write there: {error.strerror}"
    return None


def write_json_lines(findings: Sequence[Finding], path: Path) -> None:
    with path.open("w", encoding="ascii", newline="\n") as file:
        for finding in findings:
            print(finding.answer.to_json(), file=file)


def write_table(findings: Sequence[Finding], path: Path) -> None:
    answers = [finding.answer for finding in findings]
    fields = field_names([["instance"], *(answer.row_fields() for answer in answers)])
    write_csv(
        fields, ({"instance": answer.instance, **row} for answer in answers for row in answer.rows()), path
    )


def write_workbook(findings: Sequence[Finding], path: Path) -> None:
    from bnb.handouts.workbook import save_workbook

    save_workbook(cast("Result", findings[0].answer), path)


WRITERS = {
    ".json": write_json_lines,
    ".jsonl": write_json_lines,
    ".csv": write_table,
    ".xlsx": write_workbook,
}


def write_result(result: "Result", path: str | os.PathLike[str]) -> None:
    if (suffix := Path(path).suffix.lower()) not in WRITERS:
        raise InputError(f"{os.fspath(path)}: the name must end in {' or '.join(WRITERS)}")
    with staged(path) as draft:
        WRITERS[suffix]([Finding(result.instance, result)], draft)


def write_summary(findings: Sequence[Finding], path: Path) -> None:
    rows = [{**finding.answer.summary(), "file": finding.source} for finding in findings]
    write_csv(field_names(sorted(rows, key=lambda row: "error" in row)), rows, path)


def write_csv(fields: list[str], rows: Iterable[Mapping[str, Any]], path: Path) -> None:
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(cell_text, fields))
        writer.writerows([cell_text(row.get(field)) for field in fields] for row in rows)
