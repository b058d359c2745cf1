"""How many threads this process can keep busy."""

import functools
import math
import os
from collections.abc import Iterator
from pathlib import Path, PurePosixPath


def usable_cores() -> int:
    """The cores that it may run on, but no more than a container's CPU quota, rounded up."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min(cores, cpu_quota()))


@functools.cache
def cpu_quota(root: Path = Path("/")) -> float:
    """In cores: the least quota of the process's control groups and of those above them, or infinity."""
    return min(map(quota_of, control_groups(root)), default=math.inf)


def control_groups(root: Path) -> Iterator[Path]:
    """A container may see only its own group, at the top, so some of these folders don't exist."""
    for line in text_of(root / "proc/self/cgroup").splitlines():
        controllers, _, group = line.partition(":")[2].partition(":")
        if not controllers or "cpu" in controllers.split(","):
            path = PurePosixPath(group.lstrip("/"))
            yield from (root / "sys/fs/cgroup" / controllers / each for each in (path, *path.parents))


def quota_of(group: Path) -> float:
    """Version 2 of control groups writes "max" for no quota, and version 1 writes -1."""
    files = "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"
    match " ".join(text_of(group / name) for name in files).split():
        case [quota, period] if quota.isdecimal() and period.isdecimal() and int(quota) * int(period):
            return int(quota) / int(period)
    return math.inf


def text_of(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""
