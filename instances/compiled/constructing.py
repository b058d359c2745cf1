"""Lets jitted code build a struct for itself, where there is no Python to own the memory.

After `constructible(Stack)`, a jitted function may call `Stack(8)`. That compiles the class's own `__init__`,
and gives a numba `structref` with the same fields and methods, whose arrays count their references. Every
function that takes the struct is compiled once more for it, and runs somewhat slower.
"""

import inspect
from collections.abc import Callable
from typing import Any

from numba.core import types
from numba.experimental import structref
from numba.extending import overload, overload_method, register_jitable

from instances.compiled.struct_types import StructType
from instances.compiled.structs import Struct
from instances.compiled.vector import ints
from instances.compiled.vector_types import VectorType

register_jitable(ints)


@structref.register
class Counted(types.StructRef):
    """The numba type."""

    def __init__(self, struct: StructType) -> None:
        super().__init__([(name, counted(kind)) for name, kind in struct.fields.items()])
        self.name = f"Counted{struct.name}"

    @property
    def key(self) -> Any:
        return self.name, self._fields


def counted(kind: Any) -> Any:
    if isinstance(kind, VectorType):
        return types.Array(kind.stored, kind.ndim, "A")
    return Counted(kind) if isinstance(kind, StructType) else kind


def constructible(*classes: type[Struct]) -> None:
    """Their methods must keep to what numba can compile, as far as jitted code calls them."""
    for struct in classes:
        kind = Counted(struct._numba_type_)
        for name, method in inspect.getmembers(struct, inspect.isfunction):
            if name == "__init__":
                add_constructor(struct, kind, register_jitable(inspect.unwrap(method)))
            else:
                add_method(name, method, kind)


def add_constructor(struct: type[Struct], kind: Counted, initialise: Callable[..., None]) -> None:
    def construct(*arguments: Any) -> Any:
        instance = structref.new(kind)
        initialise(instance, *arguments)
        return instance

    overload(struct, strict=False)(lambda *_: construct)


def add_method(name: str, method: Callable[..., Any], kind: Counted) -> None:
    register = (
        overload(len, strict=False) if name == "__len__" else overload_method(Counted, name, strict=False)
    )
    register(lambda self: method if self == kind else None)
