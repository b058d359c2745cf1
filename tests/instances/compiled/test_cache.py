"""Compiled code on disk, in real processes: whatever happened to the files, only the current source runs."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(os.environ.get("NUMBA_DISABLE_JIT") == "1", reason="nothing compiles")

TEMPLATE = "from instances.compiled.jit import jit\n\n@jit\ndef answer(){}:\n    return {{}}\n"


@pytest.fixture(autouse=True, params=["", " -> int"], ids=["numba's own", "object code"])
def source(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "user"))
    source = TEMPLATE.format(request.param)
    Path("sample.py").write_text(source.format(106))
    return source


def call(before=""):
    """The answer, and whether it had to be compiled."""
    script = f"import sample\n{before}\nprint(sample.answer())"
    ending = subprocess.run([sys.executable, "-B", "-c", script], capture_output=True, text=True)
    assert ending.returncode == 0, ending.stderr
    return int(ending.stdout), "compiling" in ending.stderr


def test_old_code_is_not_run_after_an_upgrade_that_could_not_save(source):
    assert (call(), call()) == ((106, True), (106, False))
    Path("sample.py").write_text(source.format(50))
    assert call("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))") == (50, True)
    assert (call(), call()) == ((50, True), (50, False))


def test_old_code_that_runs_during_an_upgrade_is_not_saved_as_the_new(source):
    assert call(f"open('sample.py', 'w').write({source.format(50)!r})") == (106, True)
    assert call() == (50, True)


def test_a_damaged_file_costs_a_compilation():
    call()
    (path,) = Path("__pycache__").glob("*.nbc")
    good = path.read_bytes()
    for damaged in (b"", good[: len(good) // 2], good[:-99] + bytes(1) + good[-98:] + b"x"):
        path.write_bytes(damaged)
        assert call() == (106, True)
    assert call() == (106, False)


def test_a_folder_that_cannot_be_written_is_still_read_and_then_the_users_serves(source):
    refuse = """
import os
make = os.makedirs
os.makedirs = lambda path, **options: os.rmdir("missing") if "__pycache__" in path else make(path, **options)
"""
    assert (call(), call(refuse)) == ((106, True), (106, False))
    Path("sample.py").write_text(source.format(50))
    assert (call(refuse), call(refuse)) == ((50, True), (50, False))
