"""A function's object code as a built-in function of Python, for the one signature that its annotations give.

The built-in checks its arguments, releases the GIL, and gives the result. Bytes in place of one are a pickled
exception; empty, they say that the arguments are not as annotated, and that nothing ran.
"""

import ctypes
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from instances.compiled.linking import BODY, WRAPPER, addresses_in, for_good
from instances.compiled.structs import SCALARS, kind_of
from instances.compiled.vector import Vector

CONSTANTS = (None, b"", "_address", np.ndarray)
"""The built-in is bound to these objects, followed by each argument's class or dtype."""
FAST_CALL = 0x80


class Signature(NamedTuple):
    """Kinds as `structs.kind_of` gives them."""

    arguments: tuple[Any, ...]
    result: Any

    @staticmethod
    def of(function: Callable[..., Any]) -> "Signature | None":
        """None unless it takes structs, vectors, numbers or flags, and gives a number, a flag or None."""
        code, hints = function.__code__, function.__annotations__
        arguments = tuple(kind_of(hints.get(name)) for name in code.co_varnames[: code.co_argcount])
        is_plain = None not in arguments and hints.get("return", Any) in (None, *SCALARS)
        return Signature(arguments, hints["return"]) if is_plain else None


class MethodDefinition(ctypes.Structure):
    """Python's PyMethodDef."""

    _fields_ = (
        ("name", ctypes.c_char_p),
        ("code", ctypes.c_void_p),
        ("flags", ctypes.c_int),
        ("doc", ctypes.c_char_p),
    )


class MachineCode(NamedTuple):
    call: Callable[..., Any]
    address: int
    """Of the function itself, which keeps numba's convention."""

    @staticmethod
    def of(name: str, object_code: bytes, signature: Signature) -> "MachineCode":
        try:
            addresses = addresses_in(object_code)
        except OSError as error:
            raise MemoryError("cannot map compiled code") from error
        definition = MethodDefinition(name.encode(), addresses[WRAPPER], FAST_CALL)
        expected = (kind.dtype if isinstance(kind, Vector) else kind for kind in signature.arguments)
        built_in = _new_built_in(ctypes.addressof(for_good(definition)), (*CONSTANTS, *expected), None)
        return MachineCode(built_in, addresses[BODY])


_new_built_in = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.py_object, ctypes.c_void_p)(
    ("PyCFunction_NewEx", ctypes.pythonapi)
)
