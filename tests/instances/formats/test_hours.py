"""Working hours, holidays, time zones and the time of due dates."""

import json
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnb
from instances.model.clock import Clock
from instances.model.hours import Hours, Shift
from tests.instances.formats.files import problem

pytestmark = pytest.mark.filterwarnings("ignore::bnb.InputNote")

OFFICE = "Mon-Fri 08:00-12:00,13:00-17:00"
HOUR = timedelta(hours=1)


def times(duration, release, **options):
    """The start and the end of one job. 2027-03-01 is a Monday."""
    (entry,) = bnb.solve(bnb.problem([duration], release=release, **options)).schedule
    return entry.start.isoformat(" ", "minutes")[5:], entry.end.isoformat(" ", "minutes")[5:]


@pytest.mark.parametrize(
    ("duration", "release", "options", "expected"),
    [
        ("4 h", "2027-03-01 08:00", {}, ("03-01 08:00", "03-01 12:00")),
        ("1 h", "2027-03-01 12:00", {}, ("03-01 13:00", "03-01 14:00")),
        ("1 d", "2027-03-05 08:00", {}, ("03-05 08:00", "03-05 17:00")),
        ("1 w", "2027-03-06 10:00", {}, ("03-08 08:00", "03-12 17:00")),
        ("3 h", "2027-03-05 16:00", {"holiday": "2027-03-08"}, ("03-05 16:00", "03-09 10:00")),
        (
            "1 h",
            "2027-03-01 18:00",
            {"holiday": ["2027-03-02..2027-03-04", date(2027, 3, 5)]},
            ("03-08 08:00", "03-08 09:00"),
        ),
        ("0 h", "2027-03-06 10:00", {}, ("03-08 08:00", "03-08 08:00")),
        ("10 h", "2027-03-05 12:00", {"hours": "Mon-Fri 22:00-06:00"}, ("03-05 22:00", "03-09 00:00")),
        ("3 h", "2027-03-01 01:00", {"hours": "Sun 22:00-02:00"}, ("03-01 01:00", "03-08 00:00")),
        ("2 d", "2027-03-01 08:00", {"hours": None, "holiday": "2027-03-02"}, ("03-01 08:00", "03-04 08:00")),
    ],
)
def test_a_task_pauses_outside_the_hours(duration, release, options, expected):
    assert times(duration, release, **({"hours": OFFICE} | options)) == expected


@pytest.mark.parametrize(
    ("release", "options", "expected"),
    [
        ("2027-03-27 22:00", {"time_zone": "Europe/Berlin"}, ("03-27 22:00+01:00", "03-28 23:00+02:00")),
        ("2027-10-30 22:00", {"time_zone": "Europe/Berlin"}, ("10-30 22:00+02:00", "10-31 05:00+01:00")),
        (
            datetime(2027, 3, 27, 22, tzinfo=ZoneInfo("Europe/Berlin")),
            {},
            ("03-27 22:00+01:00", "03-28 23:00+02:00"),
        ),
        (
            "2027-03-27T22:00+01:00",
            {"due": "2027-03-29T08:00+02:00"},
            ("03-27 22:00+01:00", "03-28 23:00+02:00"),
        ),
        ("2027-03-27T22:00+01:00", {}, ("03-27 22:00+01:00", "03-28 06:00+01:00")),
        ("2027-03-27 22:00", {}, ("03-27 22:00", "03-28 06:00")),
    ],
)
def test_a_night_in_which_the_clocks_change_has_seven_hours_or_nine(release, options, expected):
    assert times("8 h", release, hours="Mon-Sun 22:00-06:00", **options) == expected


def test_offsets_that_fit_no_one_zone_are_refused():
    with pytest.raises(bnb.InputError, match=r"several offsets.*--time-zone"):
        bnb.problem(["1 h"], release="2027-01-04T08:00+01:00", due="2027-01-05T08:00-05:00", hours=OFFICE)


@given(
    st.lists(st.tuples(st.integers(0, 6), st.integers(0, 23), st.integers(1, 23)), min_size=1, max_size=5),
    st.sets(st.integers(-10, 20), max_size=4),
    st.sampled_from([datetime(2027, 3, 24, 9, tzinfo=UTC), datetime(2027, 10, 31, tzinfo=UTC)]),
)
def test_the_clock_counts_the_open_hours_one_by_one(rows, days_off, origin):
    zone, shifts = (
        ZoneInfo("Europe/Berlin"),
        [Shift(day, 3600 * hour, 3600 * (hour + length)) for day, hour, length in rows],
    )
    holidays = [origin.date() + timedelta(day) for day in days_off]
    clock, week = Clock(origin=origin, hours=Hours(shifts, holidays, zone.key)), 7 * 24

    def is_open(hour):
        local = (origin + hour * HOUR).astimezone(zone)
        at = 24 * local.weekday() + local.hour
        return local.date() not in holidays and any(
            (at - 24 * day - begin) % week < length for day, begin, length in rows
        )

    hours = np.arange(-300, 600)
    is_counted = np.array(list(map(is_open, hours.tolist())))
    worked = clock.working_ticks(3600 * hours)
    assert worked[300] == 0
    assert (np.diff(worked) == 3600 * is_counted[:-1]).all()
    assert clock.instants(worked[is_counted], is_start=True) == [
        origin + hour * HOUR for hour in hours[is_counted].tolist()
    ]
    assert clock.instants(worked[is_counted] + 3600) == [
        origin + (hour + 1) * HOUR for hour in hours[is_counted].tolist()
    ]


def test_lateness_counts_working_time_and_a_due_date_may_lie_outside_it():
    dues = ["2027-03-06 12:00", "2027-02-26 16:00", "9999-12-31 00:00"]
    result = bnb.solve(
        bnb.problem(["2 h"] * 3, release="2027-03-05 16:00", due=dues, machines=3, hours=OFFICE)
    )
    assert [entry.lateness / 3600 for entry in result.schedule][:2] == [1, 1 + 4 * 8 + 7 + 2]
    assert result.late == ("2", "1")


@pytest.mark.parametrize(
    "due", ["2027-03-01", "1 Mar 2027", date(2027, 3, 1), pd.to_datetime(["2027-03-01"]), "2027-03-01 17:00"]
)
def test_the_due_time_goes_to_dates_that_have_none(due):
    problem = bnb.problem(["2 h"], release="2027-03-01", due=due, deadline=due, due_time="17:00")
    assert problem.tasks.due.tolist() == problem.tasks.deadline.tolist() == [17 * 3600]


def test_a_written_midnight_stays():
    problem = bnb.problem(["2 h"] * 2, release="2027-03-01", due=["2027-03-02 00:00", None], due_time="5 pm")
    assert problem.tasks.due[0] == 24 * 3600


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("monday to friday 8am - 12pm, 1pm-5pm", [OFFICE]),
        ("Mon,Wed 8-16; Sat 06:00–10:00", ["Mon 08:00-16:00", "Wed 08:00-16:00", "Sat 06:00-10:00"]),
        ("Sat-Mon: 22:00-6:00", ["Mon 22:00-06:00", "Sat-Sun 22:00-06:00"]),
        (["Tue 00:00-24:00", "Tue 18:00-00:00"], ["Tue 00:00-24:00,18:00-24:00"]),
    ],
)
def test_ways_to_write_hours(text, expected):
    assert bnb.problem(["1 h"], release="2027-03-01", hours=text).tasks.clock.hours.texts() == expected


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"hours": ""}, "they are empty"),
        ({"hours": []}, "they are empty"),
        ({"hours": "Mon-Fri"}, "the times are missing"),
        ({"hours": "08:00-17:00"}, "the days are missing"),
        ({"hours": "Funday 08:00-17:00"}, "'funday' is no day"),
        ({"hours": "Mon 08:00"}, "'08:00' is no shift"),
        ({"hours": "Mon 08:00-25:00"}, "'25:00' is no time of day"),
        ({"hours": "Mon 08:00-08:00"}, "is empty"),
        ({"hours": "Mon 9-5"}, "would run through the night"),
        ({"hours": "Mon 08:00-17:00 sharp"}, "'sharp' is no day"),
        ({"holiday": "Easter"}, "the holiday: 'Easter'"),
        ({"holiday": "2027-03-02 08:00"}, "no date with no time"),
        ({"holiday": "03/04/2027"}, "two ways"),
        ({"holiday": "2027-03-04..2027-03-02"}, "end before they begin"),
        ({"due_time": "teatime"}, "the due time: 'teatime'"),
        ({"time_zone": "Europe/Atlantis"}, "there is no time zone"),
        ({"hours": OFFICE, "release": "8:00"}, "working hours need dates"),
        ({"holiday": "2027-03-02", "release": None}, "needs dates"),
        ({"due_time": "17:00", "release": None}, "needs dates"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(bnb.InputError, match=cause):
        bnb.problem(["1 h"], **({"release": "2027-03-01"} | options))


def test_days_of_different_lengths_get_a_note():
    with pytest.warns(bnb.InputNote, match="counts as 08:00 hours"):
        problem = bnb.problem(["1 d"], release="2027-03-01", hours=["Mon-Thu 8-16", "Fri 8-12"])
    assert problem.tasks.duration[0] == 8 * 3600


@pytest.mark.parametrize("zone", [None, "America/New_York"])
def test_a_saved_problem_has_its_hours_and_is_of_version_2(zone, tmp_path):
    shop = bnb.job_shop(
        {"A": [("Saw", "1 d"), ("Mill", "30 min")], "B": [("Saw", "26 h")]},
        release=["2027-03-06 10:00", "2027-03-09 12:00"],
        due=["2027-03-20 10:00", None],
        hours=["Mon-Thu 06:00-14:00,22:00-02:00", "Sat 08:00-12:00"],
        holiday="2027-03-10",
        time_zone=zone,
    )
    bnb.write(shop, path := tmp_path / "shop.json")
    assert json.loads(path.read_text())["version"] == 2
    assert bnb.read(path) == shop
    assert bnb.verify(bnb.read(path), bnb.solve(shop))
    assert bnb.read(path, hours=OFFICE).tasks.clock.hours.holidays == (date(2027, 3, 10),)


def test_a_schedule_that_ignores_the_hours_is_invalid():
    problem = bnb.problem(["6 h"], release="2027-03-01 06:00", names=["A"], hours=OFFICE)
    assert bnb.verify(problem, [{"job": "A", "start": "2027-03-01 08:00", "end": "2027-03-01 15:00"}])
    (fault,) = bnb.verify(problem, [{"job": "A", "start": "2027-03-01 06:00"}]).faults
    assert fault == "job 'A' starts at 2027-03-01 06:00, outside the working hours"
    assert not bnb.verify(problem, [{"job": "A", "start": "2027-03-01 08:00", "end": "2027-03-01 14:00"}])


def test_work_at_night_gets_a_note_only_without_hours(recwarn):
    for duration, options in (("16 h", {}), ("17 h", {"hours": "Mon-Sun 0-24"})):
        bnb.solve(bnb.problem([duration], release="2027-03-01 06:00", **options))
    assert not recwarn.list
    with pytest.warns(bnb.InputNote, match="nights or weekends"):
        bnb.solve(bnb.problem(["17 h"], release="2027-03-01 06:00"))


@pytest.mark.parametrize("noon", ["2027-03-01T12", "2027-03-01 12", "1 March 2027 12 pm", "2027-03-01 12:00"])
def test_a_time_in_any_form_is_kept_from_the_due_time(noon, recwarn):
    for options in ({"due_time": "17:00"}, {}):
        problem = bnb.problem(["1 h"], release="2027-03-01 08:00", deadline=noon, **options)
        assert problem.tasks.deadline.tolist() == [4 * 3600]
    assert not recwarn.list


@pytest.mark.parametrize("form", [datetime, pd.Timestamp])
@pytest.mark.parametrize("options", [{}, {"hours": "Mon-Sun 00:00-24:00"}])
@pytest.mark.parametrize("day", [(2027, 3, 28), (2027, 10, 31), (2027, 6, 1)])
def test_a_due_time_is_on_the_local_clock_when_that_changes(day, options, form):
    release, midnight = (form(*day, hour, tzinfo=ZoneInfo("Europe/Berlin")) for hour in (8, 0))
    tasks = bnb.problem(["1 h"], release=release, deadline=midnight, due_time="17:00", **options).tasks
    assert tasks.deadline[0] - tasks.release[0] == 9 * 3600


def test_a_due_time_follows_the_named_zone_beside_a_fixed_offset():
    midnight = datetime.fromisoformat("2027-03-28T00:00+01:00")
    options = {"origin": midnight, "due_time": "17:00", "time_zone": "Europe/Berlin"}
    assert bnb.problem(["1 h"], deadline=midnight, **options).tasks.deadline[0] == 16 * 3600


@pytest.mark.parametrize(
    ("cell", "hours"), [("２０３１／０５／１４　１２：００", 4), ("２０３１／０５／１４", 9)]
)
def test_a_due_time_goes_only_to_full_width_dates_that_have_none(cell, hours):
    table = f"job,hours,release,deadline\nA,1,2031/05/14 08:00,{cell}\n"
    assert problem(table, due_time="17:00").tasks.deadline[0] == hours * 3600


def test_ranges_of_holidays_may_overlap():
    ranges = [f"2032-01-{day:02}..2200-01-01" for day in range(1, 29)]
    jobs = bnb.problem(["1 h"], origin="2031-05-14", holiday=ranges)
    assert jobs == bnb.problem(["1 h"], origin="2031-05-14", holiday=ranges[0])
    with pytest.raises(bnb.InputError, match="too many holidays"):
        bnb.problem(["1 h"], origin="2031-05-14", holiday=[ranges[0], "2300-01-01..2500-01-01"])
