"""Compiled functions on disk, each in one file that is sealed to the source that it was compiled from.

The seal is a digest of the source, of the compiler's versions and of the rest of the file. So a file that is
stale, cut short or damaged is never run, whatever ended the process that wrote it. It costs a compilation.
"""

import hashlib
import os
import pickle
import sys
from collections.abc import Callable
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import caching, compiler, serialize
from numba.misc.appdirs import user_cache_dir

from instances.sources import ROOT, fingerprint

SEAL_SIZE = hashlib.sha256().digest_size
VERSIONS = f"{numba.__version__} {llvmlite.__version__} {np.__version__}"


class SealedCache(caching.NullCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        """The source is read now, at import: by the first call, an upgrade may have replaced it."""
        self._function = function
        self._stamp = f"{fingerprint(function.__code__.co_filename)} {VERSIONS}".encode()

    def holds(self, signature: Any, context: Any) -> bool:
        return self._read(signature, context.codegen()) is not None

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        parts = self._read(signature, context.codegen())
        return None if parts is None else compiler.CompileResult._rebuild(context, *parts)

    def save_overload(self, signature: Any, result: Any) -> None:
        """In the first folder that takes it. With none, the next run compiles again."""
        if result.library.has_dynamic_globals:  # It holds addresses that are this process's own.
            return
        body = serialize.dumps((signature, result._reduce()))
        for path in self._paths(signature, result.codegen):
            try:
                os.makedirs(os.path.dirname(path), exist_ok=True)
                with open(path, "wb") as file:
                    file.write(self._seal(body) + body)
            except OSError:
                continue
            return

    def _read(self, signature: Any, codegen: Any) -> Any:
        for path in self._paths(signature, codegen):
            try:
                with open(path, "rb") as file:
                    seal, body = file.read(SEAL_SIZE), file.read()
            except OSError:
                continue
            if seal == self._seal(body):
                saved_signature, parts = pickle.loads(body)
                if saved_signature == signature:
                    return parts
        return None

    def _seal(self, body: bytes) -> bytes:
        return hashlib.sha256(self._stamp + self._function.__code__.co_code + body).digest()

    def _paths(self, signature: Any, codegen: Any) -> list[str]:
        """Where NUMBA_CACHE_DIR says; else beside the source, even if that is read-only, or in the user's
        cache folder. The name leaves out the source's digest, so that new code replaces old."""
        function, shared = self._function, f"bnb-{short_digest(ROOT)}"
        variant = signature, codegen.magic_tuple(), sys.implementation.cache_tag, numba.config.BOUNDSCHECK
        name = f"{function.__module__}.{function.__name__}.{short_digest(variant)}.nbc"
        if numba.config.CACHE_DIR:
            return [os.path.join(numba.config.CACHE_DIR, shared, name)]
        beside = os.path.join(os.path.dirname(function.__code__.co_filename), "__pycache__")
        return [os.path.join(beside, name), os.path.join(user_cache_dir("numba", False), shared, name)]


def short_digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]
