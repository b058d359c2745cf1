"""The examples and the Python blocks of the manual run as they are written."""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

from tests.commands import run

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
KNOWN_LINES = {
    "due_dates.py": "machines: 2, maximum lateness: -1200 s, late: none",
    "fleet.py": "3 vehicles (optimal)",
    "own_bound.py": "values that differ: 0",
    "shop_bound.py": "sound and above JPS: True",
    "good_enough.py": "within 3%: True",
}


@pytest.fixture(autouse=True)
def scratch_examples(tmp_path, monkeypatch):
    """A working folder in which both jobs.json and examples/jobs.json are scratch copies."""
    for folder in (tmp_path, tmp_path / "examples"):
        shutil.copytree(ROOT / "examples", folder, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_python_blocks_of_a_page_run(page):
    text, namespace = page.read_text(encoding="utf-8"), {"__name__": "__main__"}
    for block in re.finditer(r"(?ms)^```python\n(.*?)^```", text):
        lines_before = "\n" * text.count("\n", 0, block.start(1))
        exec(compile(lines_before + block[1], page, "exec"), namespace)


@pytest.mark.parametrize(
    ("page", "commands", "files"),
    [
        ("planning.md", 4, ["plan.xlsx", "plan.html", "tuesday.xlsx"]),
        ("a-study.md", 5, ["bounds.tex", "rules.md", "tree.png"]),
    ],
)
def test_the_commands_of_a_walk_through_print_what_it_shows(page, commands, files):
    blocks = re.findall(r"(?ms)^\$ bnb (.*?)(?=^```|^\$)", (ROOT / "docs" / page).read_text(encoding="utf-8"))
    assert len(blocks) == commands
    for command, *shown in map(str.splitlines, blocks):
        ending = run(*shlex.split(command))
        assert ending.status == 0
        assert set(shown) - {"..."} <= set(ending.out.splitlines())
    assert all(Path(name).exists() for name in files)


@pytest.mark.parametrize("script", sorted(path.name for path in ROOT.glob("examples/*.py")))
def test_an_example_runs(script, capsys):
    runpy.run_path(script, run_name="__main__")
    assert KNOWN_LINES.get(script, "\n") in capsys.readouterr().out
