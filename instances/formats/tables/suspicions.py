"""What a column holds that could change the problem, whatever its title.

Numbers, dates and flags that differ between rows could, and so could text that names tasks or machines. Only
a title that is known to be harmless excuses a column, so one that was never seen before cannot slip through.
"""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from instances.errors import text_of
from instances.formats.building.task_links import linked_task
from instances.formats.tables.contents import Kind, bare, filled, kind_of
from instances.formats.tables.hints import Hints
from instances.formats.tables.resource_columns import resources_named
from instances.formats.tables.table import SAMPLE_SIZE, Table
from instances.formats.tables.titles import read_title
from instances.formats.values.column import BLANKS, is_blank, is_many
from instances.formats.values.dates import unit_seconds
from instances.formats.values.labels import SWITCHES, is_untitled, plain_name
from instances.formats.values.states import WITHDRAWN_WORDS, state_in
from instances.model.actuals import DONE
from instances.model.hours import WEEKDAYS
from instances.model.problems import Problem

JOB_FIELDS = ("name", "id", "operation")
ORDERS = "orders that group the rows otherwise than the jobs do"
SHARED = "people or tools that several machines share"
AMOUNTS = "amounts that differ between rows"

_DAYS = {name for day in map(str.lower, WEEKDAYS) for name in (day, day[:3])}
_LINK_TYPE = r"(pr_)?(ss|ff|sf)|start\W*to\W*(start|finish)|finish\W*to\W*finish"
_LONGEST_LIST = 10_000
_CODED = r"\W*\d.*|.*[:=(\[] ?\d.*"
"""Amounts in words, such as "2 fitters", "R1: 3" and "8-12"."""


class Stray(NamedTuple):
    """A column that would be ignored."""

    title: str
    hints: Hints
    sample: Sequence[Any]
    """The cells of the first rows, and then each later value once."""
    cells: Sequence[Any]
    """The filled cells of the sample."""
    kind: Kind

    @staticmethod
    def of(title: str, sample: Sequence[Any]) -> "Stray | None":
        """None if it holds nothing but zeros."""
        kind = kind_of(cells := filled(sample))
        return kind and Stray(title, Hints(title), sample, cells, kind)

    @property
    def is_amount(self) -> bool:
        """Whether it holds numbers, if only the same in each row, that no title excuses."""
        return self.kind is not Kind.TEXT and not self.hints.is_harmless and set(_texts(self.cells)) != {"1"}

    @property
    def tells_progress(self) -> bool:
        """Whether it only says how far work has come. A status in codes or flags may withdraw work too."""
        if not read_title(self.title).tells_progress:
            return False
        if self.kind is not Kind.TEXT:
            return not self.hints.is_progress
        texts = set(_texts(self.cells))
        return self.hints.is_progress and not (texts & WITHDRAWN_WORDS or texts <= SWITCHES.keys())

    @property
    def holds_link_types(self) -> bool:
        """Whether it names types of link other than finish to start, which is usual."""
        return any(re.fullmatch(_LINK_TYPE, text) for text in _texts(self.cells))

    @property
    def is_whole(self) -> bool:
        """Whether no value of the column is missing from the sample."""
        return len(self.sample) < 2 * SAMPLE_SIZE

    @property
    def counts_rows(self) -> bool:
        """Whether it rises by 1 from 0 or 1; or with no title just rises, as a data frame's index does."""
        texts = _texts(self.sample[:SAMPLE_SIZE])
        steps = rises(texts)
        return (steps == {1} and int(texts[0]) < 2) or (is_untitled(self.title) and min(steps, default=0) > 0)


def rises(texts: Sequence[str]) -> set[int]:
    """From each whole number to the next. None, if any text is something else."""
    are_whole = all(text.isdecimal() and len(text) < 20 for text in texts)
    return {int(b) - int(a) for a, b in pairwise(texts)} if are_whole else set()


def amounts_or_flags(stray: Stray) -> str | None:
    """What differs between the rows of a column, if it is more than free text."""
    values = set(_texts(stray.sample))
    if len(values) < 2 or stray.hints.is_harmless:
        return None
    if stray.kind is not Kind.TEXT:
        return f"{stray.kind.value} that differ between rows"
    texts = values - {""}
    if all(map(unit_seconds, texts)) and len(set(map(unit_seconds, texts))) > 1 and max(map(len, texts)) > 1:
        return "units of time that differ between rows"
    if texts <= _DAYS:
        return "days that differ between rows"
    if any(map(is_many, stray.cells)) or all(re.fullmatch(_CODED, text) for text in texts):
        return AMOUNTS
    are_switches = all(text in SWITCHES or (len(text) == 1 and not text.isalpha()) for text in texts)
    if are_switches or texts & WITHDRAWN_WORDS or DONE in map(state_in, texts):
        return "flags that differ between rows"
    return None


def ties(stray: Stray, table: Table) -> str | None:
    """What a column says about the table's jobs and machines, if anything."""
    fields = table.header.fields
    if stray.kind is Kind.TEXT and names_others(stray, table, JOB_FIELDS):
        return "the names of other jobs"
    if stray.kind is Kind.TEXT and "machine" in fields and names_others(stray, table, ["machine"]):
        return "the names of machines"
    if not fields.keys() >= {"name", "machine"}:
        return None
    labels = _texts(stray.sample[:SAMPLE_SIZE])
    jobs, machines = (_texts(table.sample(fields[key])[:SAMPLE_SIZE]) for key in ("name", "machine"))
    if stray.kind is Kind.NUMBER and stray.hints.is_count and not fields.keys() & {"step", "operation"}:
        return "numbers that put a job's rows in another order" if _reorders(labels, jobs) else None
    if stray.hints.is_order and not _follows(labels, jobs) and not _follows(jobs, labels):
        return ORDERS
    if stray.kind is not Kind.TEXT or stray.hints.is_harmless:
        return None
    are_groups = all(map(str.startswith, machines, labels))  # As "Saw" is beside "Saw 1" and "Saw 2".
    are_held = stray.hints.is_operator or (stray.hints.names_resources and not are_groups)
    if are_held and _are_shared(stray, labels, machines):
        return SHARED
    if not _follows(labels, jobs) and (
        stray.hints.is_alternative or _parts_jobs(stray, labels, jobs, machines)
    ):
        return "labels that part a job's rows, like alternative routings (keep just one of those)"
    return None


def _are_shared(stray: Stray, labels: list[str], machines: list[str]) -> bool:
    """Whether a cell, or a resource that it names, stands in rows that may take different machines."""
    taken: dict[str, list[str]] = {}
    for cell, label, machine in zip(stray.sample, labels, machines, strict=False):
        for name in (resources_named(cell, ()) or [label]) if label and machine else ():
            taken.setdefault(plain_name(name), []).append(machine)
    return any(len(each) > 1 and (len(set(each)) > 1 or "|" in each[0]) for each in taken.values())


def _by_job(labels: list[str], jobs: list[str]) -> list[list[str]]:
    """The filled cells of each job whose rows have more than one value."""
    by_job: dict[str, list[str]] = {}
    for job, label in filter(all, zip(jobs, labels, strict=True)):
        by_job.setdefault(job, []).append(label)
    return [each for each in by_job.values() if len(set(each)) > 1]


def _reorders(numbers: list[str], jobs: list[str]) -> bool:
    """Whether, as steps, they would give some job another route than its rows do."""
    return any((len(a), a) >= (len(b), b) for each in _by_job(numbers, jobs) for a, b in pairwise(each))


def _follows(effects: list[str], causes: list[str]) -> bool:
    """Whether rows that agree in the second column agree in the first, where both are filled."""
    pairs = set(filter(all, zip(causes, effects, strict=True)))
    return len(pairs) == len(dict(pairs))


def _parts_jobs(stray: Stray, labels: list[str], jobs: list[str], machines: list[str]) -> bool:
    """Whether jobs fall into runs of rows with a label each. A department does so, but goes with the machine,
    and so does the progress of work."""
    mixed = _by_job(labels, jobs)
    are_runs = all(len(each) > len(list(groupby(each))) == len(set(each)) for each in mixed)
    goes_with_machine = _follows(labels, machines) and len(set(machines)) < len(machines)
    return are_runs and not (goes_with_machine or stray.hints.is_resource or stray.hints.is_progress)


def names_others(stray: Stray, table: Table, fields: Sequence[str]) -> bool:
    """Whether most filled cells list names from these fields, and some name is not that of its own row."""
    columns = [table.column(at).cells for field, at in table.header.fields.items() if field in fields]
    known = names_among(cell for column in columns for cell in column)
    lists = {row: listed_names(cell, known) for row, cell in enumerate(stray.sample) if not is_blank(cell)}
    named = {row: names for row, names in lists.items() if names}
    if 2 * len(named) < len(lists):
        return False
    own = [
        row for row in named if row < SAMPLE_SIZE and named[row] <= names_among(each[row] for each in columns)
    ]
    is_chance = bool(own) or all(len(name) == 1 for names in named.values() for name in names)
    others = [row for row in named.keys() - {*own} if row < SAMPLE_SIZE or not own]
    return bool(others) and not (is_chance and stray.hints.is_harmless)


def names_of(problem: Problem) -> set[str]:
    """What its jobs, machines and resources are called, in lower case."""
    jobs = (problem.jobs.names if problem.is_shop else problem.tasks.names) or range(
        1, len(problem.tasks) + 1
    )
    names = [*jobs, *(problem.ids or ()), *(problem.machines.labels or ()), *(problem.pools.names or ())]
    if records := problem.records:
        columns = [at for at, title in enumerate(records.titles) if read_title(title).field == "name"]
        names += (row[at] for at in columns for row in records.rows)
    return names_among(names)


def names_among(cells: Iterable[Any]) -> set[str]:
    """The cells as names in lower case. A cell such as Saw|Mill gives each of its names too."""
    texts = {text_of(cell).strip().casefold().removesuffix(".0") for cell in cells}
    return (texts | {name.strip() for text in texts if "|" in text for name in text.split("|")}) - BLANKS


def listed_names(cell: Any, known: set[str]) -> set[str]:
    """The names in a cell that holds known ones and nothing else, but perhaps the type and lag of a link."""
    text = ";".join(map(text_of, cell)) if is_many(cell) else bare(cell)
    for separator in (r"\Z", r"[,;|\n]", r"(?i)\b(?:after|and)\b|[,;|/+&\s]"):
        items = [item.strip(" []'\"") for item in re.split(separator, text[:_LONGEST_LIST])]
        names = {item if item in known else linked_task(item) for item in map(str.casefold, items) if item}
        if names <= known:
            return names
    return set()


def _texts(cells: Sequence[Any]) -> list[str]:
    """Alike for values that differ only in their spelling, and empty for a blank."""
    return ["" if is_blank(cell) else plain_name(text_of(cell)).removesuffix(".0") for cell in cells]
