"""What a `Model` gives back for each of its parts, and how it finds a part by its handle or its name."""

from collections.abc import Iterator
from itertools import count
from typing import Generic, TypeVar

import attrs

from instances.errors import InputError, quoted
from instances.formats.values.column import CellError, is_blank
from instances.formats.values.labels import label

Name = str | int


@attrs.frozen(eq=False, repr=False)
class Handle:
    name: Name

    def __repr__(self) -> str:
        return f"{type(self).__name__.lower()} {quoted(self.name)}"


class Machine(Handle):
    """It runs one task at a time."""


class Resource(Handle):
    """Tasks share its capacity."""


class Job(Handle):
    """A route of tasks, with one end and one weight."""


@attrs.frozen(eq=False, repr=False)
class Task(Handle):
    """It is an index into a schedule: `result.schedule[task]` is its entry."""

    _position: int

    def __index__(self) -> int:
        return self._position


Kind = TypeVar("Kind", bound=Handle)


class Register(Generic[Kind]):
    """Handles whose names must differ."""

    def __init__(self, noun: str, *kinds: type[Kind]) -> None:
        self._noun, self._kinds = noun, kinds
        self._by_name: dict[str, Kind] = {}

    def __iter__(self) -> Iterator[Kind]:
        return iter(self._by_name.values())

    def unused(self, name: object, usual: int, prefix: str = "") -> Name:
        """The name, if nothing has it after this prefix. For None, the first free number from `usual` on."""
        if name is None:
            return next(number for number in count(usual) if f"{prefix}{number}" not in self._by_name)
        if prefix + (text := name_text(name)) in self._by_name:
            raise InputError(f"the model already has a {self._noun} {quoted(prefix + text)}")
        return name if type(name) is int else text

    def add(self, handle: Kind) -> None:
        self._by_name[str(handle.name)] = handle

    def find(self, given: object) -> Kind:
        if not isinstance(given, Handle):
            if (found := self._by_name.get(name_text(given))) is None:
                raise InputError(f"the model has no {self._noun} {quoted(given)}")
            return found
        if not isinstance(given, self._kinds):
            raise InputError(f"expected a {self._noun}, not the {given}")
        if self._by_name.get(str(given.name)) is not given:
            raise InputError(f"the {given} belongs to another model")
        return given


def name_text(name: object) -> str:
    """Text that a file would take for an empty cell, such as "n/a", is no name."""
    try:
        if not is_blank(text := label(name)):
            return text
    except CellError:
        pass
    raise InputError(f"{quoted(name)} is not a name")
