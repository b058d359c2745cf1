"""Teaches numba the structs of `structs.py`: their type, and the code that reads and writes their fields."""

import functools
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import (
    NativeValue,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    unbox,
)

from instances.compiled.vector import DATA_WORD, SHAPE_WORD, Vector
from instances.compiled.vector_types import WORD, VectorType

SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}


class StructType(types.Type):
    """The address of a block with one word for each field."""

    def __init__(self, name: str, fields: dict[str, Any]) -> None:
        self.fields = fields
        super().__init__(name)

    @property
    def key(self) -> Any:
        return self.name, tuple(self.fields.items())


@functools.cache
def numba_type(kind: Any) -> Any:
    """numba's type for a kind, as `structs.kind_of` gives it."""
    if isinstance(kind, Vector):
        return VectorType(kind.dtype.name, kind.ndim)
    if kind is None or kind in SCALARS:
        return SCALARS.get(kind, types.none)
    return StructType(kind.__name__, {name: numba_type(each) for name, each in kind._kinds.items()})


@register_model(StructType)
class StructModel(models.PrimitiveModel):
    def __init__(self, manager: Any, struct: StructType) -> None:
        super().__init__(manager, struct, WORD.as_pointer())


@unbox(StructType)
def unbox_struct(struct: StructType, instance: Any, c: Any) -> NativeValue:
    """A struct has no address until its `__init__` has ended, and to pass it sooner is an error."""
    number = c.pyapi.object_getattr_string(instance, "_address")
    address = c.pyapi.long_as_voidptr(number)
    c.pyapi.decref(number)
    return NativeValue(
        c.builder.bitcast(address, WORD.as_pointer()), is_error=cgutils.is_null(c.builder, address)
    )


@infer_getattr
class Fields(AttributeTemplate):
    key = StructType

    def generic_resolve(self, struct: StructType, name: str) -> Any:
        return struct.fields.get(name)


def word_at(builder: Any, block: Any, slot: int, stored: Any) -> Any:
    return builder.bitcast(builder.gep(block, [WORD(slot)], inbounds=True), stored.as_pointer())


def load_fixed(builder: Any, block: Any, slot: int, stored: Any, words_behind: int = 0) -> Any:
    """Load a word that never changes, and say so, which lets LLVM move the load out of loops."""
    value = builder.load(word_at(builder, block, slot, stored))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    if words_behind:
        value.set_metadata("dereferenceable", builder.module.add_metadata([WORD(8 * words_behind)]))
        value.set_metadata("align", builder.module.add_metadata([WORD(8)]))
    return value


def scalar_at(builder: Any, struct: StructType, block: Any, name: str) -> Any:
    stored = ir.DoubleType() if struct.fields[name] == types.float64 else WORD
    return word_at(builder, block, list(struct.fields).index(name), stored)


@lower_getattr_generic(StructType)
def get_field(context: Any, builder: Any, struct: StructType, block: Any, name: str) -> Any:
    kind, slot = struct.fields[name], list(struct.fields).index(name)
    if isinstance(kind, StructType):
        return load_fixed(builder, block, slot, WORD.as_pointer(), len(kind.fields))
    if isinstance(kind, VectorType):
        owner = load_fixed(builder, block, slot, WORD.as_pointer(), SHAPE_WORD + 1)
        data = load_fixed(builder, owner, DATA_WORD, context.get_data_type(kind.stored).as_pointer())
        shape = load_fixed(builder, owner, SHAPE_WORD, WORD.as_pointer(), kind.ndim)
        sizes = [load_fixed(builder, shape, axis, WORD) for axis in range(kind.ndim)]
        return cgutils.make_anonymous_struct(builder, [data, *sizes])
    value = builder.load(scalar_at(builder, struct, block, name))
    return cgutils.is_true(builder, value) if kind == types.boolean else value


@lower_setattr_generic(StructType)
def set_field(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    struct, given = signature.args
    kind = struct.fields[name]
    if kind not in SCALARS.values():
        raise TypeError(f"{struct.name}.{name} is bound once, in __init__")
    value = context.cast(builder, args[1], given, kind)
    word = builder.zext(value, WORD) if kind == types.boolean else value
    builder.store(word, scalar_at(builder, struct, args[0], name))
