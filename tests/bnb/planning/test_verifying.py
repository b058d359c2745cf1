"""Verifying a replan from reported progress."""

from pathlib import Path

import pytest

from tests.bnb.planning.test_progress import book, replan
from tests.commands import run, write_text

pytestmark = pytest.mark.usefixtures("folder")

HOURS = ("--hours", "Mon-Fri 07:00-12:00,12:30-15:30", "--due-time", "15:30")


@pytest.mark.parametrize(
    ("old", "new", "verdict"),
    [
        ("", "", "valid, maximum lateness"),
        ("T10:30:00,2027-03-01T13:00", "T10:15:00,2027-03-01T12:45", "before"),
        ("T10:30:00,2027-03-01T13:00", "T09:00:00,2027-03-01T11:00", "is not reported as begun"),
        ("T10:30:00,2027-03-01T13:00", "T12:15:00,2027-03-01T14:30", "outside the hours"),
        ("T13:00", "T13:10", "runs for"),
    ],
)
def test_verify_takes_progress_as_fact_and_checks_the_rest(old, new, verdict):
    replan(path := book(",,,0.5"), "01 10:00", "-o", "new.csv")
    write_text("new.csv", Path("new.csv").read_text().replace(old, new))
    ending = run("verify", path, "new.csv", *HOURS, "--now", "2027-03-01 10:00")
    assert ending.status == bool(old) and verdict in ending.out
