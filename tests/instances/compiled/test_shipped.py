"""Code that is compiled for a wheel runs only for its own sources, whole, and where the processor allows."""

import importlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from bnb.shipping import entries
from instances.compiled.shipped import FEATURES, FOLDER
from instances.sources import PACKAGES, ROOT, read_source, source_files

pytestmark = pytest.mark.skipif(os.environ.get("NUMBA_DISABLE_JIT") == "1", reason="nothing compiles")

SOURCE = "from instances.compiled.jit import jit\n\n@jit\ndef answer() -> int:\n    return {}\n"
SHIP = "from bnb.shipping import *; ship([('sample', 'answer')], sys.argv[1])"
OBJECT = Path(FOLDER, "sample.answer.o")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """Under variables that ask for code which no other processor could run."""
    (folder := tmp_path_factory.mktemp("built")).joinpath("sample.py").write_text(SOURCE.format(106))
    environment = os.environ | {"NUMBA_CPU_NAME": "znver4", "NUMBA_DISABLE_JIT": "1"}
    subprocess.run([sys.executable, "-B", "-c", SHIP, FOLDER], cwd=folder, env=environment, check=True)
    return folder


@pytest.fixture(autouse=True)
def installed(built, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(built, tmp_path / "elsewhere"))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    for switch in ("BNB_COMPILE_HERE", "NUMBA_BOUNDSCHECK"):
        monkeypatch.delenv(switch, raising=False)


def call(before=""):
    """The answer, whether numba was imported, and what was said."""
    script = f"import sys\n{before}\nimport sample\nprint(sample.answer(), 'numba' in sys.modules)"
    ending = subprocess.run([sys.executable, "-B", "-c", script], capture_output=True, text=True, check=True)
    return *map(eval, ending.stdout.split()), ending.stderr


def test_it_runs_in_another_place_without_numba_and_writes_nothing(tmp_path):
    files = set(tmp_path.rglob("*"))
    assert call() == (106, False, "")
    assert set(tmp_path.rglob("*")) == files


def test_other_sources_are_compiled_once_and_with_the_reason():
    Path("sample.py").write_text(SOURCE.format(50))
    answer, _, notice = call()
    assert (answer, "for other sources" in notice) == (50, True)
    assert call() == (50, False, "")


@pytest.mark.parametrize(
    "damage",
    [
        lambda _: b"",
        lambda good: good[:-1],
        lambda good: good.replace(bytes([106, 0, 0, 0]), bytes([50, 0, 0, 0])),
    ],
    ids=["empty", "cut", "changed"],
)
def test_a_damaged_file_is_not_run(damage):
    OBJECT.write_bytes(damage(OBJECT.read_bytes()))
    answer, _, notice = call()
    assert (answer, "is damaged" in notice) == (106, True)


@pytest.mark.parametrize(("feature", "name"), list(FEATURES.items())[-2:])
def test_a_processor_that_lacks_an_instruction_compiles_for_itself(feature, name):
    lack = f"import numpy; numpy._core._multiarray_umath.__cpu_features__[{name!r}] = False"
    answer, has_compiled, notice = call(lack)
    assert (answer, has_compiled, f"this processor lacks {feature}," in notice) == (106, True, True)


def test_another_platform_compiles_for_itself():
    assert "another platform" in call("import platform; platform.machine = lambda: 'riscv64'")[2]


@pytest.mark.parametrize("switch", ["BNB_COMPILE_HERE", "NUMBA_BOUNDSCHECK"])
def test_a_switch_passes_it_over(switch, monkeypatch):
    monkeypatch.setenv(switch, "1")
    assert f"since {switch} is set" in call()[2]


def test_what_python_calls_is_shipped_and_what_only_jitted_code_calls_is_not():
    names = entries(source_files())
    assert {("bounds.jps", "jps_value"), ("bnb.search.learning.conflict_driven", "search_and_learn")} <= set(
        names
    )
    assert ("instances.compiled.heap", "replace_top") not in names
    assert all(getattr(importlib.import_module(module), name).signature for module, name in names)


def test_jitted_modules_import_only_in_the_way_that_the_seals_follow():
    paths = (path for package in PACKAGES for path in Path(ROOT, package).rglob("*.py"))
    jitted = {path: text for path in paths if "\n@jit\n" in (text := path.read_text(encoding="utf-8"))}
    assert len(jitted) > 50
    for path, text in jitted.items():
        modules = re.findall(rf"(?m)^(?:from|import) ((?:{'|'.join(PACKAGES)})\b[\w.]*)", text)
        assert len(modules) == len(read_source(str(path))[1]), path
