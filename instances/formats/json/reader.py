"""Problems from JSON. A list of jobs is a table whose titles are the keys, so the same names serve."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import Any

import attrs

from instances.errors import InputError, quoted
from instances.formats.building.projects import MULTI_MODE, Resource, build_project, demand_columns
from instances.formats.building.resources import with_resource
from instances.formats.building.shops import FLEXIBLE, Labels, build_job_shop
from instances.formats.json.documents import check_version, read_documents
from instances.formats.notes import Note, listed
from instances.formats.options import ReadOptions
from instances.formats.source import Entry
from instances.formats.tables.header import read_header
from instances.formats.tables.table import Table, build_table
from instances.formats.text.lines import Text
from instances.formats.values.column import Column
from instances.formats.values.labels import label, required_labels
from instances.formats.values.quantities import read_counts
from instances.model.limits import check_demand_count, check_job_count
from instances.model.problems import JobShop, Problem, Project

Document = dict[str, Any]

MOST_KEYS = 1000
_LISTS = ("operations", "data", "tasks", "jobs")
_KEYS = {"version", "problem", "name", "instance", "origin", "machines", "capacity", "resources", "no_idle"}
_SCHEDULEOPT_KEYS = {"family", "family_long", "year", "jobs"}
_ONE_RESOURCE = ("one-machine", "parallel", "cumulative")


def entries(text: Text, options: ReadOptions, note: Note) -> Iterator[Entry]:
    """A file holds a problem, a list of them, one a line, or a bare list of jobs."""
    documents = read_documents(text)
    if len(documents) == 1 and isinstance(documents[0], list):
        documents = documents[0]
    if documents and all(isinstance(item, dict) and not _is_problem(item) for item in documents):
        documents = _unwrapped(documents)
    for document in documents:
        if not isinstance(document, dict):
            raise InputError(f'expected an object such as {{"jobs": [...]}}, not {quoted(document)}')
        document = _lower_keys(document)
        name = Column([document.get("name", document.get("instance"))], lambda _: '"name"').parse(label)[0]
        yield Entry(name, partial(_build, document, options, note))


def _is_problem(item: Document) -> bool:
    return any(name.strip().lower() in _LISTS for name in item) and not (
        "operations" in item and isinstance(item["operations"], list) and _has_no_jobs(item["operations"])
    )


def _has_no_jobs(operations: list[Any]) -> bool:
    """True for the operations of one job, which need not name it."""
    return all(
        isinstance(item, dict) and not any("job" in name.lower() for name in item) for item in operations
    )


def _unwrapped(objects: list[Document]) -> list[Any]:
    """The problems in objects that are not problems themselves."""
    if "schedule" in objects[0]:
        raise InputError("this file holds a schedule, not a problem")
    if len(objects) == 1 and isinstance(objects[0].get("instances"), list):
        check_version(objects[0])
        return objects[0]["instances"]
    if (
        len(objects) == 1
        and "operations" not in objects[0]
        and any(isinstance(v, list | dict) for v in objects[0].values())
    ):
        return objects
    return [{"jobs": objects}]


def _lower_keys(document: Document) -> Document:
    lowered = {name.strip().lower().replace("-", "_"): value for name, value in document.items()}
    if len(lowered) < len(document):
        raise InputError(f"two keys differ only in their spelling among {listed(list(document))}")
    return {name: value for name, value in lowered.items() if value is not None}


def _build(document: Document, options: ReadOptions, note: Note) -> Problem:
    check_version(document)
    list_key = next((name for name in _LISTS if isinstance(document.get(name), list)), None)
    if list_key is None:
        raise InputError(f'there is no list of "jobs"; the keys are {listed(list(document)) or "none"}')
    known = _KEYS | {list_key} | (_SCHEDULEOPT_KEYS if list_key == "data" else set())
    if unknown := [name for name in document if name not in known]:
        note(f"ignored the key{'s' * (len(unknown) > 1)} {listed(unknown, most=40)}")
    table = _table(document[list_key], list_key, options, note)
    options = _with_own_settings(document, options)
    if "resources" in document:
        problem: Problem = _project(document, table, options, note)
    elif "machine" in table.header.fields and not table.header.is_project:
        problem = _job_shop(document, table, options, note)
    else:
        options = with_resource(options, document.get("machines"), document.get("capacity"))
        problem = build_table(table, options, note)
    stated = document.get("problem", problem.kind)
    if stated != problem.kind and not (stated in _ONE_RESOURCE and problem.kind in _ONE_RESOURCE):
        raise InputError(f'"problem" says {quoted(stated)}, but the file describes a {problem.kind} problem')
    if stated in _ONE_RESOURCE[1:] and not (options.machines or options.capacity or options.sizing):
        raise InputError(f'"problem" says {quoted(stated)}, but there is no "machines" or "capacity"')
    return problem


def _with_own_settings(document: Document, options: ReadOptions) -> ReadOptions:
    no_idle = document.get("no_idle", False)
    if not isinstance(no_idle, bool):
        raise InputError(f'"no_idle" must be true or false, not {quoted(no_idle)}')
    origin = document.get("origin") if options.origin is None else options.origin
    return attrs.evolve(options, no_idle=options.no_idle or no_idle, origin=origin)


def _table(records: list[Any], list_key: str, options: ReadOptions, note: Note) -> Table:
    def place(row: int) -> str:
        return f"{'operation' if list_key == 'data' else list_key.removesuffix('s')} {row + 1}"

    _check_objects(records, place)
    if any("operations" in record for record in records):
        records, places = _operations(records, note)
        return _records_table(records, lambda row: "job {}, operation {}".format(*places[row]), options)
    return _records_table(records, place, options)


def _check_objects(records: list[Any], place: Callable[[int], str]) -> None:
    check_job_count(len(records))
    if not records:
        raise InputError("there are no jobs")
    for row, record in enumerate(records):
        if not isinstance(record, dict):
            raise InputError(
                f'{place(row)}: expected an object such as {{"duration": 5}}, not {quoted(record)}'
            )


def _records_table(records: list[Document], place: Callable[[int], str], options: ReadOptions) -> Table:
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


def _operations(jobs: list[Document], note: Note) -> tuple[list[Document], list[tuple[int, int]]]:
    """The operations of nested jobs in one list, and where each stood.

    A job's release goes to its first operation, and its tail, due date and deadline to its last.
    """
    records, places = [], []
    ends = {"release": 0, "tail": -1, "due": -1, "deadline": -1}
    names = Column([job.get("name") for job in jobs], lambda row: f"job {row + 1}, 'name'").parse(label)
    names = [name or str(number) for number, name in enumerate(names, 1)]
    if len(set(names)) < len(names):
        raise InputError("two jobs have the same name")
    for number, job in enumerate(jobs, 1):
        operations = job.get("operations")
        if not isinstance(operations, list) or not operations:
            raise InputError(f'job {number} has no list of "operations"')
        if any(
            isinstance(operation, list) and isinstance(next(iter(operation), 0), list | dict)
            for operation in operations
        ):
            raise InputError(f"job {number}: {FLEXIBLE}")
        _check_objects(operations, partial("job {}, operation {}".format, number))
        for field in ends.keys() & job.keys():
            if operations[ends[field]].setdefault(field, job[field]) != job[field]:
                raise InputError(f"job {number} and one of its operations both have a {field}")
        records += [operation | {"job": names[number - 1]} for operation in operations]
        places += [(number, step + 1) for step in range(len(operations))]
    if unknown := sorted(set(chain.from_iterable(jobs)) - {"name", "operations", *ends}):
        note(f"ignored the jobs' key{'s' * (len(unknown) > 1)} {listed(unknown, most=40)}")
    return records, places


def _job_shop(document: Document, table: Table, options: ReadOptions, note: Note) -> JobShop:
    table.header.note_ignored(table.header.others(), note, table.noun)
    if "capacity" in document:
        raise InputError('a job shop has no "capacity"')
    shop = build_job_shop(table.draft(options, note), _machine_labels(document.get("machines")))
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
    return tuple(
        machine if type(machine) is int else name for machine, name in zip(machines, names, strict=True)
    )


def _project(document: Document, table: Table, options: ReadOptions, note: Note) -> Project:
    table.header.note_ignored(table.header.others(), note, table.noun)
    draft = table.draft(options, note)
    if "machine" in draft.columns or document.keys() & {"machines", "capacity"}:
        raise InputError('a project with "resources" takes no machines and no other capacity')
    resources = _resource_records(document["resources"], note)
    check_demand_count(len(draft), len(resources))
    names = Column(
        [each.get("name", f"R{k + 1}") for k, each in enumerate(resources)], _resource_place
    ).parse(label)
    capacities = read_counts(
        Column([each.get("capacity") for each in resources], _resource_place), draft.notation
    )
    demand = draft.columns.get("demand") or Column([None] * len(draft), str)
    demands = demand_columns(demand, names)
    return build_project(draft, list(map(Resource, names, capacities.tolist(), demands)))


def _resource_place(row: int) -> str:
    return f"resource {row + 1}"


def _resource_records(resources: object, note: Note) -> list[Document]:
    """Resources come as [{"name", "capacity"}], as a list of capacities, or as {name: capacity}."""
    if isinstance(resources, dict):
        return [{"name": name, "capacity": capacity} for name, capacity in resources.items()]
    if not isinstance(resources, list):
        raise InputError(f'"resources" must be a list, not {quoted(resources)}')
    records = [each if isinstance(each, dict) else {"capacity": each} for each in resources]
    if any(record.get("renewable") is False for record in records):
        raise InputError(f"nonrenewable resources belong to {MULTI_MODE}")
    if unknown := sorted(set(chain.from_iterable(records)) - {"name", "capacity", "renewable"}):
        note(f"ignored the resources' key{'s' * (len(unknown) > 1)} {listed(unknown, most=40)}")
    return records
