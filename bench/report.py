"""Markdown for what a benchmark measured, and on what."""

import os
import platform
import sys
from collections.abc import Iterable, Mapping, Sequence
from importlib import metadata

import psutil


def table(rows: Sequence[Mapping[str, object]]) -> str:
    """The keys of the first row are the headings."""
    lines = [rows[0].keys(), ["---"] * len(rows[0]), *(row.values() for row in rows)]
    return "".join(f"| {' | '.join(map(str, cells))} |\n" for cells in lines)


def environment(peers: Iterable[str] = ()) -> str:
    """The versions of bnb, of what it stands on and of the peers' packages, and the hardware."""
    packages = (f"{name} {metadata.version(name)}" for name in ("carlier-bnb", "numba", "numpy", *peers))
    return (
        f"{', '.join(packages)}, Python {platform.python_version()} on {platform.system()};"
        f" {processor()}, {cores()} cores, {psutil.virtual_memory().total / 2**30:.0f} GiB.\n"
    )


def peak_megabytes() -> float:
    """Of this process."""
    import resource  # Windows has none.

    return (
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    )


def processor() -> str:
    try:
        with open("/proc/cpuinfo") as lines:
            return next(line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    except (OSError, StopIteration):
        return platform.processor() or platform.machine()


def cores() -> int | None:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
