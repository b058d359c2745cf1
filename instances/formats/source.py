"""The bytes of a file, and the name that goes with them."""

import gc
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import BinaryIO, NamedTuple

from instances.errors import InputError, errors_in
from instances.model.problems import Problem

MOST_BYTES = 256 * 2**20
SIZE_RULE = "the limit of 256 MB"

Source = str | os.PathLike[str] | bytes
"""A path, "-" for standard input, or the contents of a file."""


class Entry(NamedTuple):
    """An instance that a reader found. Only those that are asked for get built."""

    name: str | None
    build: Callable[[], Problem]


def source_name(source: Source) -> str:
    _check_is_source(source)
    if isinstance(source, bytes) or source == "-":
        return "stdin"
    return os.fsencode(source).decode(errors="replace")


def load(source: Source) -> bytes:
    _check_is_source(source)
    try:
        if isinstance(source, bytes):
            _check_size(len(source))
            return source
        if source == "-":
            return _read(sys.stdin.buffer)
        with open(source, "rb") as file:
            _check_size(os.fstat(file.fileno()).st_size)
            return _read(file)
    except OSError as error:
        raise InputError(f"cannot be read: {(error.strerror or str(error)).lower()}") from None


@contextmanager
def reading(name: str) -> Iterator[None]:
    """Names the file in errors, and rests the garbage collector, which would rescan millions of new cells."""
    collecting = gc.isenabled()
    gc.disable()
    with errors_in(name):
        try:
            yield
        except MemoryError:
            raise InputError("there is not enough memory to read it") from None
        finally:
            if collecting:
                gc.enable()


def _read(file: BinaryIO) -> bytes:
    """Stops at the limit, since a pipe does not tell its size."""
    pieces, size = [], 0
    while piece := file.read(2**20):
        pieces.append(piece)
        _check_size(size := size + len(piece))
    return b"".join(pieces)


def _check_is_source(source: object) -> None:
    if not isinstance(source, str | os.PathLike | bytes):
        raise InputError(f"expected a path or the bytes of a file, not a {type(source).__name__}")


def _check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(f"the file is larger than {SIZE_RULE}")
