"""The object code that was compiled when the wheel was built, and whether it may run here."""

import functools
import os
import platform
import sys
from collections.abc import Callable, Iterator
from typing import Any

from numpy._core._multiarray_umath import __cpu_features__

from instances.compiled.cache import read_sealed
from instances.compiled.vector import DATA_WORD
from instances.sources import ROOT

FOLDER = os.path.join("instances", "compiled", "objects")

X86_FEATURES = {"sse3": "SSE3", "ssse3": "SSSE3", "sse4.1": "SSE41", "sse4.2": "SSE42", "popcnt": "POPCNT"}
CPU, FEATURES = (
    ("x86-64", X86_FEATURES) if platform.machine().lower() in ("x86_64", "amd64") else ("generic", {})
)
"""The least processor of the platform, and what shipped code needs beyond it, as LLVM and NumPy call that."""
BASELINE = CPU, ",".join(f"+{feature}" for feature in FEATURES)
PLATFORM = f"{sys.platform} {platform.machine()} {BASELINE} {DATA_WORD}".encode()
"""The code reads NumPy's array objects, but depends on no version of Python or numba."""


def shipped_code(function: Callable[..., Any], stamp: bytes) -> bytes | None:
    return None if objection() else read_sealed(paths_of(function), stamp + PLATFORM)


def why_not_shipped(function: Callable[..., Any]) -> str | None:
    """For a function that has to be compiled: why its shipped code does not serve, if it has any."""
    if not any(map(os.path.exists, paths_of(function))):
        return None
    return objection() or "the installed code is damaged, or is for other sources or another platform"


def file_name(function: Callable[..., Any]) -> str:
    return f"{function.__module__}.{function.__name__}.o"


def paths_of(function: Callable[..., Any]) -> Iterator[str]:
    """Python that is started in a clone imports the clone, whose sources the installed code still serves."""
    return (os.path.join(root, FOLDER, file_name(function)) for root in (ROOT, *sys.path))


@functools.cache
def objection() -> str | None:
    for switch in ("BNB_COMPILE_HERE", "NUMBA_BOUNDSCHECK"):
        if os.environ.get(switch, "0") not in ("", "0"):
            return f"{switch} is set"
    lacking = [feature for feature, name in FEATURES.items() if not __cpu_features__.get(name)]
    return f"this processor lacks {', '.join(lacking)}, which the installed code needs" if lacking else None
