"""Saved schedules, as `bnb solve` writes them (JSON, JSON Lines, CSV) or a spreadsheet saves them again."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from instances.errors import InputError, quoted
from instances.formats.detection import as_text, is_json
from instances.formats.formulas import unprotect
from instances.formats.json.documents import check_version, read_documents
from instances.formats.notes import Note, listed, warn
from instances.formats.options import ReadOptions
from instances.formats.source import Source, load, reading, source_name
from instances.formats.tables.delimited import SEPARATORS, rows
from instances.formats.text.lines import Text, Words
from instances.formats.values.column import Column, is_blank
from instances.formats.values.labels import label
from instances.formats.values.notation import Notation
from instances.formats.values.numbers import ONE
from instances.formats.values.quantities import Form, form_and_count, read_counts, read_quantities
from instances.model.arrays import Integers
from instances.model.limits import TIME_LIMIT
from instances.model.problems import Placement, Problem

_FIELDS = ("instance", "job", "operation", "start", "end", "machine")

Columns = dict[str, Column]


class ScheduleMismatch(InputError):
    """The schedule was read, but is not one of this problem: a job is missing, say, or has another length."""

    def __init__(self, message: str, faults: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.faults = tuple(faults)


def read_schedule(
    source: Source, problem: Problem, *, file_name: str | None = None, note: Note = warn, **options: Any
) -> Placement:
    """Entries are matched to tasks by name, in any order. Of several schedules, that of the problem's name
    is taken. The arguments are those of `read_all`; only the options on notation play a part."""
    file_name, settings = file_name or source_name(source), ReadOptions(**options)

    def remark(sentence: str) -> None:
        note(f"{file_name}: {sentence}")

    with reading(file_name):
        text = as_text(load(source), settings, remark)
        columns = _json_columns(text, problem) if is_json(text) else _csv_columns(text, problem)
        times = [columns[field] for field in ("start", "end") if field in columns]
        return _schedule(columns, problem, Notation(times, settings, remark))


def schedule_from(entries: Sequence[Mapping[str, Any]], problem: Problem) -> Placement:
    """The same, from entries such as {"job": "A", "start": 28}."""
    columns = _entry_columns(entries)
    return _schedule(columns, problem, Notation([columns["start"]], ReadOptions(), warn))


def _json_columns(text: Text, problem: Problem) -> Columns:
    documents = read_documents(text)
    results = [
        each for each in documents if isinstance(each, dict) and each.keys() & {"schedule", "instance"}
    ]
    if not results:
        return _entry_columns(documents)
    name = _instance([str(result.get("instance")) for result in results], problem)
    chosen = [result for result in results if str(result.get("instance")) == name]
    if len(chosen) > 1:
        raise InputError(f"there are {len(chosen)} results for {quoted(name)}; keep one")
    check_version(chosen[0])
    return _entry_columns(chosen[0].get("schedule"))


def _entry_columns(entries: Any) -> Columns:
    if not isinstance(entries, Sequence) or not entries:
        raise InputError("there is no schedule")
    if not all(isinstance(entry, Mapping) and "start" in entry for entry in entries):
        raise InputError('this is no schedule: each entry must be an object with a "start"')

    def column(field: str) -> Column:
        return Column([entry.get(field) for entry in entries], lambda row: f"entry {row + 1}, {field!r}")

    return {field: column(field) for field in _FIELDS if any(field in entry for entry in entries)}


def _csv_columns(text: Text, problem: Problem) -> Columns:
    text.check_lines()
    first_line = text.data.lstrip()[:10_000].partition(b"\n")[0].decode(errors="ignore")
    filled = (row for row in rows(text, max(SEPARATORS, key=first_line.count)) if "".join(row[1]).strip())
    titles = [title.strip().lower() for title in next(filled, (0, []))[1]]
    if "start" not in titles:
        raise InputError(f"this is no schedule: no column is titled 'start' among {listed(titles)}")
    words = {field: Words(f"column {field!r}") for field in _FIELDS if field in titles}
    for number, cells in filled:
        if len(cells) != len(titles):
            raise InputError(f"line {number} has {len(cells)} cells, and the header {len(titles)}")
        for field, gathered in words.items():
            gathered.add(number, [unprotect(cells[titles.index(field)])])
    if not words["start"]:
        raise InputError("there is no schedule")
    return _of_instance({field: gathered.column() for field, gathered in words.items()}, problem)


def _of_instance(columns: Columns, problem: Problem) -> Columns:
    if "instance" not in columns:
        return columns
    instances = list(columns.pop("instance").cells)
    name = _instance(instances, problem)
    kept = [row for row, instance in enumerate(instances) if instance == name]
    return {field: column.take(kept) for field, column in columns.items()}


def _instance(names: list[str], problem: Problem) -> str:
    distinct = list(dict.fromkeys(names))
    if len(distinct) > 1 and problem.name not in distinct:
        raise InputError(f"there is no schedule for {quoted(problem.name)}, only for {listed(distinct)}")
    return distinct[0] if len(distinct) == 1 else problem.name


def _schedule(columns: Columns, problem: Problem, notation: Notation) -> Placement:
    rows = _rows_of_tasks(columns, problem)
    start = _ticks(columns["start"], problem, notation)[rows]
    machine = _machines(columns["machine"], problem, notation) if _is_given(columns, "machine") else None
    machine = None if machine is None else machine[rows]
    if machine is None and problem.machines.must_be_named:
        raise InputError("the schedule must give each entry's machine, since this problem leaves a choice")
    if _is_given(columns, "end"):
        _check_lengths(problem, _ticks(columns["end"], problem, notation)[rows] - start, machine)
    return Placement(start, machine)


def _check_lengths(problem: Problem, length: Integers, machine: Integers | None) -> None:
    """An entry on a machine that its task may not use has no right length, and is left to the checker."""
    machines, span = problem.machines, problem.tasks.clock.span
    duration = machines.durations(problem.tasks, machine)
    is_wrong = length != duration
    chosen = machine if machines.must_be_named else None
    if chosen is not None and machines.options:
        is_wrong &= machines.options.rows_of(chosen) >= 0

    def fault(task: int) -> str:
        on = "" if chosen is None else f" on machine {machines.label(chosen[task])}"
        right = f"its duration{on} is {span(duration[task])}"
        return f"{problem.mention(task)} runs for {span(length[task])}, but {right}"

    _refuse(list(map(fault, np.flatnonzero(is_wrong).tolist())))


def _is_given(columns: Columns, field: str) -> bool:
    return field in columns and not all(map(is_blank, columns[field].cells))


def _rows_of_tasks(columns: Columns, problem: Problem) -> Integers:
    """Tasks of one name take their entries in order. With no names, all do. Ids serve as names."""
    count = len(problem.tasks)
    if "job" not in columns:
        entries = len(columns["start"])
        _refuse([f"the schedule has {entries} entries for {count} jobs"] * (entries != count))
        return np.arange(count)
    names, wanted = columns["job"].parse(label), _task_names(problem, "operation" in columns)
    if problem.ids and set(names) != set(wanted) and set(names) <= set(problem.ids):
        wanted = list(problem.ids)
    if problem.routing and "operation" in columns:
        names = list(map("{}, operation {}".format, names, columns["operation"].parse(label)))
    if names == wanted:
        return np.arange(count)
    waiting: dict[str, list[int]] = {}
    for row in reversed(range(len(names))):
        waiting.setdefault(_plain(names[row]), []).append(row)
    rows = [queue.pop() if (queue := waiting.get(_plain(name))) else -1 for name in wanted]
    _refuse(
        [f"{problem.mention(task)} is missing from the schedule" for task, row in enumerate(rows) if row < 0]
        + [
            f"{columns['job'].place(row)}: {quoted(names[row])} is not in the problem, or comes too often"
            for queue in waiting.values()
            for row in queue
        ]
    )
    return np.array(rows)


def _task_names(problem: Problem, with_operations: bool) -> list[str]:
    tasks = range(len(problem.tasks))
    if not (with_operations and problem.routing):
        return list(map(problem.job_name, tasks))
    return [f"{problem.job_name(task)}, operation {problem.operation_name(task)}" for task in tasks]


def _plain(name: str) -> str:
    """A name without the spacing that a CSV file may lose."""
    return " ".join(name.split())


def _ticks(column: Column, problem: Problem, notation: Notation) -> Integers:
    clock = problem.tasks.clock
    times = read_quantities(column, notation)
    times.refuse_blanks()
    form, origin = (Form.NUMBER, 0) if clock.origin is None else form_and_count(clock.origin)
    if times.form is not form:
        raise column.error(0, f"is {times.form.value}, but the problem's times are like {clock.instant(0)}")
    tick = ONE // clock.ticks_in_unit
    if clock.parts > 1:  # Sums of fractions that were cut to 15 digits are a little off.
        times = times.snapped_to(tick)
    if (row := times.first_finer_than(tick)) is not None:
        raise column.error(row, f"is finer than the problem's times, which go in steps of {clock.span(1)}")
    return times.ticks(tick, origin, limit=2 * TIME_LIMIT)


def _machines(column: Column, problem: Problem, notation: Notation) -> Integers | None:
    if labels := problem.machines.labels:
        index = {_plain(str(name)): machine for machine, name in enumerate(labels)}
        machine = np.array([index.get(_plain(name), -1) for name in column.parse(label)], dtype=np.int64)
        unknown = np.flatnonzero(machine < 0).tolist()
        _refuse([str(column.error(row, "is not a machine of this shop")) for row in unknown])
        return machine
    return read_counts(column, notation) - 1 if problem.machines.count else None


def _refuse(faults: list[str]) -> None:
    if faults:
        more = f" (and {len(faults) - 1:,} more faults)" if len(faults) > 1 else ""
        raise ScheduleMismatch(faults[0] + more, faults)
