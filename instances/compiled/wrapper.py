"""The code by which Python calls a compiled function, as `machine_code.py` describes it.

numba's own wrapper needs numba at run time. This one needs only Python's stable interface.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils

from instances.compiled.linking import WRAPPER
from instances.compiled.machine_code import CONSTANTS, Signature
from instances.compiled.struct_types import word_at
from instances.compiled.vector import DATA_WORD, SHAPE_WORD, Vector
from instances.compiled.vector_types import WORD

OBJECT, INT, DOUBLE, VOID = cgutils.voidptr_t, ir.IntType(32), ir.DoubleType(), ir.VoidType()
TYPE_WORD, NDIM_WORD, DTYPE_WORD, FLAGS_WORD = (DATA_WORD + words for words in (-1, 1, 5, 6))
"""In an object's header, and in NumPy's array object."""
EQUALS, CONTIGUOUS = INT(2), INT(1)
"""Py_EQ and NPY_ARRAY_C_CONTIGUOUS."""


class Wrapper:
    """Builds it in a module of its own. `function` is numba's description of the compiled function."""

    def __init__(self, context: Any, function: Any, signature: Signature) -> None:
        self.module = context.create_module(WRAPPER)
        wrapper = ir.Function(self.module, ir.FunctionType(OBJECT, [OBJECT, OBJECT, WORD]), WRAPPER)
        self._constants, objects, count = wrapper.args
        self._builder = builder = ir.IRBuilder(wrapper.append_basic_block())
        self._require(builder.icmp_signed("==", count, WORD(len(signature.arguments))))
        values = [
            self._unbox(at, self._word(objects, at), kind) for at, kind in enumerate(signature.arguments)
        ]
        thread = self._call("PyEval_SaveThread", OBJECT)
        callee = context.declare_function(self.module, function)
        status, result = context.call_conv.call_function(
            builder, callee, function.restype, function.argtypes, values
        )
        self._call("PyEval_RestoreThread", VOID, thread)
        with cgutils.if_unlikely(builder, status.is_error):
            pickled, size = self._word(status.excinfoptr, 0), self._word(status.excinfoptr, 1, INT)
            builder.ret(self._call("PyBytes_FromStringAndSize", OBJECT, pickled, builder.zext(size, WORD)))
        builder.ret(self._box(result, signature.result))

    def _unbox(self, position: int, value: Any, kind: Any) -> Any:
        builder = self._builder
        if kind is int or kind is float:
            name, stored = ("PyLong_AsLongLong", WORD) if kind is int else ("PyFloat_AsDouble", DOUBLE)
            number = self._call(name, stored, value)
            self._require(cgutils.is_null(builder, self._call("PyErr_Occurred", OBJECT)))
            return number
        expected = self._constant(len(CONSTANTS) + position)
        if isinstance(kind, Vector):
            return self._unbox_array(value, kind, expected)
        self._require(builder.icmp_unsigned("==", self._word(value, TYPE_WORD), expected))
        if kind is bool:
            return cgutils.is_true(builder, self._call("PyObject_IsTrue", INT, value))
        number = self._call("PyObject_GetAttr", OBJECT, value, self._constant(CONSTANTS.index("_address")))
        self._require(cgutils.is_not_null(builder, number))
        address = self._call("PyLong_AsVoidPtr", OBJECT, number)
        self._call("Py_DecRef", VOID, number)
        return builder.bitcast(address, WORD.as_pointer())

    def _unbox_array(self, array: Any, vector: Vector, dtype: Any) -> Any:
        builder = self._builder
        self._require_equal(
            self._call("PyObject_IsInstance", INT, array, self._constant(CONSTANTS.index(np.ndarray))), 1
        )
        self._require_equal(self._word(array, NDIM_WORD, INT), vector.ndim)
        self._require_equal(builder.and_(self._word(array, FLAGS_WORD, INT), CONTIGUOUS), 1)
        own_dtype = self._word(array, DTYPE_WORD)
        self._require_equal(self._call("PyObject_RichCompareBool", INT, own_dtype, dtype, EQUALS), 1)
        entry = DOUBLE if vector.dtype.kind == "f" else ir.IntType(8 * vector.dtype.itemsize)
        sizes = [self._word(self._word(array, SHAPE_WORD), axis, WORD) for axis in range(vector.ndim)]
        return cgutils.make_anonymous_struct(
            builder, [self._word(array, DATA_WORD, entry.as_pointer()), *sizes]
        )

    def _box(self, result: Any, kind: Any) -> Any:
        if kind is None:
            return self._new_reference(None)
        if kind is bool:
            return self._call("PyBool_FromLong", OBJECT, self._builder.zext(result, WORD))
        return self._call("PyLong_FromLongLong" if kind is int else "PyFloat_FromDouble", OBJECT, result)

    def _require(self, condition: Any) -> None:
        with cgutils.if_unlikely(self._builder, self._builder.not_(condition)):
            self._call("PyErr_Clear", VOID)
            self._builder.ret(self._new_reference(b""))

    def _require_equal(self, value: Any, number: int) -> None:
        self._require(self._builder.icmp_signed("==", value, INT(number)))

    def _new_reference(self, constant: object) -> Any:
        self._call("Py_IncRef", VOID, value := self._constant(CONSTANTS.index(constant)))
        return value

    def _constant(self, position: int) -> Any:
        return self._call("PyTuple_GetItem", OBJECT, self._constants, WORD(position))

    def _word(self, block: Any, position: int, stored: Any = OBJECT) -> Any:
        words = self._builder.bitcast(block, WORD.as_pointer())
        return self._builder.load(word_at(self._builder, words, position, stored))

    def _call(self, name: str, result: Any, *arguments: Any) -> Any:
        kind = ir.FunctionType(result, [argument.type for argument in arguments])
        return self._builder.call(cgutils.get_or_insert_function(self.module, kind, name), arguments)
