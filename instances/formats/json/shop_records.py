"""Whether a JSON list with links, resources or modes is a shop, and what its links mean by a number."""

from typing import Any

import attrs

from instances.errors import quoted
from instances.formats.building.draft import LINK_FIELDS, Draft
from instances.formats.building.task_links import LinkTable
from instances.formats.json.documents import check_version
from instances.formats.json.job_records import Record
from instances.formats.json.version_3 import VERSION, has_calendars
from instances.formats.tables.titles import read_title
from instances.formats.values.column import Column
from instances.formats.values.labels import label, positions


def is_plant_shop(document: Record, list_key: str, keys: set[str], has_links: bool, has_setups: bool) -> bool:
    """`keys` are those of the records, which have links, resources or modes. Tasks with only links and a
    machine each, or a number of machines, are a project whose resources are the machines, as in version 1."""
    records = [record for record in document[list_key] if isinstance(record, dict)]
    has_modes, names_machines = "modes" in keys, "machine" in {read_title(key).field for key in keys}
    if any(map(_has_choice, records)) or (has_modes and (names_machines or list_key == "operations")):
        return True
    if not (names_machines or "machines" in document):
        return False
    tells_apart = has_setups or has_calendars(document.get("machines"))
    if "resources" in document or tells_apart or (names_machines and "parent" in keys):
        return True
    if not (names_machines and "job" in keys):
        return False
    are_routes = len({str(record.get("job")) for record in records}) < len(records) and "id" not in keys
    return are_routes or has_links or check_version(document) >= VERSION


def _has_choice(record: Record) -> bool:
    """Of machines, or of modes that name them."""
    modes = record["modes"] if isinstance(record.get("modes"), list) else ()
    if any(isinstance(mode, dict) and mode.get("machine") is not None for mode in modes):
        return True
    return any(isinstance(record.get(key), dict | list) for key in ("durations", "machine", "machines"))


def with_jobs(records: list[Any], keys: set[str]) -> list[Any]:
    """Tasks that belong to no job are each one, under their id or their position."""
    names = {key for key in keys if read_title(key).field == "name"}
    if "operations" in keys or not all(isinstance(record, dict) for record in records):
        return records
    if names == {"id", "name"}:
        return [record | {"job": record.get("id")} for record in records]
    return records if names else [record | {"job": job} for job, record in enumerate(records, 1)]


def with_positions(draft: Draft, links: LinkTable | None) -> tuple[Draft, LinkTable | None]:
    """A whole number that is no operation's id or name is its position in the list. Only in "links" does
    the name of a job go before that."""
    fields = [field for field in LINK_FIELDS if field in draft.columns]
    if not fields and not links:
        return draft, links
    jobs, *others = (
        set(draft.columns[field].parse(label)) if field in draft.columns else set()
        for field in ("name", "id", "operation")
    )
    names, doubts = set().union(*others), []

    def resolved(cell: Any, named: set[str]) -> Any:
        if isinstance(cell, list):
            return [resolved(item, named) for item in cell]
        if type(cell) is not int or str(cell) in named:
            return cell
        doubts.extend([cell] * (str(cell) in jobs))
        return {"position": cell}

    def by_position(column: Column, named: set[str]) -> Column:
        return attrs.evolve(column, cells=[resolved(cell, named) for cell in column.cells])

    draft = draft.with_columns(**{field: by_position(draft.columns[field], names) for field in fields})
    if doubts and not _are_in_place(draft):
        draft.note(
            f"a number among predecessors or successors, such as {doubts[0]}, is an operation's position in"
            f' the list; for the job {quoted(doubts[0])}, write it as text, "{doubts[0]}"'
        )
    if links:
        links = links._replace(
            first=by_position(links.first, names | jobs), second=by_position(links.second, names | jobs)
        )
    return draft, links


def _are_in_place(draft: Draft) -> bool:
    """Whether each job is one operation, and is called by its position."""
    jobs = draft.columns["name"].parse(label)
    modes = draft.columns["mode"].cells if "mode" in draft.columns else [None] * len(jobs)
    firsts = [job for job, mode in zip(jobs, modes, strict=True) if mode in (None, 1)]
    return firsts == positions(len(firsts))
