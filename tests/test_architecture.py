"""What `docs/architecture.md` promises of the source."""

import ast
import sys
from collections import Counter
from pathlib import Path

import pytest

import bnb
from bnb.solver import solve
from bnb.solver.settings import Settings
from instances.checker import check
from instances.sources import source_files

KINDS = {"one-machine", "parallel", "cumulative", "job-shop", "flexible-shop", "open-shop", "project"}


def functions_run_by(action):
    """Those of the project, by qualified name."""
    seen, sources = set(), set(source_files())

    def hear(frame, event, _):
        code = frame.f_code
        if event == "call" and code.co_filename in sources:
            seen.add((Path(code.co_filename).stem, code.co_qualname))

    sys.setprofile(hear)
    try:
        action()
    finally:
        sys.setprofile(None)
    return seen


@pytest.mark.parametrize(
    "problem",
    [
        bnb.problem([3, 3, 2, 2, 2], due=[4, 5, 6, 6, 2], machines=2),
        bnb.generate("cumulative", jobs=12),
        bnb.generate("flexible-shop", jobs=4, machines=3, families=2, min_wait=1, max_wait=30),
        bnb.generate("open-shop", jobs=4, machines=4),
        bnb.generate("lagged-project", jobs=10),
    ],
    ids=lambda problem: problem.kind,
)
def test_the_checker_shares_no_code_with_the_searches(problem):
    """Both count the tasks, and ask whether they are in a shop."""
    outcome = solve.solve_problem(problem, settings := Settings(threads=1, rules={"hold-back": False}))
    judging = functions_run_by(lambda: check(problem, outcome.start, outcome.machine))
    run = solve.run_for(problem, settings, None, None)
    searching = functions_run_by(lambda: solve.race_on(run, solve.Lowered(problem)))
    assert run.upper == outcome.upper and len(judging) > 8 and len(searching) > 30
    assert {name for _, name in judging & searching} <= {"Tasks.__len__", "Views.is_shop", "Jobs.have_routes"}


def test_no_code_asks_for_the_kind_of_a_problem_but_to_show_it():
    def is_about_a_kind(node):
        parts = list(ast.walk(node))
        asks = any(isinstance(each, ast.Attribute) and each.attr == "kind" for each in parts)
        return asks and any(isinstance(each, ast.Constant) and each.value in KINDS for each in parts)

    assert is_about_a_kind(ast.parse("problem.kind in ('project', 'parallel')"))
    for path in source_files():
        tests = (
            node for node in ast.walk(ast.parse(Path(path).read_bytes())) if isinstance(node, ast.Compare)
        )
        assert not any(map(is_about_a_kind, tests)), path


def test_the_name_of_a_file_finds_it():
    names = Counter(Path(path).stem for path in source_files() if not Path(path).stem.startswith("__"))
    assert [name for name, count in names.items() if count > 1] == []
