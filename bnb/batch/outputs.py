"""The files that a batch saves. They are checked before any work, and appear only when complete."""

import csv
import itertools
import json
import os
import shutil
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any, cast

import attrs

from bnb.batch.work import Answer, Failure, Finding, Instance
from bnb.replacing import replacing
from bnb.results.result import Result, origin_columns
from bnb.results.text import cell_text, field_names
from instances.errors import InputError
from instances.model.problems import Problem

JOURNAL_SUFFIX, BACKUP_SUFFIX = ".journal", ".bak"
PICTURES = (".png", ".svg", ".pdf")
_NO_PLAN = ('"schedule": []', '"status": "error"')


@attrs.frozen
class File:
    """A file that a flag asks for."""

    flag: str
    path: Path
    write: Callable[[Sequence[Finding], Path], object]
    for_many: tuple[str, ...]
    for_one: tuple[str, ...] = ()
    """The suffixes that hold any number of instances, and those that hold one."""
    extra: str | None = None
    """What it is called, if it is made of the results once they are saved. Its failure costs no other."""
    is_empty: Callable[[Sequence[Finding]], bool] = lambda _: False
    """Whether there is nothing for it, so that what it held before should stay."""

    def refusal(self, cause: str) -> InputError:
        return InputError(f"{self.flag} {self.path}: {cause}")


@attrs.frozen
class Outputs:
    files: Sequence[File]
    proof: str | None = None
    """Where the work itself saves certificates."""
    _holders: dict[str, str] = attrs.field(factory=dict, init=False)
    """What each real path is reserved for. A file's identity would not do, as saving it changes that."""

    @property
    def journal(self) -> Path | None:
        """Beside the first file, if there is any."""
        return next((file.path.with_name(file.path.name + JOURNAL_SUFFIX) for file in self.files), None)

    def check(self, inputs: Iterable[str | Path]) -> None:
        """Refuse a file that could not be written, or that would replace an input or another output."""
        if self.journal is None:
            return
        for file in self.files:
            if file.path.suffix.lower() not in (suffixes := file.for_many + file.for_one):
                raise file.refusal(f"the name must end in {' or '.join(suffixes)}")
        taken = {file_identity(path): "an input" for path in inputs}
        for flag, path in [*((file.flag, file.path) for file in self.files), ("the journal", self.journal)]:
            if (identity := file_identity(path)) in taken:
                raise InputError(f"{flag} {path}: that would overwrite {taken[identity]}")
            if cause := obstacle(path):
                raise InputError(f"{flag} {path}: {cause}")
            taken[identity] = self._holders[os.path.realpath(path)] = f"the file of {flag}"

    def check_room_for_many(self) -> None:
        for file in self.files:
            if (suffix := file.path.suffix.lower()) in file.for_one:
                others = " or ".join(file.for_many)
                raise file.refusal(f"a {suffix} file holds one instance; for several, use {others}")
        if self.proof is not None and not os.path.isdir(self.proof):
            raise InputError(f"--proof {self.proof}: for several instances, give a folder that exists")

    def reserve_certificate(self, instance: Instance) -> Failure | None:
        """It fails if another output has the path already."""
        if self.proof is None:
            return None
        from bnb.certificates.coverage import certificate_path

        if (path := os.path.realpath(certificate_path(self.proof, instance.problem))) in self._holders:
            return instance.failure(f"--proof would overwrite {self._holders[path]}")
        self._holders[path] = f"the certificate of {instance.source}, which has the same name"
        return None

    def lacks_certificate(self, problem: Problem, answer: Answer) -> bool:
        """Whether an earlier answer should have one, but that is gone or says something else."""
        if self.proof is None:
            return False
        from bnb.certificates.coverage import certificate_path, has_claim

        bound = cast(Result, answer).outcome.certified
        return not has_claim(certificate_path(self.proof, problem), problem, bound)

    def save(self, findings: Sequence[Finding], note: Callable[[str], None]) -> None:
        """Write all the results, or on an error none; and then the extras. A run that ends with no schedule
        must not cost the plan that an earlier run saved under the same name."""
        with ExitStack() as stack:
            for file in reversed([file for file in self.files if not file.extra]):
                file.write(findings, stack.enter_context(replacing(file.path)))
                if file.write is write_results and would_lose_plans(path := file.path, findings):
                    note(f"{path} held results that this run has none for; it is kept as {back_up(path)}")
        failures = []
        for file in self.files:
            try:
                if file.extra and not file.is_empty(findings):
                    with replacing(file.path) as draft:
                        file.write(findings, draft)
            except Exception as error:  # Matplotlib's are of many kinds.
                cause = getattr(error, "strerror", None) or str(error) or type(error).__name__
                failures.append(str(file.refusal(f"the {file.extra} failed ({cause})")))
        if failures:
            raise InputError(
                "; ".join(failures + ["the other files are saved"] * (len(self.files) > len(failures)))
            )


def would_lose_plans(path: Path, findings: Sequence[Finding]) -> bool:
    """Whether the file has a plan for an instance that has none now, or any plan where now there is none.

    The user may have edited the file, so whatever is not plainly something else counts as a plan.
    """
    lacking = [finding.answer.instance for finding in findings if not any(finding.answer.rows())]
    if not lacking or not path.exists():
        return False
    if path.suffix.lower() == ".xlsx":
        return True
    is_table = path.suffix.lower() == ".csv"
    spellings = {name.replace('"', '""') if is_table else json.dumps(name)[1:-1] for name in lacking}
    with path.open(encoding="utf-8", errors="replace") as file:
        lines = itertools.islice(file, is_table, None)
        plans = (line for line in lines if line.strip() and not any(sign in line for sign in _NO_PLAN))
        return any(len(lacking) == len(findings) or any(name in line for name in spellings) for line in plans)


def back_up(path: Path) -> Path:
    """Copy plan.json to plan.json.bak, or else to plan.json.2.bak and so on: no backup replaces another."""
    marks = itertools.chain([""], (f".{number}" for number in itertools.count(2)))
    names = (path.with_name(path.name + mark + BACKUP_SUFFIX) for mark in marks)
    backup = next(name for name in names if not name.exists())
    with replacing(backup) as draft:
        shutil.copy2(path, draft)
    return backup


def answers_in(findings: Iterable[Finding]) -> list[Any]:
    return [finding.answer for finding in findings if not isinstance(finding.answer, Failure)]


def file_identity(path: str | Path) -> object:
    """A value that all names of one file share, links included. "-" is whatever standard input comes from."""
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


def write_rows(findings: Sequence[Finding], path: Path) -> None:
    answers = [finding.answer for finding in findings]
    fields = field_names([["instance"], *(answer.row_fields() for answer in answers)])
    write_csv(
        fields, ({"instance": answer.instance, **row} for answer in answers for row in answer.rows()), path
    )


def write_workbook(findings: Sequence[Finding], path: Path) -> None:
    from bnb.handouts.plan_workbook import save_workbook

    save_workbook(cast(Result, findings[0].answer), path)


WRITERS = {
    ".json": write_json_lines,
    ".jsonl": write_json_lines,
    ".csv": write_rows,
    ".xlsx": write_workbook,
}


def write_results(findings: Sequence[Finding], path: Path) -> None:
    WRITERS[path.suffix.lower()](findings, path)


def write_result(result: Result, path: str | os.PathLike[str]) -> None:
    if Path(path).suffix.lower() not in WRITERS:
        raise InputError(f"{os.fspath(path)}: the name must end in {' or '.join(WRITERS)}")
    with replacing(path) as draft:
        write_results([Finding(result.instance, result)], draft)


def write_summary(findings: Sequence[Finding], path: Path) -> None:
    """The last columns say how the solve came about."""
    rows = []
    for finding in findings:
        row = {**finding.answer.summary(), "file": finding.source}
        if isinstance(result := getattr(finding.answer, "result", finding.answer), Result):
            row |= {field: cell for field, cell in origin_columns(result).items() if field not in row}
        rows.append(row)
    write_csv(field_names(sorted(rows, key=lambda row: "error" in row)), rows, path)


def write_csv(fields: list[str], rows: Iterable[Mapping[str, Any]], path: Path) -> None:
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(cell_text, fields))
        writer.writerows([cell_text(row.get(field)) for field in fields] for row in rows)
