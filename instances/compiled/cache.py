"""Compiled code on disk, a function in each file, sealed to the source that it was compiled from.

The seal is a digest of a *stamp*, which stands for the source and the compiler, and of the rest of the file.
So a file that is stale, cut short or damaged is never run, whatever ended the process that wrote it.
"""

import hashlib
import os
from collections.abc import Callable, Iterable
from typing import Any

from instances.sources import ROOT, fingerprint

SEAL_SIZE = hashlib.sha256().digest_size
COMPILER = fingerprint(os.path.join(os.path.dirname(__file__), "compiler.py"))


def source_stamp(function: Callable[..., Any]) -> bytes:
    """Take it at import: by the first call, an upgrade may have replaced the source."""
    return f"{function.__qualname__} {fingerprint(function.__code__.co_filename)} {COMPILER}".encode()


def read_sealed(paths: Iterable[str], stamp: bytes) -> bytes | None:
    """The contents of the first of these files whose seal holds."""
    for path in paths:
        try:
            with open(path, "rb") as file:
                seal, body = file.read(SEAL_SIZE), file.read()
        except OSError:
            continue
        if seal == hashlib.sha256(stamp + body).digest():
            return body
    return None


def write_sealed(path: str, stamp: bytes, body: bytes) -> None:
    os.makedirs(os.path.dirname(path), exist_ok=True)
    with open(path, "wb") as file:
        file.write(hashlib.sha256(stamp + body).digest() + body)


class CacheFile:
    """Where NUMBA_CACHE_DIR says; else beside the source, even if that is read-only, or in the user's cache
    folder. The name holds the `variant` but not the stamp, so that new code replaces old."""

    def __init__(self, function: Callable[..., Any], stamp: bytes, variant: object) -> None:
        self._stamp = stamp + function.__code__.co_code + repr(variant).encode()
        name, shared = (
            f"{function.__module__}.{function.__name__}.{short_digest(variant)}.nbc",
            f"bnb-{short_digest(ROOT)}",
        )
        if chosen := os.environ.get("NUMBA_CACHE_DIR"):
            self._paths = [os.path.join(chosen, shared, name)]
        else:
            beside = os.path.join(os.path.dirname(function.__code__.co_filename), "__pycache__")
            self._paths = [os.path.join(folder, name) for folder in (beside, *user_folders(shared))]

    def read(self) -> bytes | None:
        return read_sealed(self._paths, self._stamp)

    def write(self, body: bytes) -> None:
        """Save the code in the first folder that takes it. With none, the next run compiles again."""
        for path in self._paths:
            try:
                return write_sealed(path, self._stamp, body)
            except OSError:
                continue
        return None


def user_folders(name: str) -> list[str]:
    """The user's cache folder, unless the user has no home."""
    folder = (
        os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
    )
    return [os.path.join(folder, "numba", name)] if os.path.isabs(folder) else []


def short_digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]
