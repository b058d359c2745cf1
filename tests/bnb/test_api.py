import ast
import importlib
import io
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import bnb
from instances.sources import PACKAGES, ROOT
from tests.commands import CARLIER, write_endless, write_text

RELEASE, DURATION, TAIL = zip(*CARLIER, strict=True)
PROBLEM = bnb.problem(DURATION, release=RELEASE, tail=TAIL, name="carlier")
SHOP = bnb.job_shop({"A": [("saw", 2), ("drill", 3)], "B": [("drill", 1)]})


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)


def test_solve_gives_the_fields_of_the_json():
    result = bnb.solve(PROBLEM)
    assert (result.instance, result.problem, result.status) == ("carlier", "one-machine", "optimal")
    assert result.objective == result.lower_bound == 50
    assert [entry.job for entry in result.schedule] == list("1234567")
    assert max(entry.end + tail for entry, tail in zip(result.schedule, TAIL, strict=True)) == 50
    assert result.nodes == sum(result.statistics.nodes_by_method.values())


def test_a_limit_leaves_a_schedule_and_a_bound():
    result = bnb.solve(PROBLEM, node_limit=1, search="carlier", without_rules=["adjustment", "selection"])
    assert result.status == "feasible"
    assert 49 == result.lower_bound < result.objective <= 53


def test_the_callback_hears_each_improvement_in_the_users_units():
    heard = []
    tenths = bnb.problem(np.array(DURATION) / 10, release=np.array(RELEASE) / 10, tail=np.array(TAIL) / 10)
    bnb.solve(tenths, threads=1, callback=heard.append)
    values = [found.objective for found in heard]
    assert values == sorted(set(values), reverse=True)
    assert (values[0], values[-1]) == (Decimal("5.3"), Decimal("5.0"))
    assert [bnb.verify(tenths, found.schedule).objective for found in heard] == values


def test_the_callback_stops_the_search(folder):
    assert bnb.solve(bnb.read(write_endless("endless.json")), callback=lambda _: True).status == "feasible"


def test_a_start_is_kept_when_there_is_no_time_to_improve():
    assert bnb.solve(PROBLEM, start=bnb.solve(PROBLEM), node_limit=0).objective == 50
    with pytest.raises(bnb.InputError, match="before its release"):
        bnb.solve(PROBLEM, start=[0] * 7)


def test_fewest_machines_comes_with_its_proof():
    heard = []
    result = bnb.fewest_machines(bnb.problem([4, 4, 4, 1], due=[6, 6, 6, 20]), callback=heard.append)
    assert (result.status, result.objective, result.problem) == ("optimal", 3, "parallel")
    assert heard[-1].objective == 3
    assert bnb.verify(result.model, result).objective <= 0

    result = bnb.fewest_machines(bnb.problem([4, 4, 4, 1], due=[4, 4, 4, 20]))
    window = result.overload
    assert (window.jobs, window.begin, window.end, window.work) == (("1", "2", "3"), 0, 4, 12)
    assert window.capacity == 2


def test_a_job_that_misses_its_due_date_on_any_number_of_machines_is_named():
    result = bnb.fewest_machines(bnb.problem([1, 5], due=[9, 4], names=["short", "long"]))
    assert (result.status, result.overload.jobs) == ("infeasible", ("long",))


def test_verify_takes_starts_or_entries_in_any_order():
    problem = bnb.problem([2, 3], names=["A", "B"])
    assert bnb.verify(problem, np.array([3, 0])).objective == 5
    assert bnb.verify(problem, [{"job": "B", "start": 4}, {"job": "A", "start": 0}]).objective == 7
    assert bnb.verify(problem, pd.DataFrame({"job": ["B", "A"], "start": [0, 4]})).objective == 6


@pytest.mark.parametrize(
    ("problem", "schedule", "fault"),
    [
        (bnb.problem([2, 3]), [0, 1], "share a machine"),
        (bnb.problem([2, 3]), [{"job": "1", "start": 0}], "job 2 is missing"),
        (
            SHOP,
            [{"start": s, "machine": m} for s, m in [(0, "saw"), (2, "drill"), (5, "saw")]],
            "needs drill",
        ),
    ],
)
def test_verify_names_what_is_broken(problem, schedule, fault):
    verification = bnb.verify(problem, schedule)
    assert not verification
    assert verification.objective is None
    assert fault in str(verification)


def test_a_written_problem_reads_back_equal(folder):
    for problem in (PROBLEM, SHOP):
        bnb.write(problem, "saved.json")
        assert bnb.read("saved.json") == problem


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: bnb.solve("jobs.json"), "bnb.read"),
        (lambda: bnb.solve(PROBLEM, time_limit=-1), "time limit"),
        (lambda: bnb.solve(PROBLEM, with_rules="magic"), "no rule 'magic'"),
        (lambda: bnb.verify(PROBLEM, 7), "a schedule is"),
        (lambda: bnb.fewest_machines(SHOP), "one resource"),
        (lambda: bnb.read(io.BytesIO(b"1 2 3"), file_name="jobs.txt"), "a path or the bytes of a file"),
    ],
)
def test_bad_arguments_are_input_errors(call, cause):
    with pytest.raises(bnb.InputError, match=cause):
        call()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: bnb.read(b"1 2 3", machine=2), "there is no keyword 'machine'"),
        (lambda: bnb.problem([1], machine=2), "there is no keyword 'machine'"),
        (lambda: bnb.profile(PROBLEM, machine=2), "there is no keyword 'machine'"),
        (lambda: bnb.solve(PROBLEM).schedule["A"], "a position or a model's task, not 'A'"),
    ],
)
def test_a_wrong_keyword_or_index_is_named(call, cause):
    with pytest.raises(TypeError, match=cause):
        call()


@pytest.mark.parametrize("name", ["jitted", "plots"])
def test_a_public_module_needs_no_import_of_its_own(name, monkeypatch):
    module = importlib.import_module(f"bnb.{name}")
    monkeypatch.delattr(bnb, name)
    assert getattr(bnb, name) is module


def test_type_checkers_see_exactly_the_exported_names():
    imports = [
        node for node in ast.walk(ast.parse(Path(bnb.__file__).read_text())) if isinstance(node, ast.alias)
    ]
    assert sorted(node.asname for node in imports if node.asname) == sorted(
        [*bnb.__all__, "compile", "jitted", "plots"]
    )
    assert [getattr(bnb, name).__name__ for name in bnb.__all__] == bnb.__all__


def test_reading_and_help_load_no_numba(folder):
    write_text("jobs.txt", "0 1 2\n3 4 5\n")
    ending = python(
        "import sys, bnb, bnb.cli.app as cli; bnb.read('jobs.txt'); bnb.solve\n"
        "for name in cli.COMMANDS: cli.app([name, '--help'])\n"
        "print('numba' in sys.modules)"
    )
    assert ending.stdout.splitlines()[-1] == "False"


@pytest.mark.parametrize("file", ["heuristics.py", "bounds.py", "instances/__init__.py"])
def test_a_module_that_shadows_ours_is_named(folder, file):
    write_text(file, "")
    assert f"{file} shadows the package" in python("import bnb").stderr


def test_a_folder_of_data_named_instances_shadows_nothing(folder):
    write_text("instances/a.txt", "0 1 2\n")
    assert python("import bnb; print(bnb.read('instances/a.txt').name)").stdout == "a\n"


def test_a_callback_must_be_a_function():
    with pytest.raises(bnb.InputError, match="the callback must be a function"):
        bnb.solve(bnb.problem([1]), callback=3)


def test_every_package_is_marked_as_typed():
    assert all(Path(ROOT, package, "py.typed").exists() for package in PACKAGES)


def test_thirds_are_exact_from_input_to_saved_schedule(folder):
    thirds = bnb.problem([2 / 3] * 3, deadline=2)
    result = bnb.solve(thirds)
    assert (result.status, result.objective) == ("optimal", 2)
    assert sorted(map(str, result.schedule.columns()["start"])) == [
        "0",
        "0.666666666666667",
        "1.333333333333333",
    ]
    bnb.write(thirds, "thirds.json")
    assert bnb.read("thirds.json") == thirds
    assert bnb.verify(thirds, write_text("plan.json", result.to_json()))
    assert bnb.verify(thirds, ["0", "0.666666666666667", "1.333333333333334"])
