from datetime import datetime, timedelta, timezone
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from instances.formats import ReadOptions
from instances.formats.values.column import Column
from instances.formats.values.notation import Notation
from instances.formats.values.quantities import read_cell_by_cell, read_quantities
from instances.model.limits import NEVER
from tests.instances.formats.files import DATED, notes_on, problem, refusal


def durations(*cells, **options):
    tasks = problem(
        "job;duration\n" + "".join(f"a{row};{cell}\n" for row, cell in enumerate(cells)), **options
    ).tasks
    return [tasks.clock.span(ticks) for ticks in tasks.duration]


def releases(*cells, **options):
    tasks = problem("release;duration\n" + "".join(f"{cell};0:01\n" for cell in cells), **options).tasks
    return [tasks.clock.instant(ticks) for ticks in tasks.release]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["0.1", "2"], ["0.1", "2"]),
        (["0,25", "1.234"], ["0.25", "1234"]),
        (["0.25", "1,234"], ["0.25", "1234"]),
        (["0.125", "1.234"], ["0.125", "1.234"]),
        (["1.234,5", "1,500"], ["1234.5", "1.5"]),
        (["1,234,567", "1,500"], ["1234567", "1500"]),
        (["1\u00a0234,5", "1'000"], ["1234.5", "1000"]),
        (["1e3", "2,5E-2", "+7", "１２．５"], ["1000", "0.025", "7", "12.5"]),
        (["12345678901234.567"], ["12345678901234.567"]),
    ],
)
def test_numbers_are_exact(cells, values):
    assert durations(*cells) == list(map(Decimal, values))


@pytest.mark.parametrize(("mark", "value"), [(",", Decimal("1.5")), (".", 1500)])
def test_three_digits_after_a_mark_need_the_flag(mark, value):
    assert "--decimal-mark" in refusal("job;duration\na;1,500\n")
    assert durations("1,500", decimal_mark=mark) == [value]


def test_between_commas_a_point_is_decimal():
    assert problem("job,duration\na,1.500\n").tasks.duration.tolist() == [15]


@pytest.mark.parametrize(
    "cell", ["1:30", "01:30:00", "90 min", "1,5 h", "1h 30m", "1h30", "PT1H30M", "5400s", "0 days 01:30:00"]
)
def test_lengths(cell):
    assert durations(cell) == [5400]


@pytest.mark.parametrize(
    "cell",
    [
        "2031-05-14T20:05",
        "2031/5/14 20:05:00",
        "14/05/2031 20:05",
        "5/14/2031 8:05 PM",
        "14.05.31 20:05",
        "14-May-31 20:05",
        "Wednesday, May 14th, 2031 at 8:05 p.m.",
    ],
)
def test_dates(cell):
    assert releases(cell) == [datetime(2031, 5, 14, 20, 5)]


def test_other_dates_settle_day_and_month():
    assert releases("03/04/2031", "04/13/2031")[0] == datetime(2031, 3, 4)
    assert releases("03/04/2031", "13/04/2031")[0] == datetime(2031, 4, 3)
    assert releases("03/04/2031", date_order="mdy") == [datetime(2031, 3, 4)]
    assert "--date-order" in refusal("release,duration\n03/04/2031,1:00\n")
    assert "line 3" in refusal("release,duration\n13/04/2031,1:00\n04/13/2031,1:00\n")
    assert "order dmy" in notes_on("release,duration\n03.04.2031,1:00\n")


def test_time_zones_are_compared_as_instants():
    first, second = releases("2031-05-14 08:00+02:00", "2031-05-14T07:00Z")
    assert (second - first, second.tzinfo) == (timedelta(hours=1), timezone(timedelta(hours=2)))
    assert "time zone" in refusal("release,duration\n2031-05-14 08:00Z,1:00\n2031-05-14 08:00,1:00\n")


def test_dated_times_are_seconds_from_the_earliest_release():
    tasks = problem(DATED).tasks
    assert [times.tolist() for times in (tasks.release, tasks.duration, tasks.due)] == [
        [0, 600],
        [2700, 4800],
        [7200, 84_600],
    ]


def test_clock_times():
    assert list(map(str, releases("8:00", "1:15 pm", "25:00"))) == ["08:00:00", "13:15:00", "25:00:00"]
    assert "25:00" in notes_on("release,duration,due\n23:00,0:30,1:00\n")


def test_a_number_beside_dates_needs_a_unit():
    table = "release,duration{}\n2031-05-14 08:00,45\n"
    assert "--duration-unit" in refusal(table.format(""))
    assert problem(table.format(""), duration_unit="min").tasks.duration.tolist() == [2700]
    assert problem(table.format(" (h)"), duration_unit="min").tasks.duration.tolist() == [162_000]


def test_one_unit_stays_and_two_become_seconds():
    assert problem("release (min),duration [minutes]\n2,3\n").tasks.release.tolist() == [2]
    assert problem("release_h,duration in min\n2,3\n").tasks.release.tolist() == [7200]
    assert problem("job,release,duration\n-,h,min\na,2,3\n").tasks.duration.tolist() == [180]
    assert problem("job,duration (mm:ss)\na,1:30\n").tasks.duration.tolist() == [90]


def test_dates_with_no_release_need_an_origin():
    table = "duration,due\n1:00,2031-05-14 10:00\n"
    assert "--origin" in refusal(table)
    assert problem(table, origin="2031-05-14 08:00").tasks.due.tolist() == [7200]
    assert problem(DATED, origin="2031-05-14 08:05").tasks.release.tolist() == [0, 300]


def test_missing_values():
    table = "release,duration,due,deadline\n,1,,inf\nn/a,1,-4,7\n"
    tasks = problem(table).tasks
    assert [times.tolist() for times in (tasks.release, tasks.due, tasks.deadline)] == [
        [0, 0],
        [NEVER, -4],
        [NEVER, 7],
    ]
    assert "'n/a' counts as an empty cell" in notes_on(table)


@pytest.mark.parametrize("word", ["n/a", "-", "none"])
def test_a_machine_that_seems_left_out_gets_a_note(word):
    table = f"job,machine,duration\na,Saw,1\na,{word},2\n"
    assert problem(table).machines.labels == ("Saw", word)
    assert f"'{word}' was read as the name of a machine" in notes_on(table)


@pytest.mark.parametrize(
    ("table", "options", "is_noted"),
    [
        ("Hours,Release date,Due date\n3,47982.25,47985.5\n2,47983,\n", {}, True),
        ("duration,due\n0:45,47985\n", {"duration_unit": "min"}, True),
        ("Days,Release date,Due date\n3,47982.25,47985.5\n", {}, False),
        ("duration,release,due\n3,47982,47985\n", {}, False),
        ("Duration (s),release,due\n3,0,47985\n", {}, False),
        ("Duration (s),Due (s)\n3,47985\n", {}, False),
    ],
)
def test_dates_that_a_spreadsheet_saved_as_numbers_get_a_note(table, options, is_noted):
    assert ("saved as a number" in notes_on(table, **options)) == is_noted


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("-3", "'-3' is negative"),
        ("soon", "'soon' is not a number"),
        ("#N/A", "'#N/A' is not a number"),
        ("", "the value is missing"),
        ("1:30", "'1:30' is a clock time or a length of time, but '4' is a plain number"),
        ("9" * 19, "passes the limit"),
        ("1e99999", "passes the limit"),
        ("1e-30", "more than 18 decimals"),
        ("\x1b[31m", r"'\x1b[31m'"),
    ],
)
def test_a_bad_cell_is_named(cell, cause):
    message = refusal(f"job,duration\na,4\nb,{cell}\n")
    assert message.startswith("plan: line 3, column 'duration': ") and cause in message


def outcome(read, cells):
    column = Column(cells, str)
    try:
        values = read(column, Notation([column], ReadOptions(), print, point_is_usual=False), False)
    except ValueError as error:
        return str(error)
    return values.form, [int(count) * values.step for count in values.count], values.blank.tolist()


@settings(derandomize=True, deadline=None, max_examples=200)
@given(
    st.lists(st.from_regex(r"(-?[0-9]{1,9}([.,][0-9]{1,7})?)?", fullmatch=True), min_size=1, max_size=3)
    | st.lists(
        st.none() | st.floats(-1e6, 1e6).map(lambda x: round(x, 3)) | st.floats(), min_size=1, max_size=3
    )
    | st.lists(st.datetimes().map(lambda moment: moment.isoformat(" ", "seconds")), min_size=1, max_size=3)
)
def test_whole_columns_read_as_their_cells_do(cells):
    assert outcome(read_quantities, cells) == outcome(read_cell_by_cell, cells)


@pytest.mark.parametrize("third", ["0.333333333333333", "0.3333333333333333", "3.33333333333333E-01"])
def test_a_simple_fraction_to_15_digits_is_that_fraction(third):
    dated = "hours,release\n{},2031-05-14 08:00\n"
    assert problem(dated.format(third)) == problem(dated.replace("hours", "minutes").format(20))
    tasks = problem(f"duration,deadline\n{third},1\n0.666666666666667,1\n1.5,\n").tasks
    assert tasks.duration[:2].sum() == tasks.deadline[0] == tasks.clock.ticks_in_unit


@pytest.mark.parametrize("text", ["0.3333", "0.333333333", "0.333333333333335", "1.000000000000001"])
def test_other_decimals_stay_as_they_are(text):
    assert durations(text) == [Decimal(text)]


def test_beside_long_decimals_a_fraction_keeps_its_digits():
    cells = "0.333333333333333", "14.2857142857143", "0.0588235294117647"
    assert durations(*cells) == list(map(Decimal, cells))


@pytest.mark.parametrize(
    ("titles", "cells", "seconds"),
    [
        ("duration (h)", "0.30000000000000004", 1080),
        ("duration (h)", "0.7999999999999999", 2880),
        ("qty,run per piece (min)", "100,1.1300000000000001", 6780),
        ("qty,run per piece (min),setup (h)", "100,1.1300000000000001,1", 10380),
    ],
)
def test_a_float_that_was_written_in_full_loses_its_noise_beside_dates(titles, cells, seconds):
    read = problem(f"release,{titles}\n2031-05-14 08:00,{cells}\n")
    assert read.tasks.duration.tolist() == [seconds]
