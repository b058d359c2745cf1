"""Tasks that list "modes", as a record for each mode."""

from collections.abc import Callable
from typing import Any

from instances.errors import InputError, quoted
from instances.formats.messages import Note, ignored
from instances.formats.options import ReadOptions, without
from instances.model.limits import check_job_count

Record = dict[str, Any]
Place = Callable[[int], str]

_KEYS = ("machine", "duration", "demand")
_REMARKS = ("id", "mode", "name", "note", "comment", "description")


def mode_records(
    tasks: list[Record], place: Place, options: ReadOptions, note: Note
) -> tuple[list[Record], Place]:
    """Each has its number under "modes". A machine, duration or demand beside the list holds in all modes."""
    records, places, remarks = [], [], dict[str, None]()
    for row, task in enumerate(tasks):
        if (modes := task.get("modes")) is None:
            records.append(task)
            places.append((row, 0))
            continue
        if not isinstance(modes, list) or not modes or not all(isinstance(each, dict) for each in modes):
            raise InputError(
                f'{place(row)}: "modes" must list objects such as {{"duration": 5}}, not {quoted(modes)}'
            )
        for number, mode in enumerate(modes, 1):
            where = f"{place(row)}, mode {number}"
            others = [key for key in mode if key not in _KEYS and not options.ignores(key)]
            for key in (key for key in others if key not in _REMARKS):
                raise InputError(
                    f"{where}: the key {quoted(key)} is none of {', '.join(_KEYS)}; {without(key)}"
                )
            remarks |= dict.fromkeys(others)
            own = {key: _joined(task.get(key), mode[key], key, where) for key in _KEYS if key in mode}
            records.append(task | own | {"modes": number})
            places.append((row, number))
        check_job_count(len(records))
    if remarks:
        note(ignored("mode key", list(remarks)))
    return records, lambda at: place(places[at][0]) + f", mode {places[at][1]}" * bool(places[at][1])


def _joined(of_task: Any, of_mode: Any, key: str, where: str) -> object:
    if of_task is None or of_mode is None:
        return of_task if of_mode is None else of_mode
    are_named = isinstance(of_task, dict) and isinstance(of_mode, dict)
    if key == "demand" and are_named and of_task.keys().isdisjoint(of_mode):
        return of_task | of_mode
    raise InputError(
        f'{where}: both the task and its mode have a "{key}"'
        + "; give each resource by name, in one of the two" * (key == "demand")
    )
