"""Two plans side by side."""

from datetime import datetime

import pytest

import bnb
from tests.commands import run, write_text

pytestmark = pytest.mark.usefixtures("folder")
BOOK = "Order,Hours,Release date,Due date\nA,6,2027-03-05,2027-03-05\nB,6,2027-03-05 14:00,2027-03-06\n"
HOURS = ("--hours", "Mon-Fri 08:00-16:00", "--due-time", "16:00")


@pytest.mark.parametrize(("old", "new"), [("old.csv", "new.xlsx"), ("old.xlsx", "new.json")])
def test_what_overtime_buys_in_any_formats(old, new):
    run("solve", write_text("book.csv", BOOK), *HOURS, "-o", old)
    run("solve", "book.csv", *HOURS, "--overtime", "*=2027-03-06 08:00..2027-03-06 12:00", "-o", new)
    difference = bnb.diff(old, new)
    end = datetime(2027, 3, 8, 12)
    assert difference.old == {"late_jobs": 1, "max_lateness": 14400, "total_lateness": 14400, "end": end}
    (answer,) = run("diff", old, new, "--json").answers
    assert answer["jobs"] == [
        {"job": "B", "old_end": end.isoformat(), "end": "2027-03-06T12:00:00"}
        | {"old_lateness": 14400, "lateness": 0}
    ]
    assert "total lateness    4.00 h → 0.00 h" in run("diff", old, new).out


def test_results_with_other_jobs_and_no_due_dates():
    old = bnb.solve(bnb.problem([2, 1], release=[0, 5], names=["A", "B"]))
    difference = bnb.diff(old, bnb.solve(bnb.problem([2, 1.5], release=[1, 5], names=["A", "C"])))
    assert (difference.moved, difference.added, difference.removed) == (("A",), ("C",), ("B",))
    assert "work ends  6 → 6.5" in str(difference) and "late" not in str(difference)
    assert bnb.diff(old, old).jobs == ()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("job,start\nA,0\n", "new.csv: a plan to compare must give each entry's end"),
        ("job,start,end\nA,0,\n", "new.csv: line 2, column 'end'"),
        ("job,start,end,lateness\nA,0,1,2027-03-01\n", "new.csv: line 2, column 'lateness'"),
        ("job,start,end\nA,2027-03-01,2027-03-02\n", "a plain number in one, and a date in the other"),
        ("instance,job,start,end\nx,A,0,1\ny,A,0,1\n", "there are schedules for 'x', 'y'"),
    ],
)
def test_refusals(text, cause):
    ending = run("diff", write_text("old.csv", "job,start,end\nA,0,1\n"), write_text("new.csv", text))
    assert ending.status == 2 and cause in ending.err
