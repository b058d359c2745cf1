"""The "resources" of a project or a shop, with the demands of its tasks."""

from itertools import chain

import attrs

from instances.errors import InputError, quoted
from instances.formats.building.capacities import Resource, demand_columns
from instances.formats.building.draft import Draft
from instances.formats.json.job_records import Record
from instances.formats.json.unknown_keys import settle_keys
from instances.formats.json.version_3 import CALENDAR_KEYS, with_calendars
from instances.formats.messages import Note
from instances.formats.options import ReadOptions
from instances.formats.values.column import CellError, Column
from instances.formats.values.labels import label
from instances.formats.values.quantities import read_counts
from instances.model.limits import check_demand_count


def read_resources(resources: object, draft: Draft) -> tuple[Draft, list[Resource] | None]:
    """The draft gains their calendars. With none listed, they are those that the demands name."""
    if resources is None:
        return draft, _named_by_demands(draft)
    records = _records(resources, draft.options, draft.note)
    check_demand_count(len(draft), len(records))
    labels = Column.of_key(records, "name", "resource").parse(label)
    names = [name or f"R{number}" for number, name in enumerate(labels, 1)]
    capacities = read_counts(Column.of_key(records, "capacity", "resource"), draft.notation).tolist()
    if "demand" not in draft.columns and records:
        raise InputError('there are "resources", but no task has a "demand"')
    demands = demand_columns(draft.columns["demand"], names) if "demand" in draft.columns else []
    are_renewable = Column.of_key(records, "renewable", "resource").parse(_is_renewable)
    pools = [
        Resource(name, capacity, demand, is_renewable=is_renewable)
        for name, capacity, demand, is_renewable in zip(
            names, capacities, demands, are_renewable, strict=True
        )
    ]
    return attrs.evolve(draft, options=with_calendars(draft.options, records, names, "resource")), pools


def with_lone_resource(document: Record, options: ReadOptions, note: Note) -> tuple[Record, ReadOptions]:
    """A file that says it is cumulative may give its capacity as one resource, which can have a calendar."""
    if document.get("problem") != "cumulative" or "resources" not in document or "capacity" in document:
        return document, options
    records = _records(document["resources"], options, note)
    if len(records) != 1 or records[0].get("renewable", True) is not True:
        raise InputError('a "cumulative" problem has one resource, which is renewable')
    rest = {key: value for key, value in document.items() if key != "resources"}
    capacity = {"capacity": records[0].get("capacity")}
    return rest | capacity, with_calendars(options, records, ["R1"], "resource")


def _records(resources: object, options: ReadOptions, note: Note) -> list[Record]:
    """Resources come as [{"name", "capacity"}], as a list of capacities, or as {name: capacity}."""
    if isinstance(resources, dict):
        return [{"name": name, "capacity": capacity} for name, capacity in resources.items()]
    if not isinstance(resources, list):
        raise InputError(f'"resources" must be a list, not {quoted(resources)}')
    records = [each if isinstance(each, dict) else {"capacity": each} for each in resources]
    settle_keys(records, "resource key", options, note, {"name", "capacity", "renewable", *CALENDAR_KEYS})
    return records


def _is_renewable(cell: object) -> bool:
    if not isinstance(cell, bool | None):
        raise CellError("must be true or false")
    return cell is not False


def _named_by_demands(draft: Draft) -> list[Resource] | None:
    """Their capacities are left to the options. Bare numbers count only if those give one."""
    if (column := draft.columns.get("demand")) is None:
        return None
    names = list(dict.fromkeys(chain.from_iterable(cell for cell in column.cells if isinstance(cell, dict))))
    if not names and isinstance(given := draft.options.capacity, int | dict):
        names = list(given) if isinstance(given, dict) else ["R1"]
    check_demand_count(len(draft), len(names))
    demands = demand_columns(column, names) if names else []
    return [Resource(name, None, demand) for name, demand in zip(names, demands, strict=True)] or None
