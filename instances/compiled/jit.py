"""The one decorator that compiles the project's functions. numba is imported only when it has to compile."""

import functools
import os
import pickle
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar, cast

from instances.compiled.cache import CacheFile, source_stamp
from instances.compiled.loading import LOADING
from instances.compiled.machine_code import MachineCode, Signature
from instances.compiled.shipped import PLATFORM, shipped_code, why_not_shipped

if TYPE_CHECKING:
    from instances.compiled.compiler import Dispatcher

Function = TypeVar("Function", bound=Callable[..., Any])

_SETTINGS = "BOUNDSCHECK CPU_NAME CPU_FEATURES ENABLE_AVX OPT LOOP_VECTORIZE SLP_VECTORIZE"
"""Those of numba's variables that change the code."""


def jit(function: Function) -> Function:
    """Run `function` as machine code, which releases the GIL. That is shipped, cached, or else compiled at
    the first call.

    Import what it calls with `from package.module import name`: the seals of its code follow those lines.
    """
    return function if is_jit_off() else cast(Function, Jitted(function))


def load(*functions: Callable[..., Any]) -> None:
    """Load or compile the code of these jitted functions now, so that their first calls need not wait."""
    for function in functions:
        if isinstance(function, Jitted) and function._code is None:
            function.load()


def is_jit_off() -> bool:
    if config := sys.modules.get("numba.core.config"):
        return bool(config.DISABLE_JIT)
    return os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")


@functools.cache
def variant() -> object:
    """All that code which is compiled here depends on, beside its sources."""
    from instances.compiled.llvm import host

    settings = {name: os.environ.get(f"NUMBA_{name}") for name in _SETTINGS.split()}
    processor = None if settings["CPU_NAME"] == "generic" else host()
    return PLATFORM, settings, processor, sys.implementation.cache_tag


class Jitted:
    """Arguments that are as annotated go to the function's object code. Any others go to numba."""

    def __init__(self, function: Callable[..., Any]) -> None:
        functools.update_wrapper(self, function)
        self.py_func, self.stamp, self.signature = function, source_stamp(function), Signature.of(function)
        self._code: MachineCode | None = None
        self._dispatchers: list[Dispatcher] = []
        """Two threads may each make one, and both then use the first."""

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        if self.signature is not None and not keywords:
            result = (self._code or self.load()).call(*arguments)
            if type(result) is not bytes:
                return result
            if result:
                kind, details, _ = pickle.loads(result)
                raise kind(*details or ())
        return self.dispatcher(*arguments, **keywords)

    def load(self) -> MachineCode:
        """Two threads may both load it, which does no harm."""
        assert self.signature is not None
        if self._code is None:
            with LOADING:
                self._code = MachineCode.of(self.py_func.__name__, self._object_code(), self.signature)
        return self._code

    def _object_code(self) -> bytes:
        if code := shipped_code(self.py_func, self.stamp):
            return code
        file = CacheFile(self.py_func, self.stamp, variant())
        return file.read() or self.dispatcher.object_code(self.signature, file, why_not_shipped(self.py_func))

    @property
    def dispatcher(self) -> "Dispatcher":
        if not self._dispatchers:
            with LOADING:
                from instances.compiled.compiler import Dispatcher
            self._dispatchers.append(Dispatcher(self.py_func, self.stamp))
        return self._dispatchers[0]

    @property
    def _numba_type_(self) -> Any:
        """By this, numba knows the function when jitted code calls it."""
        return self.dispatcher._numba_type_

    def __reduce__(self) -> str:
        return self.py_func.__qualname__
