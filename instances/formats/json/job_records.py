"""A JSON list of jobs as a table whose titles are the keys, so that the same names serve in both."""

from collections.abc import Callable
from functools import partial
from itertools import chain
from typing import Any

from instances.errors import InputError, quoted
from instances.formats.building.draft import JOB_FIELDS, SHOP_LINK_FIELDS
from instances.formats.building.operations import holds
from instances.formats.json.unknown_keys import settle_keys
from instances.formats.messages import Note
from instances.formats.options import ReadOptions
from instances.formats.tables.header import read_header
from instances.formats.tables.hints import Hints
from instances.formats.tables.table import Table
from instances.formats.tables.titles import FAMILY_TITLES, read_title
from instances.formats.values.column import Column
from instances.formats.values.labels import label, own_names, positions
from instances.model.limits import check_job_count

Record = dict[str, Any]
Place = Callable[[int], str]

MOST_KEYS = 1000
_JOB_LINKS = {"predecessors": "children", "children": "children", "successors": "parent", "parent": "parent"}
"""From a link of a job to the key under which its operations carry it."""
MODE_KEY = "modes"
"""Once each mode is a record of its own, this holds its number."""
CHOICES = 'a choice of machines is written as in "durations": {"Saw": 4, "Mill": 6}'


def records_table(
    records: list[Any],
    noun: str,
    options: ReadOptions,
    note: Note,
    has_links: bool,
    is_shop: bool,
    has_resources: bool,
) -> Table:
    """`noun` is what messages call a record. Jobs that list "operations" give a row for each of those, and
    tasks that list "modes" for each of those. If `is_shop`, links do not make a project."""

    def numbered(row: int) -> str:
        return f"{noun} {row + 1}"

    _check_records(records, numbered)
    place: Place = numbered
    if any("operations" in record for record in records):
        records, place = _operations(records, options, note, has_resources)
    if not options.ignores("modes") and any(record.get("modes") is not None for record in records):
        from instances.formats.json.mode_records import mode_records

        records, place = mode_records(records, place, options, note)
    return _table(records, place, options, has_links, is_shop)


def _check_records(records: list[Any], place: Place) -> None:
    check_job_count(len(records))
    if not records:
        raise InputError("there are no jobs")
    for row, record in enumerate(records):
        if isinstance(record, list) and record and isinstance(record[0], list | dict):
            raise InputError(f"{place(row)} is a list of lists or objects, not an object; {CHOICES}")
        if not isinstance(record, dict):
            raise InputError(
                f'{place(row)} must be an object such as {{"duration": 5}}, not {quoted(record)}'
            )


def _table(
    records: list[Record], place: Place, options: ReadOptions, has_links: bool, is_shop: bool
) -> Table:
    keys = list(dict.fromkeys(chain.from_iterable(records)))
    if len(keys) > MOST_KEYS:
        raise InputError(f"the jobs have too many different keys: the limit is {MOST_KEYS:,}")
    plurals = _plurals(records, keys, options)
    if plurals:
        keys = list(
            dict.fromkeys([*(key for key in keys if key not in plurals.values()), "machine", *plurals])
        )
    if is_shop and MODE_KEY in keys and not any(read_title(key).field == "machine" for key in keys):
        keys.append("machine")  # No mode needs one.
    own = _own_fields(keys, options, has_links, is_shop)
    keys = [key for key in keys if key not in own.values()]
    header = read_header(keys, options, has_links and not is_shop)
    fields = header.fields | {field: position for position, field in enumerate(own, len(keys))}
    header = header._replace(titles=[*keys, *own.values()], fields=fields)

    def column(position: int) -> Column:
        name = header.titles[position]
        if name in plurals:
            return _either(records, name, plurals[name], place)
        return Column([record.get(name) for record in records], lambda row: f"{place(row)}, {quoted(name)}")

    return Table(header, column, noun="key")


def _own_fields(keys: list[str], options: ReadOptions, has_links: bool, is_shop: bool) -> dict[str, str]:
    """From a field to its key, for the keys whose meaning does not depend on the others."""
    fields = {field: key for field, key in (("pauses", "pauses"), ("mode", MODE_KEY)) if key in keys}
    if is_shop:
        links = {field: key for key in reversed(keys) if (field := link_field(key))}
        fields |= links | ({"id": "id"} if "id" in keys and (links or has_links) else {})
    chosen = {*options.column, *options.column.values()}
    return {
        field: key for field, key in fields.items() if not (options.ignores(key) or chosen & {field, key})
    }


def link_field(key: str) -> str | None:
    """That of a key which links an operation or a job to others."""
    field = key if key in SHOP_LINK_FIELDS else read_title(key).field
    return field if field in SHOP_LINK_FIELDS else None


def _plurals(records: list[Record], keys: list[str], options: ReadOptions) -> dict[str, str]:
    """From "machine" and "duration" to their plurals, where those give a choice of machines."""
    is_shop = "job" in keys or "durations" in keys
    plurals: dict[str, str] = {
        many[:-1]: many
        for many in ("machines", "durations")
        if is_shop and many in keys and not options.ignores(many)
        if any(isinstance(record.get(many), dict | list) for record in records)
    }
    if (
        {"machines", "alternatives", "options"} & set(keys)
        and "job" in keys
        and not ("machine" in keys or plurals)
    ):
        raise InputError(CHOICES)
    return plurals


def _either(records: list[Record], one: str, many: str, place: Place) -> Column:
    """The values under a key such as "duration", or under its plural."""
    keys = [one if record.get(many) is None else many for record in records]
    for row, record in enumerate(records):
        if keys[row] == many and record.get(one) is not None:
            raise InputError(f'{place(row)} has both "{one}" and "{many}"')
        if isinstance(record.get("durations"), list) and not record.keys() & {"machine", "machines"}:
            raise InputError(f'{place(row)} has a list of "durations"; {CHOICES}')
    return Column(list(map(dict.get, records, keys)), lambda row: f"{place(row)}, {keys[row]!r}")


def _operations(
    jobs: list[Record], options: ReadOptions, note: Note, has_resources: bool
) -> tuple[list[Record], Place]:
    """The operations of all jobs in one list, each with its job's name."""
    labels = Column.of_key(jobs, "name", "job").parse(label)
    names = own_names(labels, positions(len(jobs))) or positions(len(jobs))
    if len(set(names)) < len(names):
        raise InputError("two jobs have the same name")
    fields = {key: read_title(key).field for key in chain.from_iterable(jobs) if not options.ignores(key)}
    fields |= {key: "family" for key in fields if options.setups and read_title(key).stem in FAMILY_TITLES}
    fields |= {key: "family" for key in fields if key == options.column.get("family") != "name"}
    fields |= {key: "pauses" for key in fields if key == "pauses"}
    fields |= {key: field for key in fields if (field := link_field(key))}
    passed_on = (*JOB_FIELDS, *_JOB_LINKS, *["demand"] * has_resources)
    shared = {key: str(field) for key, field in fields.items() if field in passed_on}
    shared |= {key: "weight" for key in fields if _may_weigh(key, options)}
    settle_keys(jobs, "job key", options, note, known={"name", "operations", *shared})
    records, places = [], []
    for number, job in enumerate(jobs):
        for step, operation in enumerate(_route(job, number, shared, options.open_shop)):
            records.append(operation | {"job": names[number]})
            places.append((number, step))
    return records, lambda row: _operation_place(*places[row])


def _may_weigh(key: str, options: ReadOptions) -> bool:
    return (
        Hints(key).gives_weight or Hints(key).gives_priority or key == options.column.get("weight") != "name"
    )


def _route(job: Record, number: int, shared: dict[str, str], is_open: bool) -> list[Record]:
    """`shared` leads from a key of the jobs to the field that it stands for."""
    operations = job.get("operations")
    if not isinstance(operations, list) or not operations:
        raise InputError(f'job {number + 1} has no list of "operations"')
    _check_records(operations, partial(_operation_place, number))
    for key in filter(job.__contains__, shared):
        for step, operation in enumerate(operations):
            is_held = holds(shared[key], step, len(operations), is_open)
            own = _JOB_LINKS.get(shared[key], key)
            if key in operation and Hints(key).gives_priority:  # An operation's may be of another kind.
                operation[f"job {key}"] = job[key]
            elif is_held and operation.setdefault(own, job[key]) != job[key]:
                raise InputError(f"job {number + 1} and one of its operations both have a {shared[key]}")
    return operations


def _operation_place(job: int, step: int) -> str:
    return f"job {job + 1}, operation {step + 1}"
