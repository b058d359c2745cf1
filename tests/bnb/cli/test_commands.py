import io
import json
import re
import sys
from pathlib import Path

import pytest

import bnb
from bnb.solver.settings import METHODS
from tests.commands import read_csv, run, untimed, write_endless, write_jobs, write_text

pytestmark = pytest.mark.usefixtures("folder")

ORDERS = "job,release,duration,deadline\nA,0,4,5\nB,0,4,5\nC,4,1.5,9\n"
NAMES = ["=1+1", "-2", "@x", "'quoted", "[red]a[/red]", "\x1b[31mred", "two\nlines", ":smile:", "Müller, B"]


def test_people_see_the_figures_and_the_schedule():
    ending = run("solve", write_jobs("carlier.json"))
    assert ending.status == 0
    for line in ("status +optimal", "makespan +50", "lower bound +50", r"nodes +\d+", "6 +0 +6 +1"):
        assert re.search(f"(?m)^{line}$", ending.out)


def test_a_bad_file_does_not_stop_a_batch():
    ending = run("solve", write_jobs("b.json"), "missing.txt", write_jobs("a.json", [(1, 2, 3)]), "--json")
    assert ending.status == 2
    assert [(answer["instance"], answer["status"], answer.get("objective")) for answer in ending.answers] == [
        ("b", "optimal", 50),
        ("missing", "error", None),
        ("a", "optimal", 6),
    ]
    assert f"error: {ending.answers[1]['error']}" in ending.err


def test_a_problem_that_the_command_does_not_fit_is_an_error_of_its_file():
    ending = run("machines", write_jobs("tails.json"), write_text("orders.csv", ORDERS), "--json")
    assert ending.status == 2
    assert ending.answers[0]["error"].startswith("tails.json: ")
    assert ending.answers[1]["objective"] == 2


def test_folders_are_read_in_order_and_summed_up():
    for path in ("set/b/1.json", "set/a/3.json", "set/a/2.json"):
        write_jobs(path)
    for path in ("set/README.md", "set/.hidden", "set/old.csv.journal"):
        write_text(path, "not data")
    ending = run("solve", "set")
    assert ending.status == 0
    assert re.findall(r"(?m)^(\d): optimal, makespan 50", ending.out) == ["2", "3", "1"]
    assert re.findall(r"(?m)^(set/\w) +(\d) ", ending.out) == [("set/a", "2"), ("set/b", "1")]


def test_an_empty_folder_is_an_error(folder):
    ending = run("solve", folder)
    assert ending.status == 2
    assert "no data files" in ending.err


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"0 2 1\n0 3 0\n")))
    assert run("solve", "-", "--json", "--machines", 2).answers[0]["objective"] == 3


def test_the_flag_that_a_message_names_settles_the_ambiguity():
    write_text("dates.csv", "release,duration\n03/04/2027 08:00,1:00\n")
    assert "--date-order" in run("solve", "dates.csv").err
    answer = run("solve", "dates.csv", "--date-order", "mdy", "--json").answers[0]
    assert answer["objective"] == "2027-03-04T09:00:00"


def test_notes_go_to_standard_error():
    ending = run("solve", write_text("typo.csv", "duration,colour\n3,red\n"), "--json")
    assert ending.answers[0]["objective"] == 3
    assert re.search("(?m)^note: typo.csv: .*colour", ending.err)


def test_one_thread_and_one_seed_repeat_exactly():
    arguments = (
        "solve",
        write_endless("endless.json"),
        "--json",
        "--threads",
        1,
        "--node-limit",
        500,
        "--seed",
        3,
    )
    first, second = run(*arguments), run(*arguments)
    assert (first.status, first.answers[0]["status"]) == (0, "feasible")
    assert untimed(first.answers) == untimed(second.answers)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--machnes 2", "--machnes"),
        ("--machines 1.5", "whole number"),
        ("--threads 1.5", "whole number"),
        ("--time-limit nan", "time limit"),
        ("--search best", "no search 'best'"),
        ("--with selection --without selection", "both on and off"),
        ("--format xml", "no format 'xml'"),
        ("--resume", "needs the -o"),
        ("--start missing.json", "missing.json"),
    ],
)
def test_bad_usage_is_refused_before_any_work(flags, cause):
    ending = run("solve", write_jobs("a.json"), "--json", *flags.split())
    assert (ending.status, ending.out) == (2, "")
    assert cause in ending.err


def test_the_version():
    assert run("--version").out.strip() == bnb.__version__


@pytest.mark.parametrize("plan", ["plan.json", "plan.jsonl", "plan.csv"])
def test_a_saved_schedule_passes_verify_and_serves_as_a_start(plan):
    problem = (write_text("orders.csv", ORDERS), "--machines", 2, "--json")
    assert run("solve", *problem, "-o", plan).status == 0
    ending = run("verify", *problem, plan)
    assert (ending.status, ending.answers[0]["status"], ending.answers[0]["objective"]) == (0, "valid", 5.5)
    assert run("solve", *problem, "--start", plan, "--node-limit", 0).answers[0]["objective"] == 5.5


def test_verify_lists_each_fault():
    write_text("plan.csv", "job,start\nA,0\nB,2\nC,3\n")
    ending = run("verify", write_text("orders.csv", ORDERS), "plan.csv")
    assert ending.status == 1
    for fault in ("'C' starts at 3.0, before its release", "'B' ends at 6.0, after its deadline", "share"):
        assert fault in ending.out


def test_verify_finds_each_instance_its_schedule():
    write_text("many.txt", "data.1:\n1\n0 2 1\n\ndata.2:\n2\n0 2 1\n0 3 0\n")
    run("solve", "many.txt", "-o", "plans.csv")
    assert [answer["objective"] for answer in run("verify", "many.txt", "plans.csv", "--json").answers] == [
        3,
        5,
    ]


def test_an_unreadable_schedule_is_bad_input_and_no_rejection():
    assert run("verify", write_jobs("a.json"), write_text("plan.csv", "nothing,here\n1,2\n")).status == 2


def test_names_stay_text():
    jobs = [{"name": name, "duration": 1, "due": 20} for name in NAMES]
    write_text("names.json", json.dumps({"name": "=[b]\x1b", "jobs": jobs}))
    shown = run("solve", "names.json", "-o", "plan.csv", "--summary", "summary.csv").out
    assert "\x1b" not in shown + run("solve", "names.json", "names.json").out
    assert all(name in shown for name in ("[red]a[/red]", r"\x1b[31mred", r"two\nlines", ":smile:", "Müller"))

    rows = read_csv("plan.csv")
    assert [row["job"] for row in rows[:3]] == ["'=1+1", "'-2", "'@x"]
    assert rows[0]["instance"] == read_csv("summary.csv")[0]["instance"] == "'=[b]\x1b"
    assert all(int(row["lateness"]) < 0 for row in rows)
    assert run("verify", "names.json", "plan.csv").status == 0


@pytest.mark.parametrize(
    ("table", "entry", "value"),
    [
        (
            "job,operation,machine,duration\nA,cut,Saw,2\nA,paint,Booth,3\nB,paint,Booth,1\n",
            {"job": "A", "operation": "cut", "start": 0, "end": 2, "machine": "Saw"},
            5,
        ),
        (
            "task,duration,predecessors,crew\ncapacity,,,2\nA,2,,1\nB,3,A,2\nC,1,A,1\n",
            {"job": "A", "start": 0, "end": 2},
            6,
        ),
    ],
    ids=["shop", "project"],
)
def test_shops_and_projects_keep_their_labels_and_pass_verify(table, entry, value):
    answer = run("solve", write_text("table.csv", table), "--json", "-o", "plan.csv").answers[0]
    assert (answer["objective"], answer["schedule"][0]) == (value, entry)
    assert run("verify", "table.csv", "plan.csv").out == f"table: valid, makespan {value}\n"


def test_the_help_and_the_manual_name_each_method():
    manual = (Path(__file__).parents[3] / "docs/methods.md").read_text("utf-8")
    shown = run("solve", "--help").out
    assert [method for method in METHODS if f"{method}:" not in shown or f"`{method}`" not in manual] == []
