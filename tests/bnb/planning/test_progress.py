"""Replanning from what really happened."""

import itertools
import random
import warnings
from datetime import datetime

import attrs
import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings

import bnb
from instances.checker import check
from instances.model.editing import only
from tests import strategies
from tests.commands import run, write_text
from tests.plants import plant

pytestmark = pytest.mark.usefixtures("folder")
HOURS = ("--hours", "Mon-Fri 07:00-12:00,12:30-15:30", "--due-time", "15:30", "--threads", "1")
ROWS = ("A,10,Saw,2", "A,20,Mill,2", "B,10,Saw,3")
TITLES = "Status,Actual start,Actual finish,Remaining hours"


def book(*reports, titles=TITLES):
    """Monday's plan has A on the saw from 7 and on the mill from 9, and B on the saw from 9."""
    reports = [*reports, *[""] * (len(ROWS) - len(reports))]
    cells = (
        each.replace("@", "2027-03-01 ") + "," * (titles.count(",") - each.count(",")) for each in reports
    )
    rows = (f"{row},2027-03-01,2027-03-01,{each}\n" for row, each in zip(ROWS, cells, strict=True))
    return write_text("book.csv", f"Order,Op,Machine,Hours,Release date,Due date,{titles}\n" + "".join(rows))


def replan(path, now, *flags, start="monday.csv"):
    rows = ("A,10,@07:00,@09:00,Saw", "A,20,@09:00,@11:00,Mill", "B,10,@09:00,@12:00,Saw")
    write_text(
        "monday.csv", "\n".join(["job,operation,start,end,machine", *rows]).replace("@", "2027-03-01 ")
    )
    return run("solve", path, *HOURS, "--start", start, "--now", f"2027-03-{now}", "--json", *flags)


def times(ending):
    assert ending.status == 0, ending.err
    return [f"{each['start'][11:16]}-{each['end'][11:16]}" for each in ending.answers[0]["schedule"]]


@pytest.mark.parametrize(
    ("reports", "expected", "note"),
    [
        ([], "07:00-09:00 09:00-11:00 09:00-12:00", "no progress is reported"),
        (["Released"], "07:00-09:00 09:00-11:00 09:00-12:00", "no progress is reported"),
        (["Fnished"], "07:00-09:00 09:00-11:00 09:00-12:00", "'Fnished' is no status"),
        (["Not started"], "10:00-12:00 12:30-14:30 12:30-15:30", ""),
        (["Done"] * 3, "07:00-09:00 08:00-10:00 07:00-10:00", ""),
        (["Not started,@07:30,@09:45"], "07:30-09:45 10:00-12:00 10:00-13:30", ""),
        ([",,@"], "08:00-10:00 10:00-12:00 10:00-13:30", "has no time, and counts as"),
        ([",@09:00"], "09:00-11:00 11:00-13:30 11:00-14:30", ""),
        ([",,,0.5"], "07:00-10:30 10:30-13:00 10:30-14:00", ""),
        ([",,,0", ",,,2"], "07:00-09:00 10:00-12:00 10:00-13:30", ""),
        (["In progress,@07:00,,45 min", "Open,,,2"], "07:00-10:45 10:45-13:15 10:45-14:15", ""),
        (["In progress"], "07:00-10:00 10:00-12:00 10:00-13:30", "so it ends now"),
        ([",@06:00,@08:00"], "07:00-08:00 10:00-12:00 10:00-13:30", "ran outside the hours"),
        (["", ",@07:00,@08:00"], "10:00-12:00 07:00-08:00 12:30-15:30", "has begun before operation '10'"),
        ([",@07:00,@09:00", ",@08:00"], "07:00-09:00 08:00-10:00 10:00-13:30", "before operation '10' of"),
        ([",@09:00,,1", "", ",@08:00,,1"], "09:00-12:00 12:30-14:30 08:00-11:00", "share a machine"),
        ([",2027-02-26 08:00,2027-02-26 10:00"], "08:00-10:00 10:00-12:00 10:00-13:30", "before its release"),
    ],
)
def test_facts_beat_the_old_plan(reports, expected, note):
    outputs = ("-o", "new.xlsx", "--plot", "new.html") * bool(note)
    ending = replan(book(*reports), "01 10:00", "--minimize", "completion", *outputs)
    found = times(ending)
    if reports[:1] == ["Not started"] or "has begun" in note:  # Either order may have the saw first.
        assert min(found[0], found[2]) >= "10:00"
    else:
        assert found == expected.split()
    remarks = [line for line in ending.remarks if "name = " not in line]
    assert note in "".join(remarks) and bool(remarks) == bool(note)


@pytest.mark.parametrize(
    ("title", "rest"), [("Minutes left", 30), ("Remaining (min)", 30), ("Remaining", 0.5)]
)
def test_other_titles_and_a_status_of_the_whole_order(title, rest):
    path = book(
        f"Started,@08:00,{rest}", *[f"Started,,{rest}"] * 2, titles=f"Order status,Actual begin,{title}"
    )
    assert times(replan(path, "01 10:00")) == ["08:00-10:30", "10:30-13:00", "10:30-14:00"]


def test_work_that_was_not_reported_has_not_begun_unless_the_column_is_ignored():
    path = book("Not started", titles="Stand")
    assert min(times(ending := replan(path, "02 10:00"))) >= "10:00" and ending.answers[0]["late_jobs"] == 2
    assert replan(path, "02 10:00", "--ignore", "Stand").answers[0]["late_jobs"] == 0


@pytest.mark.parametrize(
    ("report", "cause"),
    [
        ("Fnished,@07:00", "column 'Status': 'Fnished' is no status"),
        (",@11:00", "column 'Actual start': '2027-03-01 11:00' has not come yet"),
        (",@09:00,@08:00", "column 'Actual finish': '2027-03-01 08:00' is before the actual start"),
        (",07:00", "column 'Actual start': '07:00' is a clock time"),
        (",@07:00,,-1", "column 'Remaining hours': '-1' is negative"),
        (",@07:00,,soon", "column 'Remaining hours': 'soon' is not a number"),
    ],
)
def test_a_bad_report_is_named(report, cause):
    ending = replan(book(report), "01 10:00")
    assert ending.status == 2 and f"operation '10' of job 'A', {cause}" in ending.err


def test_progress_is_typed_into_the_workbook_and_carried_on_to_the_next():
    path = book(titles="Remark")
    assert replan(path, "01 07:00", "-o", "typed.xlsx").status == 0
    sheet = (workbook := openpyxl.load_workbook("typed.xlsx"))["Orders"]
    assert [cell.value for cell in sheet[1][-4:]] == TITLES.split(",")
    sheet[2][-2].value, sheet[4][-3].value = datetime(2027, 3, 1, 9, 30), datetime(2027, 3, 1, 9, 30)
    sheet[4][-1].value = 4
    workbook.save("typed.xlsx")
    expected = ["07:30-09:30", "10:00-12:00", "09:30-14:30"]
    assert times(replan(path, "01 10:00", "-o", "next.xlsx", start="typed.xlsx")) == expected
    assert times(replan(book("Not started"), "01 10:00", start="next.xlsx")) == expected
    assert times(replan(book("", "", "Started"), "01 11:00", start="next.xlsx"))[2] == expected[2]
    ending = replan(book("", "", "Started,,,1"), "01 10:00", start="next.xlsx")
    assert times(ending)[2] == "09:30-11:00" and "differently; the table counts" in ending.err


@pytest.mark.parametrize(
    ("options", "now", "rest"),
    [
        ({}, 1.5, 2.25),
        (
            {"origin": "2027-03-01", "duration_unit": "h", "time_zone": "Asia/Tokyo"},
            "2027-03-01 01:30",
            "26 h",
        ),
    ],
)
def test_a_workbook_gives_back_the_facts_in_any_form_of_time(options, now, rest):
    problem = bnb.problem([2, 1], names=["A", "B"], **options)
    old = [
        entry | {"Remaining time": rest if entry.job == "A" else None} for entry in solved(problem).schedule
    ]
    bnb.write(first := solved(problem, start=old, now=now), "plan.xlsx")
    assert solved(problem, start="plan.xlsx", now=now).schedule == first.schedule != solved(problem).schedule


def test_running_work_keeps_its_machine_through_a_breakdown():
    ending = replan(book(",@09:00"), "01 10:00", "--closed", "Saw=2027-03-01 09:30..2027-03-01 13:00")
    assert times(ending)[0] == "09:00-14:30"


def test_a_journal_keeps_the_facts_and_a_callback_hears_them(monkeypatch):
    monkeypatch.setattr("bnb.batch.journal.Journal.remove", lambda _: None)
    first, again = (replan(book(",@08:00"), "01 09:00", "-o", "new.csv", "--resume") for _ in range(2))
    assert first.answers == again.answers and "the journal had 1 answer" in again.err
    heard, old = [], [{"job": "A", "start": 0, "Actual start": 1, "Remaining time": 4}]
    bnb.solve(bnb.problem([2], names=["A"]), start=old, now=2, callback=heard.append)
    assert (heard[-1].schedule[0].start, heard[-1].schedule[0].end) == (1, 6)


def solved(problem, **keywords):
    with warnings.catch_warnings(action="ignore"):
        return bnb.solve(problem, threads=1, **keywords)


@pytest.mark.parametrize("seed", range(24))
def test_the_rest_is_planned_optimally_whatever_the_facts_break(seed):
    """Three jobs of two steps, with waits and set-ups, in every order of the work that has not begun."""
    draw, now, change_over = random.Random(seed), 6, 3 * (seed % 2)
    rows, busy = [], set()
    for job, step in itertools.product("ABC", (1, 2)):
        row = {"job": job, "step": step, "machine": draw.choice("XY"), "duration": draw.randint(1, 4)}
        row |= {"due": 4 + 3 * "ABC".index(job), "min wait": draw.randint(0, 4) * (step - 1), "family": job}
        start, chance = draw.randint(0, 2), draw.random()
        if chance < 0.3:
            row |= {"Actual start": start, "Actual finish": 1 + len(rows)} if start <= len(rows) else {}
        elif chance < 0.5 and busy.isdisjoint({job, row["machine"]}):
            row |= {"Actual start": start, "Remaining time": draw.randint(1, 5)}
            busy |= {job, row["machine"]}
        rows.append(row)
    ends = {at: row.get("Actual finish", now + row.get("Remaining time", 0)) for at, row in enumerate(rows)}
    ends = {at: end for at, end in ends.items() if "Actual start" in rows[at]}

    def lateness(order):
        end = dict(ends)
        for at in order:
            row, other = rows[at], at ^ 1
            if at % 2 and other not in end:
                return 99
            ready = end.get(other, 0) + row["min wait"]
            on_machine = [each for each in end if rows[each]["machine"] == row["machine"]]
            if (last := max(on_machine, key=end.get, default=None)) is not None:
                ready = max(ready, end[last] + change_over * (rows[last]["job"] != row["job"]))
            end[at] = max(now, ready) + row["duration"]
        return max(end[at] - rows[at]["due"] for at in end)

    planned = [{key: row[key] for key in list(row)[:7]} for row in rows]
    pairs = "".join(f"{one},{other},{change_over}\n" for one, other in itertools.permutations("ABC", 2))
    with warnings.catch_warnings(action="ignore"):
        problem = bnb.from_table(planned, setups=write_text("setups.csv", "from,to,duration\n" + pairs))
    old = [
        row | entry | {"Status": "Not started"}
        for row, entry in zip(rows, solved(problem).schedule, strict=True)
    ]
    result = solved(problem, start=old, now=now)
    assert result.status == "optimal"
    assert result.objective == min(map(lateness, itertools.permutations({*range(6)} - {*ends})))
    assert {at: result.schedule[at].end for at in ends} == ends
    assert result.objective == max(entry.lateness for entry in result.schedule)


def assert_sound(problem, now, chance):
    """Facts that are as planned change nothing, and any others leave a valid plan for the rest."""
    if problem.no_idle or problem.machines.permutation or (first := solved(problem)).status != "optimal":
        return
    now = problem.tasks.clock.instant(now)
    old = [
        entry | {"Status": "Not started"}
        if entry.start >= now
        else entry
        | {"Actual start": entry.start, "Actual finish": str(entry.end) if entry.end <= now else None}
        for entry in first.schedule
    ]
    same = solved(problem, start=old, now=now)
    assert (same.objective, same.moved, same.changes.notes) == (first.objective, (), ())
    assert [each.end for each in same.schedule] == [each.end for each in first.schedule]

    rest = "2 s" if problem.tasks.clock.origin else 2
    reports = ({"Status": "Not started"}, {"Status": "Done"}, {"Status": "Started", "Remaining time": rest})
    try:
        other = solved(problem, start=[entry | chance.choice(reports) for entry in first.schedule], now=now)
    except bnb.InputError as error:
        assert problem.has_calendars and ("is open for" in str(error) or "cannot all be" in str(error))
        return
    if plan := other.plan:
        assert plan.problem.values(plan.start, plan.machine, plan.mode) == (other.outcome.upper,)
        if len(waiting := np.setdiff1d(range(len(plan.start)), other.changes.begun)):
            assert min(other.schedule[task].start for task in waiting) >= now
            part = attrs.evolve(only(problem, waiting), machines=attrs.evolve(problem.machines, setups=None))
            assert not check(part, *other.outcome.placement.take(waiting)).faults


@settings(max_examples=20)
@given(strategies.one_resource(4) | strategies.projects(4) | strategies.constrained(4), strategies.CHANCE)
def test_any_problem_takes_any_facts(problem, chance):
    assert_sound(problem, chance.randrange(9), chance)


@pytest.mark.parametrize("seed", range(16))
def test_any_plant_takes_any_facts(seed):
    chance = random.Random(seed)
    assert_sound(attrs.evolve(plant(chance), minimize=None), chance.randrange(12), chance)


@pytest.mark.parametrize("minimize", ["setup-time", "moves,2*setup-time", "makespan,setup-time"])
def test_the_set_ups_before_begun_work_count_whether_it_is_reported_or_not(minimize):
    rows = [{"job": job, "duration": 2, "family": family} for job, family in zip("ABC", "aba", strict=True)]
    problem = bnb.from_table(rows, setups=write_text("setups.csv", "from,to,duration\na,b,3\nb,a,4\n"))
    old = [{"job": job, "start": start} for job, start in zip("ABC", (0, 5, 11), strict=True)]
    reported = [entry | {"Status": "Done" if entry["start"] < 8 else "Not started"} for entry in old]
    heard, total = [], 14 if "2*" in minimize else 7
    keywords = {"now": 8, "minimize": minimize, "callback": None if "moves" in minimize else heard.append}
    for start in (old, reported):
        for told in (result := solved(problem, start=start, **keywords), *heard[-1:]):
            assert told.objectives[-1].value == total >= told.objectives[-1].lower_bound
        assert result.objectives[-1].lower_bound == total
    with pytest.raises(bnb.InputError, match="doesn't go with a target"):
        solved(problem, start=reported, now=8, minimize="setup-time", target=5)


@pytest.mark.parametrize(
    ("minimize", "finish", "value"),
    [("flow-time", 1, -8 + 2), ("flow-time", -3, -12 + 2), ("completion", -3, -3 + 4)],
)
def test_a_sum_counts_a_job_that_ended_before_its_release_as_it_did(minimize, finish, value):
    problem = bnb.problem([1, 2], release=[9, 2], names=["A", "B"])
    old = [{"job": "A", "start": 9, "Actual start": finish - 1, "Actual finish": finish}]
    result = solved(problem, start=old, now=2, minimize=minimize)
    assert (result.status, result.objective, result.lower_bound) == ("optimal", value, value)


@pytest.mark.parametrize("asked", [{"promise": "A"}, {"minimize": "makespan"}])
def test_an_end_before_time_0_is_told_as_it_was(asked):
    old = [{"job": "A", "start": 0, "Actual start": -4, "Actual finish": -3}]
    result = solved(bnb.problem([1], due=[5], names=["A"]), start=old, now=2, **asked)
    assert (result.status, result.objective, result.lower_bound) == ("optimal", -3, -3)
