import json
import pickle
import subprocess
import sys
from datetime import datetime
from decimal import Decimal

import pandas as pd
import pytest

import bnb
from bnb.results import schedule
from bnb.results.text import span_text
from instances.model.clock import Clock, ClockTime


def test_entries_are_dicts_with_attributes():
    entries = bnb.solve(bnb.problem([2, 3], release=[5, 0], due=[6, None], names=["A", "B"])).schedule
    assert entries[0] == {"job": "A", "start": 5, "end": 7, "machine": 1, "lateness": 1}
    assert (entries[-1].job, entries[-1].lateness) == ("B", None)
    assert entries[::-1] == [entries[1], entries[0]]
    assert pd.DataFrame(entries.columns()).equals(pd.DataFrame(list(entries)))
    with pytest.raises(IndexError):
        entries[2]


def test_a_schedule_is_the_same_in_parts_and_in_json(monkeypatch):
    monkeypatch.setattr(schedule, "ENTRIES_AT_ONCE", 2)
    result = bnb.solve(bnb.problem([1] * 5, release=range(5), names=['"', "%s", "é", "\n", "{}"]))
    assert [entry.start for entry in result.schedule] == [0, 1, 2, 3, 4]
    assert result.schedule == json.loads(result.to_json())["schedule"]


def test_decimals_are_exact_in_json():
    result = bnb.solve(bnb.problem([Decimal("12345678901.0000001"), Decimal("0.0000001")]))
    assert '"objective": 12345678901.0000002,' in result.to_json()


def test_dates_come_back_as_dates_and_lateness_in_seconds():
    result = bnb.solve(bnb.problem(["0:45"], release=["2027-05-03 08:00"], due=["2027-05-03 08:25"]))
    assert result.schedule[0].end == datetime(2027, 5, 3, 8, 45)
    answer = json.loads(result.to_json())
    assert (answer["objective"], answer["schedule"][0]["start"]) == (1200, "2027-05-03T08:00:00")
    assert "maximum lateness  20 min\n" in str(result)


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(0, "0 s"), (-4500, "-1 h 15 min"), (Decimal("86400.5"), "1 d 0.5 s")],
)
def test_lengths_of_time_beside_dates(seconds, text):
    assert span_text(seconds, Clock(origin=ClockTime())) == text


def test_the_bottleneck_names_the_jobs_that_prove_the_bound():
    result = bnb.solve(bnb.problem([1, 4, 3], release=[0, 10, 11], tail=[0, 20, 20], names=list("ABC")))
    window = result.bottleneck
    assert (window.jobs, window.positions) == (("B", "C"), (1, 2))
    assert (window.begin, window.end, window.work) == (10, 17, 7)
    assert "B, C must work for 7 between 10 and 17" in str(result)


def test_an_infeasible_problem_names_its_overloaded_window():
    result = bnb.solve(bnb.problem([3, 3, 1], release=[2, 2, 0], deadline=[7, 7, 50], names=list("ABC")))
    answer = json.loads(result.to_json())
    assert (answer["status"], answer["objective"], answer["schedule"]) == ("infeasible", None, [])
    assert [answer["overload"][key] for key in ("jobs", "begin", "end", "work")] == [["A", "B"], 2, 7, 6]


def test_a_long_schedule_prints_short():
    text = str(bnb.solve(bnb.problem([1] * 1000)))
    assert len(text.splitlines()) < 40
    assert "984 rows are left out" in text


def test_a_result_survives_pickling():
    result = bnb.solve(bnb.problem([2, 3], machines=2))
    assert pickle.loads(pickle.dumps(result)).to_json() == result.to_json()


def test_rich_is_loaded_only_when_an_answer_prints():
    code = (
        "import pickle, sys, bnb; problem = bnb.problem([3, 2]);"
        "answers = [ask(problem) for ask in (bnb.solve, bnb.compare_bounds, bnb.profile)];"
        "answers = pickle.loads(pickle.dumps(answers)); [answer.to_json() for answer in answers];"
        "print('rich' in sys.modules, all('makespan' in str(answer) for answer in answers))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False True\n"
