"""What tasks are called, and their links, from cells such as "A, B" or "3SS+2d; 4"."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from instances.errors import InputError, quoted
from instances.formats.building.draft import LINK_FIELDS, Draft
from instances.formats.options import flag
from instances.formats.values.column import CellError, Column, is_blank, is_many
from instances.formats.values.dates import unit_seconds
from instances.formats.values.labels import label, positions
from instances.model.links import FS, LINK_TYPES

TYPE_NAMES = {
    name: link_type
    for names in (LINK_TYPES, ("EA", "AA", "EE", "AE"), ("FD", "DD", "FF", "DF"), ("FC", "CC", "FF", "CF"))
    for link_type, name in enumerate(names)
}
"""The types of links in English, German, French and Spanish."""
_TYPE = rf"(?P<type>[FS][FS]|(?<=[\d ])(?i:{'|'.join(TYPE_NAMES)}))"
_LAG = r"(?P<amount>\d*[.,]?\d+|\d+(?::\d\d){1,2}) ?(?P<unit>%|[^\W\d]*)[.?]*"
_LINKS = (
    re.compile(rf"(?P<task>.{{1,200}}?): ?{_TYPE}(?: ?(?P<sign>[-+−]?) ?{_LAG})?"),
    re.compile(rf"(?P<task>\d+)-{_TYPE}(?:[=>]P(?P<sign>-?)(?P<amount>\d+)D(?P<unit>))?", re.IGNORECASE),
    re.compile(rf"(?P<task>.{{1,200}}?){_TYPE}(?: ?(?P<sign>[-+−]) ?{_LAG})?"),
)
"""Primavera writes "A10: SS 2", GanttProject "3-SS=P2D" in the days of its durations, and others "3SS+2d"."""


class Index:
    """Finds a task by its key, in any letter case where that leaves only one."""

    def __init__(self, keys: Sequence[str]) -> None:
        self._exact, self._folded = unique(keys), unique(list(map(_folded, keys)))

    def has_exactly(self, key: str) -> bool:
        return key in self._exact

    def __contains__(self, key: str) -> bool:
        return key in self._exact or _folded(key) in self._folded

    def task(self, key: str) -> int:
        if key not in self:
            raise CellError(
                f"refers to {quoted(key)}, and no one task has that name" if key else "is missing"
            )
        return self._exact[key] if key in self._exact else self._folded[_folded(key)]

    def named_by(self, cell: object) -> int:
        return self.task(label(cell))


class Reference(NamedTuple):
    task: int
    type: int = FS
    lag: str | None = None


class References:
    def __init__(self, index: Index, draft: Draft) -> None:
        self._index, self._draft = index, draft

    def in_cell(self, cell: object) -> list[Reference]:
        """The references in a list, or in a text such as "A, B", "A; B" or "1 2"."""
        if isinstance(cell, Mapping):
            return [Reference(self._index.named_by(cell))]
        if is_many(cell):
            return list(map(self._item, cell))
        if self._index.has_exactly(text := label(cell)):
            items = [text]
        elif is_blank(text) or text == "0":
            items = []
        else:
            items = self._split(text)
        return list(map(self._reference, items))

    def _item(self, item: object) -> Reference:
        return Reference(self._index.named_by(item)) if is_many(item) else self._reference(label(item))

    def _split(self, text: str) -> list[str]:
        """Cuts at the strongest separator first, so that a name may hold the weaker ones."""
        items = [text.strip("[]") if text.startswith("[") else text]
        for separator in (r"[;|\n]", ",", r"\s"):
            pieces = (
                [item] if self._is_one(item, ";" in text) else re.split(separator, item) for item in items
            )
            items = [piece.strip() for group in pieces for piece in group if piece.strip()]
        items = [item for item in items if item in self._index or item.lower() not in ("after", "and")]
        return [item if item in self._index else item.strip("'\"") for item in items]

    def _is_one(self, item: str, has_semicolons: bool) -> bool:
        """ "3SS+1,5" may be a lag of 1.5, or a lag of 1 and the task 5."""
        if item in self._index:
            return True
        link = self._link(item.strip("'\""))
        if link is None or has_semicolons or "," not in item or item.rpartition(",")[2] not in self._index:
            return link is not None
        mark = self._draft.options.decimal_mark
        if mark is None and not self._draft.point_is_usual:
            raise CellError(
                "can be read two ways, with a decimal comma or as two links;"
                f" say which mark is decimal with {flag('decimal_mark', '. or ,')}"
            )
        return mark == ","

    def _link(self, item: str) -> re.Match[str] | None:
        link = _as_link(item)
        if link is None or link["task"].strip() not in self._index:
            return None
        unit = link["unit"] or ""
        return None if unit in self._index and not unit_seconds(unit) else link

    def _reference(self, item: str) -> Reference:
        if item in self._index or not (link := _as_link(item)):
            return Reference(self._index.task(item))
        task, link_type = self._index.task(link["task"].strip()), TYPE_NAMES[link["type"].upper()]
        if not (link["amount"] or "").strip("0.,:"):
            return Reference(task, link_type)
        if link["unit"] == "%":
            raise CellError("has a lag in percent, which is not supported; write it as a time")
        if link["unit"] and not unit_seconds(link["unit"]):
            raise CellError(
                f"has a lag in {quoted(link['unit'])}, which is no unit of time; write it in days"
            )
        sign = "-" * (link["sign"] not in ("", "+"))
        return Reference(task, link_type, f"{sign}{link['amount']} {link['unit']}".strip())


def linked_task(item: str) -> str:
    """The task in a reference, without the type and the lag of the link."""
    link = _as_link(item)
    return link["task"].strip() if link else item


def _as_link(item: str) -> re.Match[str] | None:
    return next(filter(None, (pattern.fullmatch(item) for pattern in _LINKS)), None)


def unique(keys: Sequence[str]) -> dict[str, int]:
    """The position of each key that comes once."""
    counts = Counter(keys)
    return {key: task for task, key in enumerate(keys) if key and counts[key] == 1}


def _folded(key: str) -> str:
    """A column of ids with an empty cell comes out of a data frame as 1.0, 2.0."""
    return key.casefold().removesuffix(".0")


Arcs = list[tuple[int, int]]


class Lag(NamedTuple):
    """A link that is more than a precedence. Its times are cells as the user gave them, or None."""

    first: int
    second: int
    type: int
    least: object
    most: object
    place: str


class TaskLinks(NamedTuple):
    """Between tasks that count from 0."""

    arcs: Any
    """Pairs (before, after), in a list or an array."""
    lags: list[Lag]

    def pairs(self) -> Arcs:
        return [*self.arcs, *(lag[:2] for lag in self.lags)]


class LinkTable(NamedTuple):
    """A row for each link."""

    first: Column
    second: Column
    type: Column
    least: Column
    most: Column
    has_details: bool = False
    """Whether it spells out the links that the tasks' own columns list, and does not just add to them."""

    def lags(self, task_in: Callable[[Any], int]) -> list[Lag]:
        """`task_in` finds the task that a cell names."""
        ends = self.first.parse(task_in), self.second.parse(task_in)
        places = (self.first.place(row).rpartition(", ")[0] for row in range(len(self.first)))
        times = _with_unit(self.least), _with_unit(self.most)
        return list(map(Lag, *ends, self.type.parse(_link_type), *times, places))


def _with_unit(lags: Column) -> Sequence[Any]:
    """Under a title such as "Lag (d)", each plain number gets that unit."""
    if lags.unit is None:
        return list(lags.cells)
    return [f"{cell} {lags.unit}" if re.fullmatch(r"-?[\d.,]+", str(cell)) else cell for cell in lags.cells]


class Identities(NamedTuple):
    names: list[str]
    ids: list[str]
    """Empty unless they stand beside names."""
    keys: dict[str, list[str]]
    """By field: each column by which links may call the tasks."""


def identities(draft: Draft) -> Identities:
    """The first of id, outline number and name must tell the tasks apart. A name that comes twice gets that
    in brackets. Outline numbers that repeat belong to headings, and play no part."""
    keys: dict[str, list[str]] = {
        field: draft.columns[field].parse(label) for field in ("id", "wbs", "name") if field in draft.columns
    }
    if len(keys) > 1 and len(unique(keys.get("wbs", ()))) < len(draft):
        keys.pop("wbs", None)
    first = next(iter(keys), "name")
    numbers = positions(len(draft))
    ids = keys[first] = [key or number for key, number in zip(keys.get(first, numbers), numbers, strict=True)]
    if len(set(ids)) < len(ids):
        twice = next(key for key, count in Counter(ids).items() if count > 1)
        cause = (
            f"names two tasks; give each a name of its own, or choose ids with {flag('column', 'id=TITLE')}"
        )
        raise draft.columns[first].error(ids.index(twice, ids.index(twice) + 1), cause)
    if first == "name" or "name" not in keys:
        return Identities(ids, [], keys)
    lone, pairs = unique(keys["name"]), zip(keys["name"], ids, strict=True)
    names = [name if name in lone else f"{name} ({key})" if name else key for name, key in pairs]
    return Identities(names if len(set(names)) == len(names) else ids, ids, keys)


def named_links(draft: Draft, keys: dict[str, list[str]], table: LinkTable | None) -> TaskLinks:
    """The links under the first of these ways to call the tasks that finds every reference. A tool that
    exports no ids means the rows' numbers, but that is never assumed."""
    found = {field: _links_or_error(draft, labels, table) for field, labels in keys.items()}
    field = next((field for field in found if not isinstance(found[field], InputError)), next(iter(found)))
    links = found[field]
    may_mean_rows = "id" not in keys and (field == "wbs" or isinstance(links, InputError))
    by_rows = _links_or_error(draft, positions(len(draft)), table) if may_mean_rows else links
    if by_rows != links and not isinstance(by_rows, InputError) and draft.options.column.get("wbs") is None:
        doubt = links if isinstance(links, InputError) else "the links could be outline numbers"
        choice = f", or else give {flag('column', 'wbs=TITLE')}" * (field == "wbs")
        raise InputError(f"{doubt}; if they count rows from 1, add a column ID of those numbers{choice}")
    if isinstance(links, InputError):
        raise links
    return links


def _links_or_error(draft: Draft, keys: Sequence[str], table: LinkTable | None) -> TaskLinks | InputError:
    try:
        return indexed_links(draft, Index(keys), table)
    except InputError as error:
        return error


def are_all_found(draft: Draft, keys: Sequence[str], table: LinkTable | None) -> bool:
    """Whether the links could call the tasks by these keys."""
    return not isinstance(_links_or_error(draft, keys, table), InputError)


def indexed_links(draft: Draft, index: Index, table: LinkTable | None) -> TaskLinks:
    """Row k of the draft is task k of the index.

    A bare name says no more than that there is a link, if details elsewhere give its type and lag.
    """
    links = TaskLinks([], table.lags(index.named_by) if table else [])
    detailed = set(links.pairs() if table and table.has_details else ())
    for field in filter(draft.columns.__contains__, reversed(LINK_FIELDS)):
        column, has_details = draft.columns[field], field.endswith("details")
        for task, references in enumerate(column.parse(References(index, draft).in_cell)):
            for other, link_type, lag in references:
                pair = (other, task) if field.startswith("predecessor") else (task, other)
                if link_type != FS or lag is not None:
                    links.lags.append(Lag(*pair, link_type, lag, None, column.place(task)))
                elif has_details or pair not in detailed:
                    links.arcs.append(pair)
                if has_details:
                    detailed.add(pair)
    return links


def _link_type(cell: object) -> int:
    """The type that a cell names, as in "SS", "PR_SS" or "Start to start"."""
    name = label(cell).strip().upper().removeprefix("PR_") or "FS"
    name = re.sub(r"(F)INISH|(S)TART|[ -]TO[ -]|[ -]", r"\1\2", name)
    if name not in TYPE_NAMES:
        raise CellError(f"is no type of link; choose from {' '.join(LINK_TYPES)}")
    return TYPE_NAMES[name]
