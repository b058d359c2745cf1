"""The one decorator that compiles the project's functions, and keeps their cache honest."""

import functools
import hashlib
import os
import re
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, types
from numba.core.registry import CPUDispatcher

from instances.compiled.loading import LOADING

Function = TypeVar("Function", bound=Callable[..., Any])

ROOT = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
PROJECT_IMPORT = re.compile(rb"^from ((?:bnb|bounds|heuristics|instances)[\w.]+) import", re.MULTILINE)
OPTIONS = {
    "nopython": True,
    "nogil": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "boundscheck": None,
}


def jit(function: Function) -> Function:
    """Compile `function` on its first call. It releases the GIL, and is cached on disk.

    Import what it calls with `from package.module import name`: the cache follows those lines.
    """
    if numba.config.DISABLE_JIT:
        return function
    return cast(Function, Jitted(function, targetoptions=dict(OPTIONS)))


class Jitted(CPUDispatcher):
    """A dispatcher that compiles once for all constant arguments, and opens its cache only when called."""

    def get_call_template(self, args: tuple[Any, ...], kws: dict[str, Any]) -> Any:
        return super().get_call_template(tuple(map(types.unliteral, args)), kws)

    def _compile_for_args(self, *args: Any, **kws: Any) -> Any:
        with LOADING:
            return super()._compile_for_args(*args, **kws)

    def compile(self, signature: Any) -> Any:
        if isinstance(self.__dict__["_cache"], caching.NullCache):
            self._cache = open_cache(self.py_func)
        return super().compile(signature)


class SourcesCache(caching.FunctionCache):
    """Numba's cache watches one file. This one also watches every project file that the file imports."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = fingerprint(function.__code__.co_filename), bool(numba.config.BOUNDSCHECK)
        self._cache_file = caching.IndexDataCacheFile(self._cache_path, self._impl.filename_base, stamp)

    def save_overload(self, signature: Any, data: Any) -> None:
        try:
            super().save_overload(signature, data)
        except OSError:  # A full disk costs the next run a compilation, and this run nothing.
            self.disable()


def open_cache(function: Callable[..., Any]) -> caching.NullCache | SourcesCache:
    """The cache beside the source, else in the user's cache folder, else none."""
    try:
        return SourcesCache(function)
    except RuntimeError:
        return caching.NullCache()


@functools.cache
def fingerprint(path: str) -> str:
    """A digest of a source file and of all the project files that it imports, however indirectly."""
    digests: dict[str, bytes] = {}
    waiting = [path]
    while waiting:
        if (source := waiting.pop()) not in digests:
            digests[source], imported = read_source(source)
            waiting += imported
    return hashlib.sha256(b"".join(sorted(digests.values()))).hexdigest()


@functools.cache
def read_source(path: str) -> tuple[bytes, list[str]]:
    """A file's digest, and the project files that it imports."""
    with open(path, "rb") as file:
        text = file.read()
    modules = (os.path.join(ROOT, *name.decode().split(".")) + ".py" for name in PROJECT_IMPORT.findall(text))
    return hashlib.sha256(text).digest(), list(filter(os.path.exists, modules))
