"""One solve of an experiment, as a row of figures; and such rows from saved results, ours or another
solver's."""

import csv
import io
import json
import os
import re
from collections.abc import Iterator, Mapping
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any

import attrs

from bnb.results.result import Result, origin_columns
from bnb.results.text import plain
from instances.errors import InputError, errors_in, quoted
from instances.formats.messages import Note, noting_in, warn
from instances.formats.source import load, source_name
from instances.formats.tables.contents import total_label
from instances.formats.text.decoding import to_utf8
from instances.formats.values.labels import unprotect

TITLES = {
    "configuration": "config solver algorithm",
    "instance": "instance_name name file",
    "seconds": "time time_s runtime runtime_s cpu cpu_time cpu_s wall_time solve_time",
    "proved": "solved optimal",
    "objective": "upper upper_bound ub makespan cmax best optimum value",
    "lower_bound": "lower lb bound",
    "nodes": "branches",
}
"""Other titles for a field, in the order in which they count."""
NAMES = {"instance", *TITLES["instance"].split()}
PROVED = ("optimal", "infeasible", "proved", "solved", "true", "yes", "1")
OPEN = ("feasible", "unknown", "error", "timeout", "time_limit", "timelimit", "open", "false", "no", "0")
BLANKS = ("", "-", "–", "na", "n/a", "nan")
SUFFIX = re.compile(r"\.[A-Za-z]{2,4}$")

Row = Mapping[str, str]
"""The cells that are filled, by field."""


@attrs.frozen(kw_only=True)
class Run:
    """A row of an experiment. What a saved file doesn't say is None."""

    configuration: str
    instance: str
    seed: int | None = None
    status: str
    proved: bool
    """Whether the solve finished."""
    objective: Decimal | str | None = None
    lower_bound: Decimal | str | None = None
    """These two are text if they are dates."""
    nodes: int | None = None
    seconds: float
    work: int | None = None
    found_by: str | None = None
    proved_by: str | None = None
    rests_on: str | None = None
    flags: str | None = None
    time_limit: float | None = None
    threads: int | None = None
    bnb_version: str | None = None
    processor: str | None = None
    group: str | None = None
    in_play: str | None = None
    """The switches that were on when the solve asked for them."""
    key: str | None = None
    """A digest of the problem and the settings, by which an experiment resumes."""

    @property
    def target(self) -> str | None:
        """As it was given. A run that has met one, or ruled it out, counts as proved."""
        return self._flag("target")

    @property
    def search(self) -> str | None:
        """None for a run of another solver."""
        return self._flag("search") or ("auto" if self.bnb_version else None)

    def _flag(self, name: str) -> str | None:
        match = re.search(rf"\b{name}=(.*?)(?= [a-z-]+=|$)", self.flags or "")
        return match[1] if match else None

    @staticmethod
    def of(result: Result, **fields: Any) -> "Run":
        cells = (
            result.summary()
            | origin_columns(result)
            | {"proved": result.is_answered, "work": result.outcome.work}
            | fields
        )
        return run_in({field: plain(value) for field, value in cells.items() if value is not None})


FIELDS = tuple(attrs.fields_dict(Run))
COUNTS, NUMBERS, VALUES = (
    ("seed", "nodes", "work", "threads"),
    ("seconds", "time_limit"),
    ("objective", "lower_bound"),
)


def run_in(row: Row) -> Run:
    fields: dict[str, Any] = {field: row[field] for field in FIELDS if row.get(field)}
    fields |= {field: value_in(row[field]) for field in VALUES if field in fields}
    fields |= {field: amount_in(row, field) for field in (*COUNTS, *NUMBERS) if field in fields}
    fields["proved"] = "target_met" in row or is_proved(row, "proved", "status")
    if "instance" not in fields or ("seconds" not in fields and fields["proved"]):
        raise InputError(
            f"it has no {'seconds' if 'instance' in fields else 'instance'}, only {', '.join(row)}"
        )
    fields.setdefault("status", "optimal" if fields["proved"] else "unknown")
    fields.setdefault("seconds", 0.0)
    return Run(**fields)


def value_in(text: str) -> Decimal | str | None:
    try:
        return number if (number := Decimal(text)).is_finite() else None
    except InvalidOperation:
        return text


def amount_in(row: Row, field: str) -> float:
    amount = value_in(row[field])
    if not (
        isinstance(amount, Decimal) and 0 <= amount < 10**20 and (field in NUMBERS or amount == int(amount))
    ):
        kind = "a number" if field in NUMBERS else "a whole number"
        raise InputError(f"{field} must be {kind} from 0 up, not {quoted(row[field])}")
    return float(amount) if field in NUMBERS else int(amount)


def is_proved(row: Row, *fields: str) -> bool:
    """By the first of these fields that the row has, or else by its two bounds."""
    if word := next(filter(None, map(row.get, fields)), None):
        if as_title(word) not in (*PROVED, *OPEN):
            raise InputError(f"the status {quoted(word)} is none of {', '.join((*PROVED, *OPEN))}")
        return as_title(word) in PROVED
    if not row.keys() >= {*VALUES}:
        if "lower_bound" in row:  # It has found no schedule.
            return False
        raise InputError("it has no status, and no objective and lower bound that would tell it")
    upper, lower = (value_in(row[field]) for field in VALUES)
    return upper == lower and any(map(str.isdigit, row["objective"]))


def runs_in(path: str | os.PathLike[str], name: str | None, note: Note = warn) -> list[Run]:
    """A file that names no configuration gives its own name to one. Where its flags differ, it has
    several."""
    runs = []
    with errors_in(source_name(path)):
        for line, row in rows_in(path, note):
            with errors_in(f"line {line}"):
                runs.append(run_in({"configuration": Path(path).stem, **row}))
    named = {run.configuration for run in runs}
    is_mixed = len({(run.configuration, run.flags) for run in runs if run.status != "error"}) > len(named)

    def full_name(run: Run) -> str:
        parts = name, run.configuration * (not name or len(named) > 1), is_mixed and (run.flags or "default")
        return ": ".join(filter(None, parts))  # type: ignore[arg-type]

    return [attrs.evolve(run, configuration=full_name(run)) for run in runs]


def rows_in(path: str | os.PathLike[str], note: Note) -> list[tuple[int, Row]]:
    """Of a CSV file or of JSON lines, each with its line."""
    note = noting_in(source_name(path), note)
    text = to_utf8(load(path), None, note).decode("utf-8-sig", "replace")
    rows = list(json_rows(text) if text.lstrip().startswith("{") else csv_rows(text))
    if not rows:
        raise InputError("it has no rows of results")
    drop_totals(rows, note)
    return rows


def drop_totals(rows: list[tuple[int, Row]], note: Note) -> None:
    """Last rows that are labelled as totals are no runs. One that bnb wrote is, whatever its name."""
    while len(rows) > 1:
        line, row = rows[-1]
        label = total_label([row["instance"]] if "instance" in row else row.values())
        if not label or "bnb_version" in row:
            return
        note(f"ignored line {line}, labelled {quoted(label)}")
        rows.pop()


def json_rows(text: str) -> Iterator[tuple[int, Row]]:
    decoder, end, line, counted = json.JSONDecoder(parse_float=Decimal), 0, 1, 0
    while match := re.compile(r"\S").search(text, end):
        line, counted = line + text.count("\n", counted, match.start()), match.start()
        try:
            fields, end = decoder.raw_decode(text, match.start())
            fields |= fields.get("settings") or {}
        except (ValueError, TypeError, AttributeError, RecursionError):
            raise InputError(f"line {line}: this is no result as --json gives them") from None
        cells = {key: each for key, each in fields.items() if not isinstance(each, list | dict | None)}
        yield line, {key: plain(each) for key, each in cells.items()}


def csv_rows(text: str) -> Iterator[tuple[int, Row]]:
    """Lines above the titles are passed over."""
    titled = (
        line for line in text.splitlines() if {*re.split("[,;\t]", line.lower().replace('"', ""))} & NAMES
    )
    separator = max(",;\t", key=next(titled, text).count)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        filled = (cells for cells in reader if any(cells))
        headers = ([*map(as_title, cells)] for cells in filled)
        titles = fields_for(next((each for each in headers if NAMES & {*each}), []))
        for cells in filled:
            if any(cells[len(titles) :]):
                raise InputError(f"line {reader.line_num}: it has more cells than there are titles")
            row = {title: unprotect(cell.strip()) for title, cell in zip(titles, cells, strict=False)}
            if separator == ";":  # Then a comma is a decimal mark.
                row |= {field: row[field].replace(",", ".") for field in (*NUMBERS, *VALUES) if field in row}
            yield reader.line_num, {field: cell for field, cell in row.items() if cell.lower() not in BLANKS}
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None


def as_title(text: str) -> str:
    return "_".join(re.findall(r"[^\W_]+", text.lower()))


def fields_for(titles: list[str]) -> list[str]:
    for field, others in TITLES.items():
        if title := next((each for each in (field, *others.split()) if each in titles), None):
            if titles.count(title) > 1:
                raise InputError(f"two columns have the title {title}")
            titles[titles.index(title)] = field
    if "instance" not in titles:
        raise InputError("it needs a row of titles, with a column called instance")
    return titles


def bare_name(instance: str) -> str:
    """By this, the rows of two files are matched: ft10 is also data/ft10.jsp."""
    return SUFFIX.sub("", re.split(r"[/\\]", instance)[-1])


def counted_seconds(run: Run, longest: float) -> float:
    """An open run counts with its time limit, or with none as twice the longest run on its instance."""
    if run.proved:
        return run.seconds
    return max(run.seconds, 2 * longest if run.time_limit is None else run.time_limit)
