import math

import pytest

from bnb.solver import cores
from bnb.solver.settings import Settings
from tests.commands import write_text


@pytest.mark.parametrize(
    ("groups", "files", "quota"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 1.5),
        ("0::/", {"cpu.max": "max 100000"}, math.inf),
        ("0::/pod/box", {"pod/cpu.max": "200000 100000", "pod/box/cpu.max": "max 100000"}, 2),
        ("3:memory:/x\n2:cpu,cpuacct:/docker/1", {"cpu,cpuacct/cpu.cfs_quota_us": "50000"}, 0.5),
        ("2:cpu,cpuacct:/", {"cpu,cpuacct/cpu.cfs_quota_us": "-1"}, math.inf),
        ("nonsense", {"cpu.max": "1 0"}, math.inf),
    ],
)
def test_the_quota_of_a_container(tmp_path, groups, files, quota):
    write_text(tmp_path / "proc/self/cgroup", groups)
    for name, text in {"cpu,cpuacct/cpu.cfs_period_us": "100000", **files}.items():
        write_text(tmp_path / "sys/fs/cgroup" / name, text + "\n")
    assert cores.cpu_quota(tmp_path) == quota


def test_a_system_without_control_groups_has_no_quota(tmp_path):
    assert cores.cpu_quota(tmp_path) == math.inf


def test_the_default_threads_keep_within_the_quota(monkeypatch):
    monkeypatch.setattr(cores, "cpu_quota", lambda: 0.5)
    assert (Settings().thread_count, Settings(threads=3).thread_count) == (1, 3)
