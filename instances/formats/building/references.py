"""The tasks that a cell refers to, as in "A, B" or "3SS+2d; 4"."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from instances.errors import quoted
from instances.formats.building.draft import Draft
from instances.formats.options import flag
from instances.formats.values.column import CellError, is_blank, is_many
from instances.formats.values.labels import label
from instances.formats.values.units import unit_seconds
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


class Reference(NamedTuple):
    task: int
    type: int = FS
    lag: str | None = None


class References:
    def __init__(self, index: Index, draft: Draft) -> None:
        self._index, self._draft = index, draft

    def in_cell(self, cell: object) -> list[Reference]:
        """The references in a list, or in a text such as "A, B", "A; B" or "1 2"."""
        if is_many(cell) and not isinstance(cell, Mapping):
            items = [label(item) for item in cell]
        elif self._index.has_exactly(text := label(cell)):
            items = [text]
        elif is_blank(text) or text == "0":
            items = []
        else:
            items = self._split(text)
        return list(map(self._reference, items))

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
