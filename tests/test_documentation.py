"""The manual is true: its code and commands run and print what it shows, and all that it names exists."""

import ast
import functools
import io
import os
import pkgutil
import re
import runpy
import shlex
import shutil
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import bnb
from bench.experiment import experiment
from tests.commands import PATIENCE, run

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
FOLDERS = (".ci", "bench", "bnb", "bounds", "docs", "examples", "heuristics", "instances", "tests")
COMMANDS = ("solve", "machines", "describe", "verify", "bounds", "heuristics", "profile", "generate")
COMMANDS += ("compare", "audit", "check", "diff", "template")
NOT_IN_THE_SOURCE = {"largest_gap_percent", "lint-imports", "prange"}
"""Names that are put together at run time, or are those of other tools."""
FENCED = re.compile(r"(?ms)^```(\w+)\n(.*?)^```")
TIMING = re.compile(r"-?[\d.,]+(e-\d+)? ms\b|at [\d,]+ a second")
KNOWN_LINES = {
    "due_dates.py": "machines: 2, maximum lateness: -1200 s, late: none",
    "fleet.py": "3 vehicles (optimal)",
    "gate_works.py": "tardiness: 0 s (optimal)",
    "kernel.py": "Axle delays Bearing, Drum, Cam by 7",
    "own_bound.py": "values that differ: 0",
    "own_search.py": "the same optimum: True",
    "shop_bound.py": "sound and above JPS: True",
    "good_enough.py": "within 3%: True",
}


def text_of(path):
    return path.read_text(encoding="utf-8")


def pages_with(pattern):
    """A page with nothing of the sort gets no test, and so none that passes for nothing."""
    pages = [page for page in PAGES if re.search(pattern, text_of(page), re.MULTILINE)]
    assert pages
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pytest.fixture
def scratch_examples(tmp_path, monkeypatch):
    """A working folder with scratch copies of jobs.json, examples/jobs.json and benchmarks/jobs.json."""
    for folder in (tmp_path, tmp_path / "examples"):
        shutil.copytree(ROOT / "examples", folder, dirs_exist_ok=True)
    (tmp_path / "benchmarks").mkdir()
    shutil.copy(tmp_path / "jobs.json", tmp_path / "benchmarks")
    monkeypatch.chdir(tmp_path)


@pages_with(r"^```(python|json)")
def test_the_python_blocks_of_a_page_run_and_its_json_is_read(page, scratch_examples):
    text, namespace = text_of(page), {"__name__": "__main__"}
    for block in FENCED.finditer(text):
        if block[1] == "python":
            lines_before = "\n" * text.count("\n", 0, block.start(2))
            exec(compile(lines_before + block[2], page, "exec"), namespace)
        elif block[1] == "json":
            Path("block.json").write_text(block[2], encoding="utf-8")
            bnb.read("block.json")


@pages_with(r"^\$ bnb ")
def test_the_commands_of_a_page_print_what_it_shows(page, scratch_examples, monkeypatch):
    """Output with a line `...` is an excerpt. Clusters and Ctrl-C have tests of their own."""
    for block in re.findall(r"(?ms)^\$ (bnb .*?)(?=^```|^\$)", text_of(page)):
        command, *shown = block.splitlines()
        if "--cluster" in command:
            continue
        printed = ""
        for _, *arguments in map(shlex.split, command.split(" | ")):
            monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(printed.encode())))
            status, printed, errors = run(*arguments)
            assert status == 0, f"{command}\n{errors}"
        for saved in re.findall(
            r"(?:-o|--summary|--plot|--table|--tree|--save-flags|--proof) (\S+)", command
        ):
            assert Path(saved).exists(), command
        expected, lines = untimed(shown), untimed(printed.splitlines())
        if "..." in expected:
            rest = iter(lines)
            assert [line for line in expected if line != "..." and line not in rest] == [], command
        elif expected and "^C" not in expected:
            assert lines == expected, command


def test_the_certificate_of_the_manual_is_valid(scratch_examples):
    blocks = dict(FENCED.findall(text_of(ROOT / "docs/certificates.md")))
    Path("two.json").write_text(blocks["json"], encoding="utf-8")
    Path("two.proof").write_text(blocks["proof"], encoding="utf-8")
    assert bnb.check(problem := bnb.read("two.json"), "two.proof").lower_bound == bnb.solve(problem).objective


def untimed(lines):
    """Without running times, and without the padding that depends on their width."""
    return [" ".join(TIMING.sub("TIME", line).split()) for line in lines if line]


def test_the_experiment_prints_the_tables_of_its_page(capsys):
    experiment()
    printed, shown = (
        re.findall(r"(?m)^\| (?:1–|All ).*", text)
        for text in (capsys.readouterr().out, text_of(ROOT / "docs/experiment.md"))
    )
    assert printed == shown != []


@pages_with(r"\]\((?!http)")
def test_the_links_of_a_page_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors_in(target), f"{path}#{anchor}"


def anchors_in(page):
    headings = re.findall(r"(?m)^#+ (.*)", FENCED.sub("", text_of(page)))
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@pages_with("`")
def test_what_a_page_names_exists(page):
    text = text_of(page)
    quotes = re.findall(r"`([^`]+)`", FENCED.sub("", text)) + re.findall(r"(?m)^\w*\$ +(bnb .*)", text)
    missing = [name for quote in quotes for name in missing_in(quote)]
    assert not missing, ", ".join(missing)


def missing_in(quote):
    """The files, modules, flags, switches and plain names in this piece of code that the project lacks."""
    if re.fullmatch(rf"[\w./]*(\w\.py|/)|({'|'.join(FOLDERS)})/[\w./-]*", quote):
        if not any(path.endswith("/" + quote.rstrip("/")) for path in project_files()):
            yield quote
    elif re.fullmatch(r"[A-Za-z_][A-Za-z_-]+(\(.*\))?", quote):
        yield from {quote.partition("(")[0]} - source_words() - NOT_IN_THE_SOURCE
    for name in re.findall(r"(?<![\w./])(?:bnb|bench)(?:\.\w+)+", quote):
        try:
            pkgutil.resolve_name(name)
        except (ImportError, AttributeError):
            yield name
    command = re.match(r"bnb (\w+)", quote)
    known = flags_of(command[1]) if command else {"--help", *flags_of(*COMMANDS), *bench_flags()}
    yield from (flag for flag in re.findall(r"(?<![\w-])--[a-z][a-z-]*", quote) if flag not in known)
    for flag, name in re.findall(r"(--with|--without|--search) ([a-z][\w-]*)", quote):
        if is_refused(flag, name):
            yield f"{flag} {name}"


@functools.cache
def project_files():
    paths = [*ROOT.iterdir(), *(path for folder in FOLDERS for path in (ROOT / folder).rglob("*"))]
    return [path.as_posix() for path in paths if "__pycache__" not in path.parts]


@functools.cache
def source_words():
    """Each word with hyphens counts whole and in parts."""
    sources = (Path(path) for path in project_files() if path.endswith((".py", ".toml", ".csv")))
    text = " ".join(text_of(path) for path in sources if not path.samefile(__file__))
    return {*re.findall(r"[\w-]+", text), *re.findall(r"\w+", text)}


@functools.cache
def flags_of(*commands):
    return {flag for each in commands for flag in re.findall(r"--[a-z-]+", run(each, "--help").out)}


@functools.cache
def bench_flags():
    """The benchmarks' flags are the parameters of their functions."""
    nodes = (node for path in ROOT.glob("bench/**/*.py") for node in ast.walk(ast.parse(text_of(path))))
    return {"--" + node.arg.replace("_", "-") for node in nodes if isinstance(node, ast.arg)}


def is_refused(flag, name):
    keyword = {"--with": "with_rules", "--without": "without_rules", "--search": "search"}[flag]
    try:
        bnb.solve(bnb.problem([1]), **{keyword: name})
    except bnb.InputError:
        return True
    return False


@pytest.mark.parametrize("script", sorted(path.name for path in ROOT.glob("examples/*.py")))
def test_an_example_runs(script, scratch_examples, capsys):
    runpy.run_path(script, run_name="__main__")
    assert KNOWN_LINES[script] in capsys.readouterr().out


def test_the_reference_is_what_the_docstrings_say():
    """`python docs/reference.py` writes it anew."""
    assert runpy.run_path(ROOT / "docs/reference.py")["reference"]() == text_of(ROOT / "docs/api.md")


def test_the_notebook_runs_and_shows_tables_and_pictures(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    notebook = nbformat.read(ROOT / "examples/workbench.ipynb", 4)
    NotebookClient(notebook, timeout=PATIENCE, resources={"metadata": {"path": ROOT / "examples"}}).execute()
    shown = [
        {kind for output in cell.outputs for kind in output.get("data", ())} & {"text/html", "image/png"}
        for cell in notebook.cells
        if cell.cell_type == "code"
    ]
    assert all(shown) and shown.count({"image/png"}) == 2
