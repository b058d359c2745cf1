"""Digests of the project's own source files. They tell code apart where a version number does not."""

import functools
import hashlib
import os
import re
from collections.abc import Iterable
from pathlib import Path

ROOT = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
PACKAGES = ("bnb", "bounds", "heuristics", "instances")
PROJECT_IMPORT = re.compile(rf"^from ((?:{'|'.join(PACKAGES)})[\w.]+) import".encode(), re.MULTILINE)


@functools.cache
def fingerprint(path: str) -> str:
    """A digest of a source file and of all the project files that it imports, however indirectly."""
    return digest_of(imported_by(path))


def imported_by(*paths: str) -> set[str]:
    """These source files, and all the project files that they import at their tops, however indirectly."""
    found, waiting = set(), list(paths)
    while waiting:
        if (source := waiting.pop()) not in found:
            found.add(source)
            waiting += read_source(source)[1]
    return found


def source_files() -> list[str]:
    return [str(path) for package in PACKAGES for path in Path(ROOT, package).rglob("*.py")]


def path_of(module: str) -> str:
    return os.path.join(ROOT, *module.split(".")) + ".py"


def digest_of(paths: Iterable[str]) -> str:
    return hashlib.sha256(b"".join(sorted(read_source(path)[0] for path in paths))).hexdigest()


@functools.cache
def project_digest() -> str:
    """A digest of every source file. It is the same wherever this code is installed."""
    return digest_of(source_files())


@functools.cache
def read_source(path: str) -> tuple[bytes, list[str]]:
    """A file's digest, whatever its line endings, and the project files that it imports."""
    with open(path, "rb") as file:
        text = file.read().replace(b"\r\n", b"\n")
    modules = (path_of(name.decode()) for name in PROJECT_IMPORT.findall(text))
    return hashlib.sha256(text).digest(), list(filter(os.path.exists, modules))
