import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from instances.errors import InputError
from instances.formats.placements import ScheduleMismatch, placement_in
from instances.formats.saved import saved_in
from instances.formats.values.labels import protect, unprotect
from tests.instances.formats import files

JOBS = files.problem("job,duration\n=a,1.5\nb,2\n", machines=2)
ENTRIES = (
    '[{"job": "b", "start": 0, "end": 2, "machine": 2}, {"job": "=a", "start": 0.5, "machine": 1, "end": 2}]'
)


def read_schedule(source, problem):
    return placement_in(saved_in(source, problem), problem)


@pytest.mark.parametrize(
    "text",
    [
        ENTRIES,
        f'{{"instance": "renamed", "schedule": {ENTRIES}}}',
        f'{{"instance": "other", "status": "error"}}\n{{"instance": "plan", "schedule": {ENTRIES}}}',
        "instance,job,start,end,machine\nother,c,1,2,1\nplan,'=a,0.5,2,1\nplan,b,0,2,2\n",
        "\ufeffJob;Start;Machine\r\nb;0;2\r\n=a;0,5;1\r\n;;\r\n",
        "start,machine\n0.5,1\n0,2\n",
        "sep=;\nWeek 12, draft, Ann\nStart;Monday\n\njob;start;machine\nb;0;2\n=a;0,5;1\nTotal;;\n",
        "job,start,machine\nb,0,2\njob,start,machine\n=a,0.5,1\n",
    ],
)
def test_a_schedule_comes_in_the_order_of_the_tasks(text):
    start, machine, _ = read_schedule(text.encode(), JOBS)
    assert (start.tolist(), machine.tolist()) == ([5, 0], [0, 1])


def test_a_sheet_may_have_a_title_and_a_job_may_be_called_total():
    book = files.workbook(Plan=[["Week 12"], [], ["Job", "Start"], ["Start", 2], ["Total", 0]])
    assert read_schedule(book, files.problem("job,duration,due\nTotal,2,9\nStart,1,9\n")).start.tolist() == [
        0,
        2,
    ]


@pytest.mark.parametrize(
    "rows", ["42,20,5\n42,10,1", "42.0,20.0,5\n42.0,10.0,1", "0042 ,0020,5\n0042,0010 ,1"]
)
def test_an_operation_is_found_after_a_spreadsheet_has_respelt_its_numbers(rows):
    shop = files.problem("job,operation,machine,duration\n0042,0010,Saw,2\n0042,0020,Mill,3\n")
    assert read_schedule(f"job,operation,start\n{rows}".encode(), shop).start.tolist() == [1, 5]


def test_dates():
    text = b"job,start\nLathe,2031-05-14T09:30:00\nPress,14/05/2031 08:10\n"
    assert read_schedule(text, files.problem(files.DATED)).start.tolist() == [5400, 600]


def test_a_shop():
    text = b"job,operation,start,machine\nA,10,0,Saw\nA,20,4,Mill\nB,10,1,Mill\n"
    start, machine, _ = read_schedule(text, files.problem(files.SHOP_TABLE))
    assert (start.tolist(), machine.tolist()) == ([4, 1, 0], [0, 0, 1])


@pytest.mark.parametrize(
    ("text", "faults"),
    [
        ("job,start\nb,0\nb,1\n", ["job '=a' is missing", "line 3, column 'job': 'b' is not in the problem"]),
        ("job,start,end\n=a,0,1\nb,0,2\n", ["job '=a' runs for 1.0, but its duration is 1.5"]),
        ("start\n0\n", ["1 entries for 2 jobs"]),
    ],
)
def test_the_schedule_of_another_problem(text, faults):
    with pytest.raises(ScheduleMismatch) as caught:
        read_schedule(text.encode(), JOBS)
    assert all(part in fault for part, fault in zip(faults, caught.value.faults, strict=True))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("start\n0.25\n0\n", "steps of 0.1"),
        ("start\n8:00\n9:00\n", "the problem's times are like 0.0"),
        ("instance,start\nx,0\ny,0\n", "no schedule for 'plan'"),
        ('{"instance": "plan", "schedule": []}', "there is no schedule"),
        (files.TABLE, "no column is titled 'start'"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        read_schedule(text.encode(), JOBS)


@settings(derandomize=True)
@given(st.text("=+-@' \ta1", max_size=4))
def test_protected_cells_are_no_formulas_and_come_back(text):
    assert not protect(text).lstrip(" ").startswith(("=", "+", "-", "@", "\t"))
    assert unprotect(protect(text)) == text
