"""`bnb solve --proof`, `bnb check`, and the checker when it is copied out."""

import ast
import json
import re
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import bnb
from bnb.certificates import bnb_check
from tests.bnb.certificates.covered import SEARCHED, certify, stated
from tests.commands import PATIENCE, run
from tests.instances.formats.files import PSPLIB

FILES = {
    "a.jsp": "# Three jobs\n3 2\n1 4 0 3\n0 5 1 2 -1 -1\n1 3 0 6\n",
    "a.fjs": "3 2 1.5\n2 2 2 4 1 6 1 1 3\n1 2 1 5 2 5\n2 1 2 4 2 1 2 2 3\n",
    "a.osp": "3 3\n4 1 6\n5 5 1\n2 6 4\n",
    "a.rcp": "5 2\n3 2\n0 0 0 3 2 3 4\n3 2 1 1 5\n4 2 0 1 5\n2 1 2 1\n5\n0 0 0 0\n",
    "a.sch": "2 1 0 0\n0 1 2 1 2 [0] [0]\n1 1 2 2 3 [-1] [3]\n2 1 2 1 3 [-5] [4]\n3 1 0\n"
    "0 1 0 0\n1 1 3 2\n2 1 4 2\n3 1 0 0\n3\n",
    "a.sm": PSPLIB.replace("2      0        9", "2      5        9"),  # With a release.
    "a.json": '{"capacity": 3, "jobs": [{"duration": 1.5, "demand": 2, "due": 1},'
    ' {"duration": 2, "demand": 2, "due": 2}]}',
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bnb.write(SEARCHED["flexible"], "shop.json")


def alone(*arguments):
    """The copy runs with no packages, and away from the project."""
    command = [sys.executable, "-I", "-S", shutil.copy(bnb_check.__file__, "."), *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)


def test_the_checker_is_short_and_imports_only_the_standard_library():
    text = Path(bnb_check.__file__).read_text(encoding="utf-8")
    nodes = [node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Import | ast.ImportFrom)]
    names = {(getattr(node, "module", None) or node.names[0].name).partition(".")[0] for node in nodes}
    assert "json" in names and names <= sys.stdlib_module_names and text.count("\n") < 600


@pytest.mark.parametrize("name", FILES)
def test_the_copy_reads_a_file_as_bnb_does_and_accepts_its_certificate(name):
    Path(name).write_text(FILES[name])
    own, theirs = bnb_check.read_problem(FILES[name], Path(name).suffix), stated(bnb.read(name))
    assert (own.tasks, own.capacities, {*own.links}) == (theirs.tasks, theirs.capacities, {*theirs.links})
    (answer,) = run("solve", name, "--proof", "a.proof", "--json").answers
    assert answer["certified"] and answer["certified_bound"] == answer["objective"]
    (check,) = run("check", name, "a.proof", "--json").answers
    fields = {"status": "valid", "lower_bound": answer["objective"], "infeasible": False, "faults": []}
    assert check == {"instance": "a"} | fields
    ending = alone(name, "a.proof")
    assert ending.returncode == 0 and float(Fraction(ending.stdout.split()[-1])) == answer["objective"]


@pytest.mark.parametrize(
    "text",
    [
        '{"resources": [{"name": "cash", "capacity": 3, "renewable": false}], "tasks": [{"duration": 1}]}',
        '{"machines": [{"name": "A", "closed": [[0, 1]]}], "jobs": [{"duration": 1}]}',
        '{"machines": 2, "jobs": [{"duration": 1, "family": "red"}]}',
        '{"minimize": "tardiness", "machines": 1, "jobs": [{"duration": 1, "due": 0}]}',
        '{"operations": [{"job": 1, "step": 1, "machine": ["A", "B"], "duration": 1}]}',
        '{"operations": [{"job": 1, "step": 1, "machine": null, "duration": 1}]}',
        '{"capacity": 1, "tasks": [{"duration": 1}, {"duration": 1}, {"duration": 1, "predecessors": "12"}]}',
        '{"jobs": [{"duration": 3}, {"duration": 1, "predecessors": [1]}]}',
        '{"capacity": 2, "jobs": [{"duration": 3, "demand": NaN}]}',
        '{"operations": [{"job": 1, "step": 1, "machine": "A or B", "duration": 1}]}',
        '{"operations": [{"job": 1, "operation": 20, "machine": "A", "duration": 1}]}',
        '{"machines": 1, "jobs": [{"duration": -1}]}',
        '{"machines": 1, "jobs": [{"duration": "3 min"}]}',
        '{"machines": 1, "jobs": []}',
        "[1, 2",
    ],
)
def test_the_copy_refuses_what_it_could_misread(text):
    with pytest.raises(bnb_check.Unreadable):
        bnb_check.read_problem(text, ".json")


@pytest.mark.parametrize("name", [name for name in FILES if name != "a.osp"])
def test_the_copy_refuses_a_file_that_is_cut_short(name):
    with pytest.raises(bnb_check.Unreadable):
        bnb_check.read_problem(FILES[name].rstrip("*\n").rpartition(" ")[0].rstrip(), Path(name).suffix)


@pytest.mark.parametrize(
    "number",
    [
        "0.333333333333333",
        "0.333333333333334",
        "0.012987012987012",
        "66666.6666666667",
        "0.3333333333",
        "0.1000000000",
    ],
)
def test_the_copy_takes_decimals_for_a_fraction_only_where_bnb_does(number):
    Path("a.json").write_text(text := f'{{"machines": 1, "jobs": [{{"duration": {number}}}]}}')
    tasks = (problem := bnb.read("a.json")).tasks
    meant = {0: Fraction(int(tasks.duration[0]), tasks.clock.ticks_in_unit)}
    assert (
        bnb_check.read_problem(text, ".json").tasks[0].durations
        == stated(problem).tasks[0].durations
        == meant
    )


def test_the_exit_status_of_the_copy_tells_an_invalid_certificate_from_a_missing_one():
    Path("a.proof").write_text("bnb-certificate 1\nmakespan >= 10000\nunit 1\nend\n")
    endings = [alone("shop.json", "a.proof"), alone("shop.json", "none.proof"), alone()]
    assert [each.returncode for each in endings] == [1, 2, 2]
    assert endings[0].stdout == "invalid: line 4 'end': there is no contradiction yet\n"
    assert not any("Traceback" in each.stderr for each in endings)


def test_a_certificate_holds_for_a_renamed_copy():
    bound, document = (
        certify(SEARCHED["flexible"], "a.proof").objective,
        json.loads(Path("shop.json").read_text()),
    )
    del document["machines"], document["name"]
    for each in document["operations"]:
        durations = each.pop("durations", None) or {each.pop("machine"): each.pop("duration")}
        each["durations"] = {f"Mill{9 - int(key)}": time for key, time in reversed(durations.items())}
        each["job"] = f"Order {99 - int(each['job'])}"
    Path("renamed.json").write_text(json.dumps(document))
    assert run("check", "renamed.json", "a.proof", "--json").answers[0]["lower_bound"] == bound
    assert alone("renamed.json", "a.proof").stdout == f"valid: makespan >= {bound}\n"


DAMAGES = {
    "empty": (lambda text: b"", "line 1: expected"),
    "later version": (lambda text: text.replace(b"certificate 1", b"certificate 2"), "line 1: expected"),
    "no unit": (lambda text: text.replace(b"unit 1", b"unit 0"), "line 1: expected"),
    "false unit": (lambda text: text.replace(b"unit 1", b"unit 2"), "doesn't divide"),
    "cut": (lambda text: text[:-4], "ends before the proof"),
    "cut in a line": (lambda text: text[: text.index(b" path") + 3], "line 4 .*no such rule"),
    "binary": (lambda text: text.replace(b"path", b"\xff\x00\x1b", 1), r"line 4 .*\\xff.*cannot be read"),
    "no task": (lambda text: text.replace(b"path s", b"path s9999", 1), "line 4 .* is unknown"),
    "many digits": (
        lambda text: text.replace(b">=", b">=" + b"9" * 5000, 2).replace(b"9" * 5000, b"", 1),
        "line 4 ",
    ),
    "goes on": (lambda text: text + b"end\n", "has ended already"),
    "long line": (lambda text: text[:-4] + b" " * (bnb_check.LONGEST_LINE + 1), "too long"),
}


@pytest.mark.parametrize("damage", DAMAGES)
def test_a_damaged_certificate_is_invalid_with_its_first_fault(damage):
    certify(SEARCHED["flexible"], path := Path("a.proof"))
    path.write_bytes(DAMAGES[damage][0](path.read_bytes()))
    ending = run("check", "shop.json", path, "--json")
    (answer,) = ending.answers
    assert (ending.status, answer["status"], answer["lower_bound"], answer["infeasible"]) == (
        1,
        "invalid",
        None,
        False,
    )
    assert len(answer["faults"]) == 1 and re.search(DAMAGES[damage][1], answer["faults"][0])


def test_a_foreign_or_oversized_certificate_is_invalid_and_windows_line_ends_are_not():
    certify(SEARCHED["job-shop"], path := Path("a.proof"))
    assert not bnb.check(SEARCHED["flexible"], path)
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert bnb.check(SEARCHED["job-shop"], path)
    with path.open("r+b") as file:
        file.truncate(bnb_check.LARGEST_FILE + 1)
    assert "more than 4,294,967,296 bytes" in bnb.check(SEARCHED["job-shop"], path).faults[0]


def test_weights_that_take_too_long_are_refused(monkeypatch):
    monkeypatch.setattr(bnb_check, "MOST_WORK", 100)
    weights = " ".join(f"{task}={task}" for task in range(1, 21))
    Path("a.proof").write_text(f"bnb-certificate 1\ninfeasible\nunit 1\nweights w1 999 {weights}\n")
    assert "too long" in bnb.check(bnb.problem([1] * 20, capacity=99, demand=range(20)), "a.proof").faults[0]


def test_infeasibility_is_certified():
    bnb.write(bnb.problem([3, 3, 3], deadline=[5, 5, 5], machines=2), "tight.json")
    (answer,) = run("solve", "tight.json", "--proof", "a.proof", "--json").answers
    assert (answer["status"], answer["certified"], answer["certified_bound"]) == ("infeasible", True, None)
    assert run("check", "tight.json", "a.proof").out == "problem: valid, there is no schedule\n"
    assert run("check", "tight.json", "a.proof", "--machines", 3).status == 1


def test_a_folder_takes_a_certificate_for_each_instance():
    Path("set").mkdir()
    for name in ("job-shop", "project"):
        bnb.write(SEARCHED[name], f"set/{name}.json")
    assert "give a folder" in run("solve", "set", "--proof", "a.proof").err
    ending = run("solve", "set", "set/project.json", "--proof", "set", "--json")
    assert [each.get("certified") for each in ending.answers] == [
        True,
        True,
        None,
    ] and "same name" in ending.err
    ending = run("check", "set", "set", "--json")
    assert (ending.status, [each["status"] for each in ending.answers]) == (0, ["valid", "valid"])


def test_a_resumed_batch_makes_a_certificate_again_that_is_gone_or_says_less(monkeypatch):
    monkeypatch.setattr("bnb.batch.journal.Journal.remove", lambda _: None)
    arguments = "solve", "shop.json", "--proof", "a.proof", "--summary", "a.csv", "--json"
    (first,) = run(*arguments).answers
    assert run(*arguments, "--resume").answers == [first]
    for spoil in (Path("a.proof").unlink, lambda: run(*arguments[:4], "--time-limit", 0)):
        spoil()
        assert run(*arguments, "--resume").answers[0]["certified_bound"] == first["objective"]
        assert bnb.check(SEARCHED["flexible"], "a.proof").lower_bound == first["objective"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "shop.json", "--proof", "shop.json"], "something other than a certificate"),
        (["solve", "shop.json", "--proof", "a.json", "-o", "a.json"], "overwrite the file of"),
        (["solve", "shop.json", "--proof", "a.json.journal", "-o", "a.json"], "the file of the journal"),
        (["solve", "shop.json", "--proof", "none/a.proof"], "its folder does not exist"),
        (["solve", "shop.json", "--proof", "a.proof", "--cluster", "local"], "on one computer"),
        (
            ["solve", "shop.json", "--proof", "a.proof", "--minimize", "completion"],
            "don't cover the objective",
        ),
        (["solve", "shop.json", "--proof", "none/"], "a folder that exists"),
        (["check", "shop.json", "none.proof"], "none.proof: No such file"),
    ],
)
def test_a_bad_request_is_refused_and_loses_nothing(arguments, cause):
    before = Path("shop.json").read_text()
    ending = run(*arguments)
    assert ending.status == 2 and cause in ending.err
    assert [each.name for each in Path().iterdir()] == ["shop.json"] and Path(
        "shop.json"
    ).read_text() == before


def test_without_a_proof_the_json_is_as_before():
    assert not {"certified", "certified_bound"} & run("solve", "shop.json", "--json").answers[0].keys()
