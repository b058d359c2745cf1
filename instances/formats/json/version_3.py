"""The keys that came with version 3: an objective, weights, and machines and resources that are objects."""

from typing import Any

import attrs

from instances.errors import InputError, errors_in
from instances.formats.json.documents import check_version
from instances.formats.json.job_records import Record
from instances.formats.json.unknown_keys import refuse_unsupported, settle_keys
from instances.formats.messages import Note
from instances.formats.options import OwnCalendar, ReadOptions, closed_pairs, one_spelling, own_shifts
from instances.formats.tables.table import Table
from instances.formats.values.column import Column
from instances.formats.values.labels import label, positions, required_labels
from instances.model.levels import levels_in
from instances.model.problems import Problem

VERSION = 3
CALENDAR_KEYS = ("closed", "overtime", "hours")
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
    """The document with just the names of its machines, and the options with their initial families and
    calendars."""
    machines = document.get("machines")
    if not isinstance(machines, list) or not any(isinstance(each, dict) for each in machines):
        return document, options
    records = [each if isinstance(each, dict) else {"name": each} for each in machines]
    settle_keys(records, "machine key", options, note, known={"name", "family", *CALENDAR_KEYS})
    names = required_labels(Column.of_key(records, "name", "machine"))
    families = Column.of_key(records, "family", "machine").parse(label)
    if not is_shop and names != positions(len(names)) and "problem" not in document:
        note(f"no job names a machine, so the machines are identical, and count from 1 to {len(names)}")
    names = names if is_shop else positions(len(names))
    options = with_calendars(options, records, names, "machine")
    pairs = zip(names, families, strict=True)
    initial = options.initial_family or {name: family for name, family in pairs if family}
    machines = [each["name"] for each in records] if is_shop else len(records)
    return document | {"machines": machines}, attrs.evolve(options, initial_family=initial)


def with_names_kept(problem: Problem, machines: object) -> Problem:
    """Identical machines under the names of these objects, unless a flag has changed their number."""
    records = machines if isinstance(machines, list) else []
    if (
        problem.is_shop
        or len(records) != problem.machines.count
        or not any(isinstance(each, dict) for each in records)
    ):
        return problem
    given = [each["name"] if isinstance(each, dict) else each for each in records]
    labels = tuple(name if type(name) is int else label(name) for name in given)
    if list(map(str, labels)) == positions(len(labels)):
        return problem
    return attrs.evolve(problem, machines=attrs.evolve(problem.machines, labels=labels))


def with_weight_key(document: Record, table: Table, options: ReadOptions) -> Table:
    """From version 3 on, "weight" is a field like any other. Before that it is a title that may mean one."""
    header = table.header
    found = [at for at in header.others() if header.titles[at] == "weight"]
    is_field = found and check_version(document) >= VERSION and "weight" not in options.column
    return table.with_field("weight", found[0]) if is_field else table


def refuse_unsupported_keys(document: Record, options: ReadOptions) -> None:
    """Beside a task, a batch size is its quantity."""
    if check_version(document) < VERSION:
        return
    refuse_unsupported(
        [document], "key", options, known=["closed"] * isinstance(document.get("closed"), list)
    )
    for noun in ("machine", "resource"):
        refuse_unsupported(_listed([document], f"{noun}s"), f"{noun} key", options, CALENDAR_KEYS)
    tasks = _listed([document], "operations", "data", "tasks", "jobs")
    tasks += _listed(tasks, "operations")
    known = {"batch_size", "batch size", *options.column.values()}
    refuse_unsupported(tasks + _listed(tasks, "modes"), "key", options, known)


def _listed(objects: list[Record], *keys: str) -> list[Record]:
    """The objects that these list under these keys."""
    lists = (each[key] for key in keys for each in objects if isinstance(each.get(key), list))
    return [item for items in lists for item in items if isinstance(item, dict)]


def with_calendars(options: ReadOptions, records: list[Record], names: list[str], noun: str) -> ReadOptions:
    """The options with the hours and closed times of these machines or resources."""
    calendars = list(options.calendars)
    for number, (record, name) in enumerate(zip(records, names, strict=True), 1):
        closed, overtime, hours = (None if options.ignores(key) else record.get(key) for key in CALENDAR_KEYS)
        with errors_in(place := f"{noun} {number}"):
            if closed or hours is not None:
                shifts = None if hours is None else own_shifts(hours)
                calendars.append(OwnCalendar(name, place, shifts, closed_pairs(closed or None), noun))
            if overtime:
                calendars.append(
                    OwnCalendar(name, place, None, closed_pairs(overtime), noun, is_overtime=True)
                )
    return attrs.evolve(options, calendars=tuple(calendars))


def has_calendars(machines: Any) -> bool:
    records = machines if isinstance(machines, list) else []
    return any(isinstance(each, dict) and any(map(each.get, CALENDAR_KEYS)) for each in records)
