"""Digests of the project's own source files. They tell code apart where a version number does not."""

import functools
import hashlib
import os
import re
from pathlib import Path

ROOT = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
PACKAGES = ("bnb", "bounds", "heuristics", "instances")
PROJECT_IMPORT = re.compile(rf"^from ((?:{'|'.join(PACKAGES)})[\w.]+) import".encode(), re.MULTILINE)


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
def project_digest() -> str:
    """A digest of every source file. It is the same wherever this code is installed."""
    paths = (path for package in PACKAGES for path in Path(ROOT, package).rglob("*.py"))
    return hashlib.sha256(b"".join(sorted(read_source(str(path))[0] for path in paths))).hexdigest()


@functools.cache
def read_source(path: str) -> tuple[bytes, list[str]]:
    """A file's digest, whatever its line endings, and the project files that it imports."""
    with open(path, "rb") as file:
        text = file.read().replace(b"\r\n", b"\n")
    modules = (os.path.join(ROOT, *name.decode().split(".")) + ".py" for name in PROJECT_IMPORT.findall(text))
    return hashlib.sha256(text).digest(), list(filter(os.path.exists, modules))
