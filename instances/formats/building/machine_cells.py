"""The machines that the rows of a shop name, one or several each."""

import re
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np

from instances.errors import quoted
from instances.formats.building.draft import Draft
from instances.formats.options import flag
from instances.formats.values.column import CellError, Column, is_blank, is_many
from instances.formats.values.labels import as_number, label, required_labels
from instances.formats.values.quantities import plain_integers
from instances.model.arrays import Integers
from instances.model.limits import check_mode_count
from instances.model.resources import Label

Labels = tuple[Label, ...]

_SEPARATOR = r"[,;/|+]| or "


class ModeCells(NamedTuple):
    """An entry for each machine that a row names."""

    row: Integers
    machine: Column
    duration: Column


def read_modes(draft: Draft, labels: Labels | None) -> ModeCells:
    """A cell of machines may list several, and a cell of durations may map machines to them."""
    machines, durations = draft.columns["machine"], draft.columns["duration"]
    lists = listed_machines(machines, labels)
    if not lists and not _has_collections(machines) and not _has_collections(durations):
        return ModeCells(np.arange(len(draft)), machines, durations)
    _refuse_doubtful_commas(draft, lists)
    rows, pairs = list[int](), list[tuple[Any, Any]]()
    for row, (machine, duration) in enumerate(zip(machines.cells, durations.cells, strict=True)):
        try:
            pairs += _pairs(lists.get(machine, machine) if isinstance(machine, str) else machine, duration)
        except CellError as cause:
            raise (durations if is_many(duration) else machines).error(row, str(cause)) from None
        check_mode_count(len(pairs))
        rows += [row] * (len(pairs) - len(rows))

    def machine_place(at: int) -> str:
        return (durations if isinstance(durations.cells[rows[at]], Mapping) else machines).place(rows[at])

    def duration_place(at: int) -> str:
        return durations.place(rows[at]) + f" on {quoted(pairs[at][0])}" * is_many(durations.cells[rows[at]])

    names, times = zip(*pairs, strict=True)
    return ModeCells(
        np.array(rows), Column(names, machine_place), Column(times, duration_place, durations.unit)
    )


def number_machines(column: Column, labels: Labels | None = None) -> tuple[Integers, Labels]:
    """Each row's machine from 0, and the machines' labels: numbers in order, or names as they come."""
    if labels is None and (numbers := plain_integers(column)) is not None:
        _, first, machine = np.unique(numbers, return_index=True, return_inverse=True)
        return machine, tuple(_as_written(column.cells[row], int(numbers[row])) for row in first.tolist())
    names = required_labels(column)
    if labels is None:
        labels = tuple(map(as_number, dict.fromkeys(names)))
        labels = tuple(sorted(labels)) if all(isinstance(name, int) for name in labels) else labels
    index = {str(name): machine for machine, name in enumerate(labels)}
    machine = np.array([index.get(name, -1) for name in names], dtype=np.int64)
    column.refuse(machine < 0, "is not among the machines")
    return machine, labels


def _as_written(cell: object, number: int) -> int | str:
    """Machine 01 keeps its zero."""
    return cell if isinstance(cell, str) and cell.startswith("0") and cell != "0" else number


def as_list(cell: Any, is_plural: bool) -> Any:
    """A list of machines in the form that leaves no doubt: "M1|M2" for "M1 M2". If `is_plural`, the title
    says that cells are lists, so commas part any names."""
    if not isinstance(cell, str):
        return cell
    if re.fullmatch(r"([^\d\s,;|]++)\d++( ++\1\d++)++", cell):
        return "|".join(cell.split())
    return re.sub(r"(?<=\D),|,(?=\D)", "|", cell) if is_plural else cell


def listed_machines(column: Column, labels: Labels | None = None) -> dict[str, list[str]]:
    """The texts that list machines, each with its list. Tells "M1, M2" and "Saw or Mill" from a single
    machine called "Cut/Weld". Where one cell surely is a list, commas and semicolons part the others too."""
    cells = () if isinstance(column.cells, np.ndarray) else column.cells
    texts = dict.fromkeys(cell for cell in cells if isinstance(cell, str))
    known = set(map(str, labels or ()))
    parts = {text: _parts(text) for text in texts if re.search(_SEPARATOR, text) and text not in known}
    known |= texts.keys()
    lists = {text: names for text, names in parts.items() if _is_list(text, names, known)}
    if lists:
        known = known.union(*lists.values())
        lists = {text: names for text, names in parts.items() if _is_list(text, names, known, "[,;|]| or ")}
    if any(text.startswith("[") for text in lists):  # Printed lists, of which some have one machine.
        lists |= {text: _parts(text) for text in texts if re.fullmatch(r"\[.+\]", text)}
    for text in (text for text in lists if "+" in text):
        raise column.error(list(cells).index(text), "needs several machines at once, which is not supported")
    return lists


def _parts(text: str) -> list[str]:
    """A slash parts names only where nothing else does. The brackets and quotes of a printed list go."""
    text = text[1:-1] if text[0] + text[-1] in ("[]", "{}", "()") else text
    separator = r"[,;|]| or " if re.search(r"[,;|]| or ", text) else "[/+]"
    return [part.strip().strip("'\"") for part in re.split(separator, text)]


def _is_list(text: str, names: list[str], known: Collection[str], sure_sign: str = r"[;|]| or ") -> bool:
    are_machines = (name in known or re.fullmatch(r"[^\W\d]*[ _-]?\d+", name) for name in names)
    return bool(re.search(sure_sign, text)) or all(are_machines)


def _has_collections(column: Column) -> bool:
    kinds = set() if isinstance(column.cells, np.ndarray) else set(map(type, column.cells))
    return any(issubclass(kind, Collection) and not issubclass(kind, str | bytes) for kind in kinds)


def _pairs(machine: Any, duration: Any) -> list[tuple[Any, Any]]:
    """Each machine with its duration."""
    if isinstance(duration, Mapping):
        if not is_blank(machine):
            raise CellError("names the machines, so no other machine may stand beside it")
        pairs = [pair for pair in duration.items() if not is_blank(pair[1])]
    elif isinstance(machine, Mapping):
        raise CellError("must be a machine, or a list of machines")
    elif not is_many(machine):
        pairs = [(machine, duration)]
    else:
        names = sorted(machine, key=label) if isinstance(machine, set | frozenset) else list(machine)
        times = list(duration) if is_many(duration) else [duration] * len(names)
        if len(times) != len(names):
            raise CellError(f"must give a duration for each of the {len(names)} machines")
        pairs = list(zip(names, times, strict=True))
    if not pairs:
        raise CellError("gives no machine that can run the operation")
    return pairs


def _refuse_doubtful_commas(draft: Draft, lists: dict[str, list[str]]) -> None:
    """Beside the machines "1,2", the duration "3,5" may be one or two."""
    durations = draft.columns["duration"]
    for row, (machine, duration) in enumerate(
        zip(draft.columns["machine"].cells, durations.cells, strict=True)
    ):
        is_list = isinstance(machine, str) and machine in lists and draft.options.decimal_mark is None
        if is_list and isinstance(duration, str) and 0 < duration.count(",") == machine.count(","):
            raise durations.error(
                row,
                "could be one duration, or one for each machine; give each machine a row of its own with"
                f" the same step, or give {flag('decimal_mark', ',')}",
            )
