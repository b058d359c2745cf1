"""A JSON list of jobs as a table whose titles are the keys, so that the same names serve in both."""

from collections.abc import Callable
from functools import partial
from itertools import chain
from typing import Any

from instances.errors import InputError, quoted
from instances.formats.building.shops import HOLDER
from instances.formats.json.keys import settle_keys
from instances.formats.notes import Note
from instances.formats.options import ReadOptions
from instances.formats.tables.header import read_header
from instances.formats.tables.table import Table
from instances.formats.tables.titles import read_title
from instances.formats.unsupported import FLEXIBLE, MULTI_MODE
from instances.formats.values.column import Column
from instances.formats.values.labels import label, own_names, positions
from instances.model.limits import check_job_count

Record = dict[str, Any]
Place = Callable[[int], str]

MOST_KEYS = 1000


def records_table(records: list[Any], noun: str, options: ReadOptions, note: Note) -> Table:
    """`noun` is what messages call a record. Jobs that list "operations" give a row for each of those."""

    def place(row: int) -> str:
        return f"{noun} {row + 1}"

    _check_records(records, place)
    if any("operations" in record for record in records):
        return _table(*_operations(records, options, note), options)
    return _table(records, place, options)


def _check_records(records: list[Any], place: Place) -> None:
    check_job_count(len(records))
    if not records:
        raise InputError("there are no jobs")
    for row, record in enumerate(records):
        if isinstance(record, list) and record and isinstance(record[0], list | dict):
            raise InputError(f"{place(row)} is a list of lists or objects, not an object; {FLEXIBLE}")
        if not isinstance(record, dict):
            raise InputError(
                f'{place(row)} must be an object such as {{"duration": 5}}, not {quoted(record)}'
            )


def _table(records: list[Record], place: Place, options: ReadOptions) -> Table:
    keys = list(dict.fromkeys(chain.from_iterable(records)))
    if len(keys) > MOST_KEYS:
        raise InputError(f"the jobs have too many different keys: the limit is {MOST_KEYS:,}")
    if "modes" in keys:
        raise InputError(MULTI_MODE)
    if {"machines", "alternatives", "options"} & set(keys) and "job" in keys and "machine" not in keys:
        raise InputError(FLEXIBLE)
    if any(isinstance(record.get("durations"), dict | list) for record in records):
        raise InputError(FLEXIBLE)

    def column(position: int) -> Column:
        name = keys[position]
        return Column([record.get(name) for record in records], lambda row: f"{place(row)}, {quoted(name)}")

    return Table(read_header(keys, options), column, noun="key")


def _operations(jobs: list[Record], options: ReadOptions, note: Note) -> tuple[list[Record], Place]:
    """The operations of all jobs in one list, each with its job's name."""
    labels = Column([job.get("name") for job in jobs], lambda row: f"job {row + 1}, 'name'").parse(label)
    names = own_names(labels, positions(len(jobs))) or positions(len(jobs))
    if len(set(names)) < len(names):
        raise InputError("two jobs have the same name")
    fields = {key: read_title(key).field for key in chain.from_iterable(jobs) if not options.ignores(key)}
    times = {key: str(field) for key, field in fields.items() if field in HOLDER}
    settle_keys(jobs, "job key", options, note, known={"name", "operations", *times})
    records, places = [], []
    for number, job in enumerate(jobs):
        for step, operation in enumerate(_route(job, number, times)):
            records.append(operation | {"job": names[number]})
            places.append((number, step))
    return records, lambda row: _operation_place(*places[row])


def _route(job: Record, number: int, times: dict[str, str]) -> list[Record]:
    """`times` leads from a key of the jobs to the field that it stands for."""
    operations = job.get("operations")
    if not isinstance(operations, list) or not operations:
        raise InputError(f'job {number + 1} has no list of "operations"')
    _check_records(operations, partial(_operation_place, number))
    for key in times.keys() & job.keys():
        if operations[HOLDER[times[key]]].setdefault(key, job[key]) != job[key]:
            raise InputError(f"job {number + 1} and one of its operations both have a {times[key]}")
    return operations


def _operation_place(job: int, step: int) -> str:
    return f"job {job + 1}, operation {step + 1}"
