"""The columns that call a table's rows, where their titles do not say so."""

import re
from collections.abc import Sequence

from instances.errors import InputError, quoted, text_of
from instances.formats.building.links import LinkTable, are_all_found
from instances.formats.notes import pasted
from instances.formats.options import ReadOptions, flag
from instances.formats.tables.contents import Kind, filled, kind_of
from instances.formats.tables.resources import resource_columns
from instances.formats.tables.table import Table
from instances.formats.tables.titles import key
from instances.formats.values.column import Column, is_blank, is_many
from instances.formats.values.labels import is_untitled, label

ID_ENDINGS = ("id", "no", "nr", "number", "code", "key", "ref")


def with_names(table: Table, options: ReadOptions) -> Table:
    """Text in a first column with no title names the jobs, as the index of a data frame does."""
    header = table.header
    if "name" in {*header.fields, *options.column} or 0 not in header.others():
        return table
    return table.with_field("name", 0) if holds_names(header.titles[0], table.sample(0)) else table


def holds_names(title: str, cells: Sequence[object]) -> bool:
    is_text = kind_of(cells) is Kind.TEXT and not any(map(is_many, cells))
    return is_untitled(title) and is_text and len(filled(cells)) == len(cells)


def with_ids(table: Table, options: ReadOptions, links: LinkTable | None) -> Table:
    """Links that cannot go by a project's ids or names go by another column that tells the tasks apart."""
    header, demands = table.header, resource_columns(table, options.capacity)
    own = [header.fields[field] for field in ("id", "wbs", "name") if field in header.fields]
    others = [at for at in header.others() if at == 0 or key(header.titles[at]).endswith(ID_ENDINGS)]
    keys = {at: each for at in own + others if at not in demands and (each := _keys(table.column(at)))}
    has_ids = bool(own) and own[0] in keys
    if "id" in options.column or not keys or (has_ids and keys.keys() <= {*own}):
        return table
    draft = table.draft(options, lambda _: None)
    found = next((at for at in keys if are_all_found(draft, keys[at], links)), None)
    return table if found is None or (has_ids and found in own) else table.with_field("id", found)


def _keys(column: Column) -> list[str]:
    """Its cells as text, if each row has one of its own. Else none."""
    keys = [
        text_of(cell).removesuffix(".0") for cell in column.cells if not (is_blank(cell) or is_many(cell))
    ]
    return keys if len(set(keys)) == len(column) else []


def refuse_joint_ids(names: Sequence[object], title: str) -> None:
    """Names such as j0101, j0102, j0201 or O1_1, O1_2, O2_1 give a job and a step in one."""
    numbers = [re.fullmatch(r"\D*(\d{1,9}?)(?:\D+(\d{1,9})|(0\d|\d))", label(name)) for name in names]
    steps: dict[str, list[int]] = {}
    for match in filter(None, numbers):
        steps.setdefault(match[1], []).append(int(match[2] or match[3]))
    is_count = all(sorted(each) == list(range(1, len(each) + 1)) for each in steps.values())
    if all(numbers) and is_count and 1 < len(steps) < len(names):
        subject = (
            f"column {title[1:]}, which has no title," if title[0] == "#" else f"the column {quoted(title)}"
        )
        raise InputError(
            f"{subject} holds names such as {quoted(names[0])}, which seem to give a job and its step in one:"
            " put those in two columns, job and step; or if each row is a job,"
            f" give {flag('column', pasted(f'name={title}'))}"
        )
