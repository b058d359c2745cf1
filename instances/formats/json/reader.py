"""Problems from JSON: an object with a list of jobs, tasks or operations, and the settings beside it."""

from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import Any

import attrs

from instances.errors import InputError, errors_in, quoted, with_article
from instances.formats.building.builder import MODES_NEED_MACHINES, build
from instances.formats.building.capacities import with_resource
from instances.formats.building.draft import LINK_FIELDS
from instances.formats.building.machine_cells import Labels
from instances.formats.building.operations import note_flow_shop
from instances.formats.building.task_links import LinkTable
from instances.formats.json.constraints import link_table, lists_pairs, setup_table
from instances.formats.json.documents import check_version, read_documents
from instances.formats.json.job_records import Record, link_field, records_table
from instances.formats.json.resource_records import read_resources, with_lone_resource
from instances.formats.json.unknown_keys import (
    refuse_data_on_tasks,
    refuse_stray_resource,
    settle_keys,
)
from instances.formats.json.version_3 import (
    refuse_unsupported_keys,
    with_machines_named,
    with_names_kept,
    with_objective_taken,
    with_weight_key,
)
from instances.formats.messages import Note, listed, with_left_out
from instances.formats.options import EVERY_MACHINE, OwnCalendar, ReadOptions, closed_pairs
from instances.formats.source import Entry
from instances.formats.tables.doubts import settled
from instances.formats.tables.table import Table, outline_of
from instances.formats.tables.table_problems import build_table
from instances.formats.text.lines import Text
from instances.formats.values.column import Column, is_blank
from instances.formats.values.labels import label, required_labels
from instances.model.problems import Problem

_LISTS = {"operations": "operation", "data": "entry", "tasks": "task", "jobs": "job"}
"""The keys that a problem's list may have, and what messages call an item of each."""
_KEYS = {"version", "problem", "name", "instance", "origin", "machines", "capacity", "resources", "no_idle"}
_KEYS |= {"may_fall_short"}
_SCHEDULEOPT_KEYS = {"family", "family_long", "year", "jobs"}
_ONE_RESOURCE = ("one-machine", "parallel", "cumulative")
_SHOPS = ("job-shop", "flexible-shop")


def entries(text: Text, options: ReadOptions, note: Note) -> Iterator[Entry]:
    for document in _problems(read_documents(text)):
        if not isinstance(document, dict):
            raise InputError(f'expected an object such as {{"jobs": [...]}}, not {quoted(document)}')
        document = _plain_keys(document)
        name = Column([document.get("name", document.get("instance"))], lambda _: '"name"').parse(label)[0]
        yield Entry(name, partial(_build, document, options, note))


def _problems(documents: list[Any]) -> list[Any]:
    """A file holds problems, or else bare jobs: alone, in a list, one a line, or under "instances"."""
    first = documents[0] if documents else None
    if not isinstance(first, dict):
        return documents
    if "schedule" in first:
        raise InputError("this file holds a schedule, not a problem")
    if len(documents) == 1 and isinstance(first.get("instances"), list):
        check_version(first)
        return first["instances"]
    has_list = any(name.strip().lower() in _LISTS for name in first)
    is_alone = len(documents) == 1 and any(isinstance(value, list | dict) for value in first.values())
    return documents if has_list or is_alone else [{"jobs": documents}]


def _plain_keys(document: Record) -> Record:
    """Keys in lower case, and only those with a value."""
    plain = {name.strip().lower().replace("-", "_"): value for name, value in document.items()}
    if len(plain) < len(document):
        raise InputError(f"two keys differ only in their spelling among {listed(list(document))}")
    return {name: value for name, value in plain.items() if value is not None}


def _build(document: Record, options: ReadOptions, note: Note) -> Problem:
    document, options = with_objective_taken(document, options, note)
    refuse_unsupported_keys(document, options)
    constraints = _constraints(document, options)
    options = _with_own_settings(document, constraints, options, note)
    links = link_table(constraints["links"], options, note) if "links" in constraints else None
    document, options = with_lone_resource(document, options, note)
    table, unknown, is_shop = _table(document, constraints, options, note)
    machines = document.get("machines")
    document, options = with_machines_named(document, is_shop, options, note)
    if is_shop:
        problem = _shop(document, table, options, note, links)
    elif "resources" in document:
        problem = _project(document, table, options, note, links)
    else:
        options = with_resource(options, document.get("machines"), document.get("capacity"))
        if "mode" in table.header.fields:  # Its rows repeat each job, as those of a shop would.
            options = attrs.evolve(options, column={"machine": ""} | options.column)
        problem = build_table(table, options, note, links)
    if "problem" in document:
        _check_kind(str(document["problem"]).strip().lower(), problem, options)
        problem = with_names_kept(problem, machines)
    elif problem.is_shop:
        note_flow_shop(problem, note)
    refuse_data_on_tasks(unknown, problem, options)
    return with_left_out(problem, "key", list(unknown))


def _constraints(document: Record, options: ReadOptions) -> Record:
    """The keys that state constraints. One with a value of any other shape counts as an unknown key."""
    lists = {name: document[name] for name in ("setups", "links") if lists_pairs(document.get(name))}
    switches = {
        name: document[name]
        for name in ("open", "no_wait", "permutation")
        if isinstance(document.get(name), bool)
    }
    texts = {
        name: document[name]
        for name in ("hours", "holidays", "time_zone", "due_time")
        if _is_text(document.get(name))
    }
    lists |= {"closed": document["closed"]} if isinstance(document.get("closed"), list) else {}
    return {name: value for name, value in (lists | switches | texts).items() if not options.ignores(name)}


def _is_text(value: object) -> bool:
    """One text, or a list of them."""
    return bool(value) and all(
        isinstance(each, str) for each in (value if isinstance(value, list) else [value])
    )


def _table(
    document: Record, constraints: Record, options: ReadOptions, note: Note
) -> tuple[Table, Record, bool]:
    """The table of the document's jobs, the keys beside it that are unknown, and whether it is a shop."""
    list_key = next((name for name in _LISTS if isinstance(document.get(name), list)), None)
    if list_key is None:
        raise InputError(f'there is no list of "jobs"; the keys are {listed(list(document)) or "none"}')
    known = _KEYS | {list_key, *constraints} | (_SCHEDULEOPT_KEYS if list_key == "data" else set())
    unknown = {name: value for name, value in document.items() if name not in known}
    settle_keys([unknown], "key", options, note)
    records, has_links = document[list_key], "links" in constraints
    objects = [record for record in records if isinstance(record, dict)]
    keys = {name for name in set(chain.from_iterable(objects)) if not options.ignores(name)}
    is_shop = "operations" in keys
    if not is_shop and (
        has_links or "resources" in document or "modes" in keys or any(map(link_field, keys))
    ):
        from instances.formats.json.shop_records import is_plant_shop, with_jobs

        is_shop = is_plant_shop(document, list_key, keys, has_links, options.setups is not None)
        records = with_jobs(records, keys) if is_shop else records
    has_resources = "resources" in document or options.capacity is not None
    table = records_table(records, _LISTS[list_key], options, note, has_links, is_shop, has_resources)
    has_machines = "machine" in table.header.fields
    if unknown and not (has_machines or document.keys() & {"machines", "capacity", "resources"}):
        refuse_stray_resource(unknown, options)
    is_shop = is_shop or (has_machines and not table.header.is_project)
    return with_weight_key(document, table, options), unknown, is_shop


def _with_own_settings(
    document: Record, constraints: Record, options: ReadOptions, note: Note
) -> ReadOptions:
    no_idle = document.get("no_idle", False)
    if not isinstance(no_idle, bool):
        raise InputError(f'"no_idle" must be true or false, not {quoted(no_idle)}')
    setups = options.setups
    if "setups" in constraints and setups:
        note("the file's own set-ups were replaced by those given")
    elif "setups" in constraints:
        setups = setup_table(constraints["setups"], options, note)
    return attrs.evolve(
        options,
        no_idle=options.no_idle or no_idle,
        no_wait=options.no_wait or constraints.get("no_wait"),
        open_shop=options.open_shop or constraints.get("open", document.get("problem") == "open-shop"),
        permutation=options.permutation or constraints.get("permutation"),
        calendars=options.calendars + _closed_for_all(constraints.get("closed")),
        setups=setups,
        origin=document.get("origin") if options.origin is None else options.origin,
        hours=options.hours or constraints.get("hours"),
        holiday=options.holiday + ReadOptions(holiday=constraints.get("holidays")).holiday,
        due_time=constraints.get("due_time") if options.due_time is None else options.due_time,
        time_zone=options.time_zone or constraints.get("time_zone"),
    )


def _closed_for_all(closed: object) -> tuple[OwnCalendar, ...]:
    with errors_in(place := '"closed"'):
        return (OwnCalendar(EVERY_MACHINE, place, closed=closed_pairs(closed)),) if closed else ()


def _check_kind(stated: str, problem: Problem, options: ReadOptions) -> None:
    """Among the kinds on one resource, "machines" or "capacity" decides, since a caller may override it."""
    is_opened = stated in _SHOPS and problem.jobs.is_open
    if stated != problem.kind and not (is_opened or {stated, problem.kind} <= {*_ONE_RESOURCE}):
        raise InputError(
            f'"problem" says {quoted(stated)}, but the file describes {with_article(problem.kind)} problem'
        )
    if stated in ("parallel", "cumulative") and not options.sets_resource:
        raise InputError(f'"problem" says {quoted(stated)}, but there is no "machines" or "capacity"')


def _shop(
    document: Record, table: Table, options: ReadOptions, note: Note, links: LinkTable | None
) -> Problem:
    table = settled(table, options, note)
    if "capacity" in document:
        raise InputError('a job shop has no "capacity"; list what its operations need under "resources"')
    draft, machines = table.draft(options, note), document.get("machines")
    if links or not draft.columns.keys().isdisjoint(LINK_FIELDS):
        from instances.formats.json.shop_records import with_positions

        draft, links = with_positions(draft, links)
    are_identical = options.machines or (machines and "operations" not in document)
    if are_identical and "mode" in draft.columns and all(map(is_blank, draft.columns["machine"].cells)):
        raise InputError(MODES_NEED_MACHINES)
    if "machine" not in draft.columns and options.machines is None and not isinstance(machines, list):
        draft = attrs.evolve(draft, options=attrs.evolve(options, machines=machines))
    draft, resources = read_resources(document.get("resources"), draft)
    shop = build(
        draft,
        resources,
        links,
        is_shop=True,
        machine_labels=_machine_labels(machines),
        may_fall_short=document.get("may_fall_short") is True,
    )
    jobs = int(shop.job.max()) + 1
    if isinstance(document.get("jobs"), int) and document["jobs"] != jobs:
        raise InputError(f'"jobs" says {document["jobs"]}, and the operations belong to {jobs}')
    return shop


def _machine_labels(machines: object) -> Labels | None:
    if not isinstance(machines, list):
        return None
    names = required_labels(Column(machines, lambda row: f'"machines", entry {row + 1}'))
    if len(set(names)) < len(names):
        raise InputError('"machines" lists a machine twice')
    return tuple(given if type(given) is int else name for given, name in zip(machines, names, strict=True))


def _project(
    document: Record, table: Table, options: ReadOptions, note: Note, links: LinkTable | None
) -> Problem:
    draft = settled(table, options, note).draft(options, note)
    if draft.columns.keys() & {"machine", "resources"} or document.keys() & {"machines", "capacity"}:
        raise InputError('a project with "resources" takes no machines and no other capacity')
    draft, pools = read_resources(document["resources"], draft)
    outline = outline_of(table, draft) if draft.columns.keys() & {"level", "wbs"} else None
    return build(draft, pools, links, outline=outline, may_fall_short=document.get("may_fall_short") is True)
