"""The keys that came with version 3: an objective, weights, and machines that are objects."""

from collections.abc import Iterator
from typing import Any

import attrs

from instances.errors import InputError, quoted
from instances.formats.json.documents import check_version
from instances.formats.json.job_records import Record
from instances.formats.json.unknown_keys import settle_keys
from instances.formats.messages import MULTI_MODE, PERMUTATION, Note
from instances.formats.options import ReadOptions, one_spelling, without
from instances.formats.tables.table import Table
from instances.formats.values.column import Column
from instances.formats.values.labels import label, positions, required_labels
from instances.model.levels import levels_in

VERSION = 3
_OWN_HOURS = 'hours of its own are not supported, only the "hours" of the whole problem'
_UNSUPPORTED = {"closed": _OWN_HOURS, "hours": _OWN_HOURS, "modes": MULTI_MODE}
_OBJECTIVE_KEYS = ("minimize", "minimise")


def with_objective_taken(document: Record, options: ReadOptions, note: Note) -> tuple[Record, ReadOptions]:
    """The document without its objective, and the options with it, unless they have one.

    Before version 3 the key meant nothing. So it counts in a file that states no version only if it is an
    objective, which makes the file one of version 3; and in one of an earlier version never.
    """
    own = one_spelling(*(None if options.ignores(key) else document.get(key) for key in _OBJECTIVE_KEYS))
    rest = {key: value for key, value in document.items() if key not in _OBJECTIVE_KEYS}
    if own is None or options.minimize is not None:
        return rest, options
    try:
        if "version" in document and check_version(document) < VERSION:
            raise InputError(f'it needs "version": {VERSION}')
        levels_in(own)
    except InputError as error:
        if check_version(document) >= VERSION:
            raise InputError(f'"minimize": {error}') from None
        note(f"ignored the key 'minimize': {error}")
        return rest, options
    return rest | {"version": VERSION}, attrs.evolve(options, minimize=own)


def with_machines_named(
    document: Record, is_shop: bool, options: ReadOptions, note: Note
) -> tuple[Record, ReadOptions]:
    """The document with just the names of its machines, and the options with their initial families."""
    machines = document.get("machines")
    if not isinstance(machines, list) or not any(isinstance(each, dict) for each in machines):
        return document, options
    records = [each if isinstance(each, dict) else {"name": each} for each in machines]
    _refuse_unsupported(records, "machine", options)
    settle_keys(records, "machine key", options, note, known={"name", "family", "closed", "hours"})
    names = required_labels(Column.of_key(records, "name", "machine"))
    families = Column.of_key(records, "family", "machine").parse(label)
    if not is_shop and names != positions(len(names)):
        note(f"no job names a machine, so the machines are identical, and count from 1 to {len(names)}")
    pairs = zip(names if is_shop else positions(len(names)), families, strict=True)
    initial = options.initial_family or {name: family for name, family in pairs if family}
    machines = [each["name"] for each in records] if is_shop else len(records)
    return document | {"machines": machines}, attrs.evolve(options, initial_family=initial)


def with_weight_key(document: Record, table: Table, options: ReadOptions) -> Table:
    """From version 3 on, "weight" is a field like any other. Before that it is a title that may mean one."""
    header = table.header
    found = [at for at in header.others() if header.titles[at] == "weight"]
    is_field = found and check_version(document) >= VERSION and "weight" not in options.column
    return table.with_field("weight", found[0]) if is_field else table


def refuse_unsupported_keys(document: Record, options: ReadOptions) -> None:
    """Keys of version 3 that the model cannot hold. Most would pass for remarks."""
    if check_version(document) < VERSION:
        return
    if document.get("permutation") and not options.ignores("permutation"):
        raise InputError(f'"permutation": {PERMUTATION}; {without("permutation")}')
    tasks, resources = list(_tasks(document)), document.get("resources")
    _refuse_unsupported(tasks, "task", options)
    _refuse_unsupported(resources if isinstance(resources, list) else [], "resource", options)
    if any(each.keys() & {"machine", "durations"} and "job" in each for each in tasks):
        for key in ("resources", "links"):
            if document.get(key) and not options.ignores(key):
                raise InputError(f'"{key}" in a shop are not supported')


def _refuse_unsupported(records: list[Any], noun: str, options: ReadOptions) -> None:
    for number, record in enumerate(records, 1):
        if not isinstance(record, dict):
            continue
        causes = {key: _UNSUPPORTED[key] for key in record if key in _UNSUPPORTED and record[key]}
        if record.get("pauses") is False:
            causes["pauses"] = "a task that may not pause is not supported"
        if noun == "task":
            causes.pop("hours", None)  # There it is a duration.
        for key in (key for key in causes if not options.ignores(key)):
            raise InputError(f"{noun} {number}, {quoted(key)}: {causes[key]}; {without(key)}")


def _tasks(document: Record) -> Iterator[Record]:
    """The objects in its list of jobs, tasks or operations, and in their lists of operations."""
    for key in ("operations", "data", "tasks", "jobs"):
        for record in document[key] if isinstance(document.get(key), list) else ():
            if isinstance(record, dict):
                yield record
                yield from _tasks(record) if "operations" in record else ()
