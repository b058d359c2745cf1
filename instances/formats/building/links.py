"""A project's precedences, from cells that list other tasks by id, by outline number or by name."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from instances.errors import InputError, quoted
from instances.formats.building.draft import Draft
from instances.formats.values.column import CellError, is_blank, is_many
from instances.formats.values.labels import label

Arcs = list[tuple[int, int]]


class Index:
    """Finds a task by its key, in any letter case where that leaves only one."""

    def __init__(self, keys: Sequence[str]) -> None:
        self._exact, self._folded = _unique(keys), _unique(list(map(_folded, keys)))

    def has_exactly(self, key: str) -> bool:
        return key in self._exact

    def __contains__(self, key: str) -> bool:
        return key in self._exact or _folded(key) in self._folded

    def __getitem__(self, key: str) -> int:
        return self._exact[key] if key in self._exact else self._folded[_folded(key)]


def named_arcs(draft: Draft, keys: list[Sequence[str]]) -> Arcs:
    """By the first of these ways to call the tasks under which every reference is found."""
    errors = []
    for index in map(Index, keys):
        try:
            return _arcs(draft, index)
        except InputError as error:
            errors.append(error)
    raise errors[0]


def _folded(key: str) -> str:
    """A column of ids with an empty cell comes out of a data frame as 1.0, 2.0."""
    return key.casefold().removesuffix(".0")


def _unique(keys: Sequence[str]) -> dict[str, int]:
    counts = Counter(keys)
    return {key: task for task, key in enumerate(keys) if key and counts[key] == 1}


def _arcs(draft: Draft, index: Index) -> Arcs:
    arcs = []
    for field in ("predecessors", "successors"):
        if field in draft.columns:
            for task, others in enumerate(draft.columns[field].parse(lambda cell: _tasks_in(cell, index))):
                arcs += [(other, task) if field == "predecessors" else (task, other) for other in others]
    return arcs


def _tasks_in(cell: object, index: Index) -> list[int]:
    """The tasks that a list names, or a text such as "A, B", "A; B" or "1 2"."""
    if is_many(cell) and not isinstance(cell, Mapping):
        names = [label(item) for item in cell]
    elif index.has_exactly(text := label(cell)):
        names = [text]
    elif is_blank(text) or text == "0":
        names = []
    else:
        names = _split_names(text, index)
    for name in names:
        if name not in index:
            lag = re.search(r"(?i)\d ?(FS|SS|FF|SF)", name)
            hint = "; only finish-to-start links with no lag are supported" if lag else ""
            raise CellError(f"refers to {quoted(name)}, and no one task has that name{hint}")
    return [index[name] for name in names]


def _split_names(text: str, index: Index) -> list[str]:
    """Cuts at the strongest separator first, so that a name may hold the weaker ones."""
    names = [text.strip("[]") if text.startswith("[") else text]
    for separator in (r"[;|\n]", ",", r"\s"):
        pieces = ([name] if name in index else re.split(separator, name) for name in names)
        names = [piece.strip() for group in pieces for piece in group if piece.strip()]
    return [name if name in index else re.sub(r"FS$|(?<=\d)fs$", "", name.strip("'\"")) for name in names]
