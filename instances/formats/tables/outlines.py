"""Which rows of a table are summaries of others."""

import re
from collections.abc import Mapping

from instances.formats.building.draft import Draft
from instances.formats.building.outline import Outline
from instances.formats.tables.table import Table
from instances.formats.values.labels import label
from instances.formats.values.quantities import read_counts

LEAST_INDENT = 2
"""One space before a name is a slip."""


def outline_of(table: Table, draft: Draft) -> Outline | None:
    """By outline level or WBS; failing those, by indentation or by ids with dots."""
    columns, chosen = draft.columns, draft.options.column
    if chosen.get("level") == "":
        return None
    if "level" in columns:
        return Outline.of_levels(read_counts(columns["level"], draft.notation).tolist(), is_certain=True)
    if "wbs" in columns and (outline := Outline.of_codes(columns["wbs"].parse(label), is_certain=True)):
        return outline
    return indented_outline(table, chosen) or _dotted_outline(draft)


def indented_outline(table: Table, chosen: Mapping[str, str]) -> Outline | None:
    """Names that all end in one column are aligned to the right, and not indented."""
    fields = table.header.fields
    for position in (fields[field] for field in ("name", "id") if field in fields and "level" not in chosen):
        indents, names = table.indents(position), table.column(position).parse(label)
        levels = [(indent - indents[0]) // LEAST_INDENT for indent in indents]
        ends = {indent + len(name) for indent, name in zip(indents, names, strict=False)}
        if any(levels) and min(levels) == 0 and len(ends) > 1:
            return Outline.of_levels(levels, is_certain=False)
    return None


def _dotted_outline(draft: Draft) -> Outline | None:
    column = draft.columns.get("id") or draft.columns.get("name")
    ids = column.parse(label) if column else []
    if any(each.endswith(".1") for each in ids) and all(re.fullmatch(r"[\d.]+", each) for each in ids):
        return Outline.of_codes(ids, is_certain=False)
    return None
