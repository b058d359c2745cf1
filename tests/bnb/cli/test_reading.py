"""What a command says that a file was read as, and the flags that are saved for it."""

import os
from pathlib import Path

import pytest

import bnb
from tests.commands import run, write_text
from tests.instances.formats import files

WEEK = "Order,Run,Ships,Customer,Ann's guess\nGate,3,5,Acme,1\nBench,4,6,Bolt & Co,2\n"
FLAGS = ["--column", "duration=Run", "--column", "due=Ships", "--ignore", "Ann's guess"]


@pytest.fixture(autouse=True)
def week(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_text("week.csv", WEEK)


def test_a_solve_says_what_the_file_was_read_as():
    ending = run("solve", "week.csv", *FLAGS, "--json", "--max-lateness-only")
    assert ending.answers[0]["objective"] == 1
    assert ending.err.splitlines() == [
        "read: week.csv: as a table: 2 jobs on 1 machine; minimising the maximum lateness",
        "note: week.csv: name = 'Order', duration = 'Run', due = 'Ships'; ignored the column 'Customer';"
        """ ignored the column "Ann's guess", as asked""",
    ]


def test_a_file_of_many_instances_says_so_once():
    ending = run("solve", write_text("many.txt", files.RPQ_BLOCKS))
    assert ending.err == (
        "read: many.txt: the first of 2 instances, as rows of r p q: 1 job on 1 machine;"
        " minimising the makespan\n"
    )


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        (files.RPQ, ["job 1", "release 0", "duration 6", "tail 17"]),
        (files.DATED, ["work may begin 2031-05-14 08:00", "duration 45 min", "due 2031-05-14 10:00"]),
        (
            files.JSON_FLEXIBLE,
            ["takes 4.0 on machine Saw or 6.0 on machine Mill", "wait before at least 1.0, at most 5.0"],
        ),
        (files.PSPLIB, ["task 2", "needs 2 of 3 R1 and 1 of 1 R2", "follows 1", "leads to 4"]),
        (files.LAGS_TABLE, ["leads to 2 (SS, at least 2.0), 3 (FF, at least -1.5)"]),
        ("job,duration,Customer\nGate,3,Acme\n", ["other cells Customer = Acme"]),
    ],
)
def test_describe_shows_the_first_job_in_full(text, lines):
    ending = run("describe", write_text("plan", text))
    assert ending.status == 0
    assert set(lines) <= {" ".join(line.split()) for line in ending.out.splitlines()}
    assert ending.out.rstrip() == bnb.describe(files.problem(text))


def test_describe_goes_on_after_a_file_that_stops():
    ending = run("describe", "week.csv", write_text("next.csv", files.TABLE))
    assert (ending.status, "next: as a table" in ending.out, "error: week.csv" in ending.err) == (
        2,
        True,
        True,
    )


def test_saved_flags_read_the_file_as_the_typed_ones_did():
    write_text("tables/setups.csv", "from,to,duration\nGate,Bench,2\nBench,Gate,9\n")
    Path("kept").mkdir()
    typed = run("describe", "week.csv", *FLAGS, "--setups", "tables/setups.csv", "--save-flags", "kept/erp")
    assert "with set-ups" in typed.out
    assert run("describe", "week.csv", "--flags", "kept/erp") == typed
    problem = bnb.read("week.csv", flags="kept/erp", note=print)
    assert bnb.verify(problem, [0, 5]).objective == 3


def test_typed_flags_replace_saved_ones_or_add_to_them():
    write_text(
        "erp.flags", "# Every Monday.\n--machines=2 --column duration=Run\n--ignore Ships  # Unsure.\n"
    )
    more = ["--flags", "erp.flags", "--machines", "3", "--ignore", "Ann's guess"]
    assert "2 jobs on 3 machines" in run("describe", "week.csv", *more, "--save-flags", "erp.flags").out
    assert "2 jobs on 3 machines" in run("describe", ".", "--flags", "erp.flags").out


@pytest.mark.skipif(not os.path.isdir("/dev/fd"), reason="a pipe has no path here")
@pytest.mark.parametrize("command", ["solve w.csv", "verify w.csv plan.json", "describe w.csv"])
def test_saved_flags_may_come_from_a_pipe(command):
    write_text("w.csv", "job,duration\na,2\nb,3\n")
    run("solve", "w.csv", "--machines", "2", "-o", "plan.json")
    source, sink = os.pipe()
    with open(source):
        with open(sink, "w") as pipe:
            pipe.write("--machines 2\n")
        said = run(*command.split(), "--flags", f"/dev/fd/{source}")
    assert "2 jobs on 2 machines" in said.out + said.err


def test_a_saved_origin_gets_a_note():
    write_text("erp.flags", "--origin 2031-05-12\n")
    path = write_text("dated.csv", files.DATED)
    assert "the origin '2031-05-12' is a saved one" in run("describe", path, "--flags", "erp.flags").err
    assert "saved" not in run("describe", path, "--flags", "erp.flags", "--origin", "2031-05-13").err


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("--machines 2\n--time-limit 5\n", "line 2: '--time-limit' is no flag for reading"),
        ("--ignore Lot size\n", "line 1: 'size' is no flag for reading"),
        ("--ignore 'Lot\n", "line 1: a quote is left open"),
        ("--ignore --no-idle\n", "line 1: --ignore needs a value"),
        ("--machines many\n", "the number of machines must be a whole number"),
    ],
)
def test_a_fault_in_saved_flags_is_named(text, cause):
    ending = run("describe", "week.csv", "--flags", write_text("erp.flags", text))
    assert ending.status == 2
    assert f"error: erp.flags: {cause}" in ending.err


def test_a_workbook_is_no_file_of_flags():
    Path("book").write_bytes(files.workbook(Jobs=[["duration"], [3]]))
    assert run("describe", "week.csv", "--flags", "book").err.startswith("error: book: line 1: ")


def test_saving_flags_loses_nothing():
    assert run("describe", "week.csv", *FLAGS, "--save-flags", "week.csv").status == 2
    assert Path("week.csv").read_text() == WEEK
    kept = write_text("erp.flags", "--machines 2\n")
    assert run("describe", "week.csv", "--column", "duration=Typo", "--save-flags", kept).status == 2
    assert kept.read_text() == "--machines 2\n"
