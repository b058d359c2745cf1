"""Named, mutable state that Python and jitted code share, and that a call passes as one address.

    class Stack(Struct):
        items: Ints
        size: int

        def __init__(self, capacity: int) -> None:
            self.items = ints(capacity)

Numbers and flags start at zero, and either side may set them. Arrays and inner structs are bound once,
in `__init__`. Python owns all the memory, so jitted code neither allocates nor counts references.
"""

import array
import functools
import operator
import typing
from collections.abc import Callable
from typing import Any, ClassVar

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

from instances.compiled.vector import WORD, Vector

SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}
# In NumPy's C interface, an array object has its data's address straight after the header that all
# Python objects share, and its shape's address two words later.
DATA_WORD = object.__basicsize__ // 8
SHAPE_WORD = DATA_WORD + 2


class StructType(types.Type):
    """The numba type: the address of a block with one word for each field."""

    def __init__(self, name: str, fields: dict[str, Any]) -> None:
        self.fields = fields
        super().__init__(name)

    @property
    def key(self) -> Any:
        return self.name, tuple(self.fields.items())


class Struct:
    """Subclass this, and annotate each field as int, float, bool, a vector type or another struct."""

    _numba_type_: ClassVar[StructType]
    _block: "array.array[int]"
    _address: int

    def __init_subclass__(cls) -> None:
        fields = {name: field_type(hint) for name, hint in cls.__annotations__.items()}
        arrays = {name: kind for name, kind in fields.items() if isinstance(kind, Vector)}
        inner = {name: kind for name, kind in fields.items() if isinstance(kind, StructType)}
        cls._numba_type_ = StructType(cls.__name__, arrays | inner | fields)
        for slot, (name, kind) in enumerate(cls._numba_type_.fields.items()):
            if kind in SCALARS.values():
                setattr(cls, name, scalar_property(slot, kind))
        cls.__init__ = binding(cls.__init__, len(fields), arrays, list(inner))  # type: ignore[method-assign]


def field_type(hint: Any) -> Any:
    if typing.get_origin(hint) is typing.Annotated:
        return typing.get_args(hint)[1]
    return SCALARS.get(hint) or hint._numba_type_


def scalar_property(slot: int, kind: Any) -> property:
    def words(struct: Struct) -> Any:
        return memoryview(struct._block).cast("B").cast("d")

    if kind == types.float64:
        return property(
            lambda self: words(self)[slot], lambda self, x: operator.setitem(words(self), slot, x)
        )
    whole = bool if kind == types.boolean else operator.index
    return property(
        lambda self: self._block[slot], lambda self, x: operator.setitem(self._block, slot, whole(x))
    )


def binding(initialise: Callable[..., None], size: int, arrays: dict[str, Vector], inner: list[str]) -> Any:
    """Wrap `__init__` to point the block at the arrays and structs that it made, and keep them alive."""
    layout = [(slot, name, vector.dtype, vector.ndim) for slot, (name, vector) in enumerate(arrays.items())]
    inner_slots = list(enumerate(inner, len(layout)))
    empty = array.array("q", [0] * size)

    @functools.wraps(initialise)
    def bind(self: Any, *args: Any, **kwargs: Any) -> None:
        block = self._block = empty[:]
        initialise(self, *args, **kwargs)
        fields = self.__dict__
        for slot, name, dtype, ndim in layout:
            field = fields[name]
            if not (
                (field.dtype is dtype or field.dtype == dtype)
                and field.ndim == ndim
                and field.flags.c_contiguous
            ):
                raise TypeError(f"{name} must be a contiguous {ndim}-dimensional array of {dtype}")
            block[slot] = id(field)
        for slot, name in inner_slots:
            block[slot] = fields[name]._address
        self._address, self._bound = block.buffer_info()[0], fields.copy()

    return bind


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
    if isinstance(kind, Vector):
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
