"""What a project's tasks are called, and its precedences, from cells that list other tasks."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from instances.errors import InputError, quoted
from instances.formats.building.draft import Draft
from instances.formats.options import flag
from instances.formats.unsupported import MULTI_MODE
from instances.formats.values.column import CellError, is_blank, is_many
from instances.formats.values.labels import label, positions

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
    if len(keys) > 1 and len(_unique(keys.get("wbs", ()))) < len(draft):
        keys.pop("wbs", None)
    first = next(iter(keys), "name")
    numbers = positions(len(draft))
    ids = keys[first] = [key or number for key, number in zip(keys.get(first, numbers), numbers, strict=True)]
    if len(set(ids)) < len(ids):
        twice = next(key for key, count in Counter(ids).items() if count > 1)
        raise draft.columns[first].error(
            ids.index(twice, ids.index(twice) + 1), f"names two tasks; {MULTI_MODE}"
        )
    if first == "name" or "name" not in keys:
        return Identities(ids, [], keys)
    lone, pairs = _unique(keys["name"]), zip(keys["name"], ids, strict=True)
    names = [name if name in lone else f"{name} ({key})" if name else key for name, key in pairs]
    return Identities(names if len(set(names)) == len(names) else ids, ids, keys)


def named_arcs(draft: Draft, keys: dict[str, list[str]]) -> Arcs:
    """By the first of these ways to call the tasks under which every reference is found. A tool that exports
    no ids means the rows' numbers, but that is never assumed."""
    found = {field: _arcs_or_error(draft, labels) for field, labels in keys.items()}
    field = next((field for field in found if not isinstance(found[field], InputError)), next(iter(found)))
    arcs, may_mean_rows = (
        found[field],
        "id" not in keys and (field == "wbs" or isinstance(found[field], InputError)),
    )
    by_rows = _arcs_or_error(draft, positions(len(draft))) if may_mean_rows else arcs
    if by_rows != arcs and not isinstance(by_rows, InputError) and draft.options.column.get("wbs") is None:
        doubt = arcs if isinstance(arcs, InputError) else "the links could be outline numbers"
        choice = f", or else give {flag('column', 'wbs=TITLE')}" * (field == "wbs")
        raise InputError(f"{doubt}; if they count rows from 1, add a column ID of those numbers{choice}")
    if isinstance(arcs, InputError):
        raise arcs
    return arcs


def _arcs_or_error(draft: Draft, keys: Sequence[str]) -> Arcs | InputError:
    try:
        return _arcs(draft, Index(keys))
    except InputError as error:
        return error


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
    text = re.sub(r"(?i)(?<=\dFS) ?[-+] ?0 ?[a-z]*\b(?![.,]\d)", "", text)  # A lag of nothing.
    names = [text.strip("[]") if text.startswith("[") else text]
    for separator in (r"[;|\n]", ",", r"\s"):
        pieces = ([name] if name in index else re.split(separator, name) for name in names)
        names = [piece.strip() for group in pieces for piece in group if piece.strip()]
    return [name if name in index else re.sub(r"FS$|(?<=\d)fs$", "", name.strip("'\"")) for name in names]
