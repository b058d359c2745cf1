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

_LINK = re.compile(
    r"(?P<task>.{1,200}?)(?P<type>[FS][FS]|(?<=[\d ])[fs][fs])"
    r"(?: ?(?P<sign>[-+−]) ?(?P<amount>\d*[.,]?\d+|\d+(?::\d\d){1,2}) ?(?P<unit>%|[^\W\d]*)[.?]?)?"
)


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
        """From a list, or from a text such as "A, B", "A; B" or "1 2"."""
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
        link = _LINK.fullmatch(item)
        if link is None or link["task"].strip() not in self._index:
            return None
        is_time = link["unit"] in (None, "", "%") or unit_seconds(link["unit"]) or link["amount"] == "0"
        return link if is_time else None

    def _reference(self, item: str) -> Reference:
        if item in self._index or not (link := _LINK.fullmatch(item)):
            return Reference(self._index.task(item))
        task, link_type = self._index.task(link["task"].strip()), LINK_TYPES.index(link["type"].upper())
        if not (link["amount"] or "").strip("0.,:"):
            return Reference(task, link_type)
        if link["unit"] == "%":
            raise CellError("has a lag in percent, which is not supported; write it as a time")
        return Reference(
            task, link_type, f"{'-' * (link['sign'] != '+')}{link['amount']} {link['unit']}".strip()
        )


def unique(keys: Sequence[str]) -> dict[str, int]:
    """The position of each key that comes once."""
    counts = Counter(keys)
    return {key: task for task, key in enumerate(keys) if key and counts[key] == 1}


def _folded(key: str) -> str:
    """A column of ids with an empty cell comes out of a data frame as 1.0, 2.0."""
    return key.casefold().removesuffix(".0")
