"""The `modes` that a Python caller lists for tasks or operations, as rows of a draft."""

from collections.abc import Mapping
from typing import Any

import attrs

from instances.errors import InputError
from instances.formats.building.capacities import Resource, demand_columns
from instances.formats.building.draft import Draft
from instances.formats.json.mode_records import mode_records
from instances.formats.values.column import Column, is_blank, is_many


def with_row_for_each_mode(
    draft: Draft, resources: list[Resource] | None, modes: Column
) -> tuple[Draft, list[Resource] | None]:
    """`modes` has a list of dicts as in JSON, or None, for each row."""
    tasks = [_record(draft, resources, modes, row) for row in range(len(draft))]
    records, place = mode_records(tasks, modes.place, draft.options, draft.note)

    def column(key: str) -> Column:
        return Column([record.get(key) for record in records], lambda at: f"{place(at)}, {key!r}")

    rows, demand = [record["row"] for record in records], column("demand")
    columns = {field: each.take(rows) for field, each in draft.columns.items()}
    columns |= {"mode": column("modes"), "duration": column("duration")}
    if "machine" in columns:
        columns["machine"] = column("machine")
    elif any(record.get("machine") is not None for record in records):
        raise InputError("modes that name machines are those of a shop's operations; use job_shop")
    if resources:
        demands = demand_columns(demand, [resource.name for resource in resources])
        resources = [each._replace(demand=own) for each, own in zip(resources, demands, strict=True)]
    elif not all(map(is_blank, demand.cells)):
        if resources is not None or "machine" in columns:
            raise InputError("the modes have demands, but there is no capacity")
        columns["demand"] = demand
    return attrs.evolve(draft, columns=columns), resources


def _record(draft: Draft, resources: list[Resource] | None, modes: Column, row: int) -> dict[str, Any]:
    cells = {
        key: draft.columns[key].cells[row] for key in draft.columns.keys() & {"machine", "duration", "demand"}
    }
    record = {key: cell for key, cell in cells.items() if not is_blank(cell)}
    amounts = {each.name: each.demand.cells[row] for each in resources or ()}
    if demand := {
        name: amount for name, amount in amounts.items() if not is_blank(amount) and str(amount) != "0"
    }:
        record["demand"] = demand
    listed = modes.cells[row]
    is_list = is_many(listed) and not isinstance(listed, Mapping)
    return record | {"row": row, "modes": list(listed) if is_list else None if is_blank(listed) else listed}
