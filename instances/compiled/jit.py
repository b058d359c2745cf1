"""The one decorator that compiles the project's functions."""

import functools
import os
import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from llvmlite.binding import ffi
from numba.core import event, types, typing
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from instances.compiled.cache import SealedCache
from instances.compiled.callees import compile_callee
from instances.compiled.loading import LOADING, announce_compiling
from instances.stopping import aside, check_stop

Function = TypeVar("Function", bound=Callable[..., Any])

OPTIONS = {
    "nopython": True,
    "nogil": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "boundscheck": None,
}
COMPILING = threading.Lock()
"""Held for the whole of a compilation, with its callees. Meanwhile numba can load nothing either."""


def forget_other_threads() -> None:
    if COMPILING.locked():
        COMPILING.release()


if hasattr(os, "register_at_fork"):
    # A compilation goes on for a while after its caller has stopped. A fork waits for it, since the child
    # would inherit its locks, but not the thread that frees them. The last lock here is taken first.
    for lock in (ffi.lib._lock._lock, global_compiler_lock):
        os.register_at_fork(before=lock.acquire, after_in_parent=lock.release, after_in_child=lock.release)
    os.register_at_fork(after_in_child=forget_other_threads)


def jit(function: Function) -> Function:
    """Compile `function` on its first call. It releases the GIL, and is cached on disk.

    Import what it calls with `from package.module import name`: the cache follows those lines.
    """
    if numba.config.DISABLE_JIT:
        return function
    return cast(Function, Jitted(function))


class Compilations(event.Listener):
    """Counts as loading whatever numba compiles, the user's own functions too."""

    def on_start(self, _: object) -> None:
        LOADING.__enter__()

    def on_end(self, _: object) -> None:
        if LOADING.depth:  # A compilation may have begun before this module was imported.
            LOADING.__exit__()


event.register("numba:compiler_lock", Compilations())


class Jitted(CPUDispatcher):
    """A dispatcher that compiles once for all constant arguments, and whose caller can stop waiting.

    Only what Python or a user's numba code calls gets machine code of its own, and goes into the cache.
    """

    is_inside = False
    """Whether one of these is being compiled. The lock of numba's compiler guards it."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function, targetoptions=dict(OPTIONS))
        self._cache = SealedCache(function)
        self._callees: dict[tuple[Any, ...], Any] = {}

    def get_call_template(self, args: tuple[Any, ...], kws: dict[str, Any]) -> Any:
        args = tuple(map(types.unliteral, args))
        if not Jitted.is_inside:
            return super().get_call_template(args, kws)
        python_signature, args = self.fold_argument_types(args, kws)
        if args not in self._callees:
            check_stop()
            self._callees[args] = compile_callee(self, args)
        template = typing.make_concrete_template(
            self.__name__, self.__name__, [self._callees[args].signature]
        )
        return template, python_signature, args, {}

    def get_overload(self, signature: Any) -> Any:
        return self._callees[tuple(signature)].fndesc if Jitted.is_inside else super().get_overload(signature)

    def _compile_for_args(self, *args: Any, **kws: Any) -> Any:
        with LOADING:
            return super()._compile_for_args(*args, **kws)

    def compile(self, signature: Any) -> Any:
        if global_compiler_lock.is_locked():  # By this thread, which is compiling a user's function.
            return self._compile_here(signature)
        if not self._cache.holds(signature, self.targetctx):
            announce_compiling(f"{self.py_func.__module__}.{self.py_func.__name__}")
        elif not COMPILING.locked():
            return self._compile_here(signature)
        return aside(functools.partial(self._compile_in_turn, signature))

    def _compile_in_turn(self, signature: Any) -> Any:
        with COMPILING:
            check_stop()
            return self._compile_here(signature)

    def _compile_here(self, signature: Any) -> Any:
        with global_compiler_lock:
            was_inside, Jitted.is_inside = Jitted.is_inside, True
            try:
                return super().compile(signature)
            finally:
                Jitted.is_inside = was_inside
