"""How many threads this process can keep busy."""

import functools
import math
import os
import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

MOUNT = re.compile(r"^\S+ \S+ \S+ (\S+) (\S+) .* - (cgroup2?) \S* (\S+)$", re.MULTILINE)
"""In a line of mountinfo: the group at the top, the folder that shows it, the version and the options."""


def usable_cores() -> int:
    """The cores that it may run on, but no more than a container's CPU quota, rounded up."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min(cores, cpu_quota()))


@functools.cache
def cpu_quota(root: Path = Path("/")) -> float:
    """In cores: the least quota of the process's control groups and of those above them, or infinity."""
    return min(map(quota_of, control_groups(root)), default=math.inf)


def control_groups(root: Path) -> Iterator[Path]:
    """The folders of the process's groups. A container may have only its own mounted, at the top."""
    groups = {}
    for line in text_of(root / "proc/self/cgroup").splitlines():
        controllers, _, group = line.partition(":")[2].partition(":")
        if not controllers or "cpu" in controllers.split(","):
            groups["cgroup" if controllers else "cgroup2"] = PurePosixPath(group)
    for top, folder, kind, options in MOUNT.findall(text_of(root / "proc/self/mountinfo")):
        if kind in groups and (kind == "cgroup2" or "cpu" in options.split(",")):
            own, top = groups[kind], unescaped(top)
            path = own.relative_to(top) if own.is_relative_to(top) else PurePosixPath()
            yield from (root / unescaped(folder).lstrip("/") / each for each in (path, *path.parents))


def unescaped(path: str) -> str:
    """The table of mounts writes blanks and backslashes in octal."""
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), path)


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
