"""A JSON list of jobs as a table whose titles are the keys, so that the same names serve in both."""

from collections.abc import Callable
from functools import partial
from itertools import chain
from typing import Any

from instances.errors import InputError, quoted
from instances.formats.building.projects import MULTI_MODE
from instances.formats.building.shops import FLEXIBLE
from instances.formats.notes import Note, ignored
from instances.formats.options import ReadOptions
from instances.formats.tables.header import read_header
from instances.formats.tables.table import Table
from instances.formats.values.column import Column
from instances.formats.values.labels import label, own_names, positions
from instances.model.limits import check_job_count

Record = dict[str, Any]
Place = Callable[[int], str]

MOST_KEYS = 1000
_HOLDER = {"release": 0, "tail": -1, "due": -1, "deadline": -1}
"""The operation that takes each time of its job."""


def records_table(records: list[Any], noun: str, options: ReadOptions, note: Note) -> Table:
    """`noun` is what messages call a record. Jobs that list "operations" give a row for each of those."""

    def place(row: int) -> str:
        return f"{noun} {row + 1}"

    _check_records(records, place)
    if any("operations" in record for record in records):
        return _table(*_operations(records, note), options)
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

    def column(position: int) -> Column:
        name = keys[position]
        return Column([record.get(name) for record in records], lambda row: f"{place(row)}, {quoted(name)}")

    return Table(read_header(keys, options), column, noun="key")


def _operations(jobs: list[Record], note: Note) -> tuple[list[Record], Place]:
    """The operations of all jobs in one list, each with its job's name."""
    labels = Column([job.get("name") for job in jobs], lambda row: f"job {row + 1}, 'name'").parse(label)
    names = own_names(labels, positions(len(jobs))) or positions(len(jobs))
    if len(set(names)) < len(names):
        raise InputError("two jobs have the same name")
    if unknown := sorted(set(chain.from_iterable(jobs)) - {"name", "operations", *_HOLDER}):
        note(ignored("job key", unknown))
    records, places = [], []
    for number, job in enumerate(jobs):
        for step, operation in enumerate(_route(job, number)):
            records.append(operation | {"job": names[number]})
            places.append((number, step))
    return records, lambda row: _operation_place(*places[row])


def _route(job: Record, number: int) -> list[Record]:
    operations = job.get("operations")
    if not isinstance(operations, list) or not operations:
        raise InputError(f'job {number + 1} has no list of "operations"')
    _check_records(operations, partial(_operation_place, number))
    for field in _HOLDER.keys() & job.keys():
        if operations[_HOLDER[field]].setdefault(field, job[field]) != job[field]:
            raise InputError(f"job {number + 1} and one of its operations both have a {field}")
    return operations


def _operation_place(job: int, step: int) -> str:
    return f"job {job + 1}, operation {step + 1}"
