import math

import pytest

from bnb.solver import cores
from bnb.solver.settings import Settings
from tests.commands import write_text


def mount(folder, options=None, top="/"):
    kind = f"cgroup cgroup rw,{options}" if options else "cgroup2 cgroup2 rw"
    return f"37 36 0:33 {top} {folder} rw,relatime shared:9 - {kind}\n"


def version_1(folder, quota):
    return {f"{folder}/cpu.cfs_quota_us": quota, f"{folder}/cpu.cfs_period_us": 100_000}


@pytest.mark.parametrize(
    ("groups", "mounts", "files", "quota"),
    [
        ("0::/", mount("/g"), {"g/cpu.max": "150000 100000"}, 1.5),
        ("0::/", mount("/g"), {"g/cpu.max": "max 100000"}, math.inf),
        ("0::/a/b", mount("/g"), {"g/a/cpu.max": "200000 100000", "g/a/b/cpu.max": "max 100000"}, 2),
        ("1:memory:/x\n0::/a", mount("/m", "memory") + mount("/g/v2"), {"g/v2/a/cpu.max": "3 1"}, 3),
        ("2:cpuacct,cpu:/a", mount("/cpu,cpuacct", "cpuacct,cpu"), version_1("cpu,cpuacct/a", 50_000), 0.5),
        ("2:cpu,cpuacct:/a", mount("/cpu", "cpu,cpuacct", top="/a"), version_1("cpu", 50_000), 0.5),
        ("2:cpu:/a\\x2d/b", mount("/c\\040u", "cpu", top="/a\\134x2d"), version_1("c u/b", 50_000), 0.5),
        ("2:cpu:/", mount("/cpu", "cpu", top="/docker/1"), version_1("cpu", 50_000), 0.5),
        ("2:cpu:/", mount("/cpu", "cpu"), version_1("cpu", -1), math.inf),
        ("2:cpu:/", mount("/cpuset", "cpuset"), version_1("cpuset", 50_000), math.inf),
        ("0::/", mount("/g"), {"g/cpu.max": "1 0"}, math.inf),
        ("nonsense", "nonsense", {}, math.inf),
    ],
)
def test_the_quota_of_a_container(tmp_path, groups, mounts, files, quota):
    for name, text in {"proc/self/cgroup": groups, "proc/self/mountinfo": mounts, **files}.items():
        write_text(tmp_path / name, f"{text}\n")
    assert cores.cpu_quota(tmp_path) == quota


def test_a_system_without_control_groups_has_no_quota(tmp_path):
    assert cores.cpu_quota(tmp_path) == math.inf


def test_the_default_threads_keep_within_the_quota(monkeypatch):
    monkeypatch.setattr(cores, "cpu_quota", lambda: 0.5)
    assert (Settings().thread_count, Settings(threads=3).thread_count) == (1, 3)
