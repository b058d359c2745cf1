"""Teaches numba the arrays of `vector.py`: their type, and the code for each operation on them."""

import operator
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.imputils import RefType, iternext_impl
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, models, register_model

WORD = ir.IntType(64)


class VectorType(types.IterableType):
    """Entries are stored as `dtype`, and narrow integers are read as int64."""

    def __init__(self, dtype: str, ndim: int) -> None:
        self.dtype, self.ndim = np.dtype(dtype), ndim
        self.stored = numba.from_dtype(self.dtype)
        self.entry = types.float64 if self.dtype.kind == "f" else types.int64
        super().__init__(f"Vector({dtype}, {ndim})")

    @property
    def row(self) -> "VectorType":
        return VectorType(self.dtype.name, 1)

    @property
    def iterator_type(self) -> "Cursor":
        return Cursor(self)


class Cursor(types.SimpleIteratorType):
    def __init__(self, vector: VectorType) -> None:
        self.vector = vector
        super().__init__(f"Cursor({vector})", vector.entry)


@register_model(VectorType)
class VectorModel(models.StructModel):
    def __init__(self, manager: Any, vector: VectorType) -> None:
        members = [("data", types.CPointer(vector.stored)), ("length", types.int64), ("width", types.int64)]
        super().__init__(manager, vector, members[: 1 + vector.ndim])


@register_model(Cursor)
class CursorModel(models.StructModel):
    def __init__(self, manager: Any, cursor: Cursor) -> None:
        members = [("vector", cursor.vector), ("position", types.EphemeralPointer(types.int64))]
        super().__init__(manager, cursor, members)


def selected(vector: Any, index: Any) -> tuple[Any, Any] | None:
    """The types of an index and of what it selects, if the vector takes such an index."""
    if not isinstance(vector, VectorType):
        return None
    if isinstance(index, types.Integer):
        return types.int64, vector.entry if vector.ndim == 1 else vector.row
    if isinstance(index, types.BaseTuple) and len(index) == vector.ndim == 2:
        return types.UniTuple(types.int64, 2), vector.entry
    if isinstance(index, types.SliceType) and vector.ndim == 1 and not index.has_step:
        return types.slice2_type, vector
    return None


@infer_global(operator.getitem)
class GetItem(AbstractTemplate):
    def generic(self, args: Any, _: Any) -> Any:
        found = selected(*args)
        return found and found[1](args[0], found[0])


@infer_global(operator.setitem)
class SetItem(AbstractTemplate):
    def generic(self, args: Any, _: Any) -> Any:
        vector, index, value = args
        found = selected(vector, index)
        if found is None:
            return None
        if isinstance(value, types.Number | types.Boolean):
            return types.none(vector, found[0], vector.entry)
        # Python passes NumPy's arrays. Numba would take one for its first entry, if it were asked to convert.
        return types.none(vector, found[0], value) if as_vector(value) == found[1] else None


def as_vector(kind: Any) -> Any:
    is_plain = isinstance(kind, types.Array) and kind.layout == "C"
    return VectorType(kind.dtype.name, kind.ndim) if is_plain else kind


@infer_global(len)
class Length(AbstractTemplate):
    def generic(self, args: Any, _: Any) -> Any:
        return types.int64(*args) if isinstance(args[0], VectorType) else None


def require(context: Any, builder: Any, comparison: str, index: Any, limit: Any) -> None:
    if numba.config.BOUNDSCHECK:
        with cgutils.if_unlikely(builder, builder.not_(builder.icmp_unsigned(comparison, index, limit))):
            context.call_conv.return_user_exc(builder, IndexError, ("index out of bounds",))


def select(context: Any, builder: Any, signature: Any, vector: Any, index: Any) -> tuple[Any, Any]:
    """The address of what an index selects, and its length unless it is a single entry."""
    data, length, *width = (builder.extract_value(vector, k) for k in range(len(vector.type)))
    if isinstance(signature.args[1], types.SliceType):
        span = context.make_helper(builder, signature.args[1], index)
        is_open = builder.icmp_signed("==", span.stop, WORD(types.intp.maxval))
        stop = builder.select(is_open, length, span.stop)
        require(context, builder, "<=", stop, length)
        require(context, builder, "<=", span.start, stop)
        return builder.gep(data, [span.start], inbounds=True), builder.sub(stop, span.start)
    first, *second = [index] if index.type == WORD else cgutils.unpack_tuple(builder, index)
    require(context, builder, "<", first, length)
    offset = builder.mul(first, width[0]) if width else first
    if second:
        require(context, builder, "<", second[0], width[0])
        offset = builder.add(offset, second[0])
    return builder.gep(data, [offset], inbounds=True), width[0] if width and not second else None


@lower_builtin(operator.getitem, VectorType, types.Any)
def get_item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    vector = signature.args[0]
    address, length = select(context, builder, signature, *args)
    if length is None:
        return context.cast(builder, builder.load(address), vector.stored, vector.entry)
    return cgutils.make_anonymous_struct(builder, [address, length])


@lower_builtin(operator.setitem, VectorType, types.Any, types.Any)
def set_item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    vector, value = signature.args[0], args[2]
    address, length = select(context, builder, signature, *args[:2])
    if isinstance(signature.args[2], VectorType | types.Array):
        source = context.make_helper(builder, signature.args[2], value)
        count = source.length if isinstance(signature.args[2], VectorType) else source.nitems
        require(context, builder, "==", count, length)
        cgutils.raw_memmove(builder, address, source.data, length, vector.dtype.itemsize)
    elif length is None:
        builder.store(context.cast(builder, value, vector.entry, vector.stored), address)
    else:
        stored = context.cast(builder, value, vector.entry, vector.stored)
        with cgutils.for_range(builder, length) as loop:
            builder.store(stored, builder.gep(address, [loop.index]))
    return context.get_dummy_value()


@lower_builtin(len, VectorType)
def length_of(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.extract_value(args[0], 1)


@lower_builtin("getiter", VectorType)
def iterate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return cgutils.make_anonymous_struct(builder, [args[0], cgutils.alloca_once_value(builder, WORD(0))])


@lower_builtin("iternext", Cursor)
@iternext_impl(RefType.UNTRACKED)
def advance(context: Any, builder: Any, signature: Any, args: Any, result: Any) -> None:
    vector, cursor = signature.args[0].vector, context.make_helper(builder, signature.args[0], args[0])
    position = builder.load(cursor.position)
    remains = builder.icmp_signed("<", position, builder.extract_value(cursor.vector, 1))
    result.set_valid(remains)
    with builder.if_then(remains):
        read = vector.entry(vector, types.int64)
        result.yield_(get_item(context, builder, read, [cursor.vector, position]))
        builder.store(builder.add(position, WORD(1), flags=["nsw"]), cursor.position)
