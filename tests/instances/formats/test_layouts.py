"""Layouts from courses and spreadsheets, in the ways that people save them."""

import pytest

from tests.instances.formats import files
from tests.instances.formats.files import TABLE, notes_on, problem, refusal, workbook

SHOP = "job,machine,duration,release,due\nA,Saw,2,1,\nA,Mill,3,,9\nB,Mill,4,0,7\n"
LAYOUTS = {
    "across": (files.ACROSS, TABLE),
    "a row a job": (files.WIDE_SHOP, SHOP),
    "no header": (files.NO_HEADER, "task,duration,pred\nA,2,\nP,3,A\nD,1,A;P\n"),
}


def aligned(table):
    return "\n".join("".join(f"{cell:14}" for cell in line.split(",")) for line in table.splitlines())


SAVINGS = {
    "commas": str,
    "semicolons": lambda table: table.replace(",", ";"),
    "tabs": lambda table: table.replace(",", "\t"),
    "bars": lambda table: table.replace(",", " | "),
    "aligned": aligned,
    "quoted": lambda table: "\n".join('"' + line.replace(",", '","') + '"' for line in table.splitlines()),
    "title": lambda table: "Plan for May\n\n" + table,
    "empty rows": lambda table: table.replace("\n", "\n\n"),
    "empty columns": lambda table: "".join(f",{line},\n" for line in table.splitlines()),
    "windows": lambda table: table.replace("\n", "\r\n").encode("cp1252"),
    "utf-16": lambda table: table.replace(",", "\t").encode("utf-16"),
    "workbook": lambda table: workbook(
        Plan=[
            [int(cell) if cell.isdecimal() else cell for cell in line.split(",")]
            for line in table.splitlines()
        ]
    ),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("case", [str, str.upper, str.lower])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_reads_as_the_plain_table(layout, case, saving):
    table, plain = map(case, LAYOUTS[layout])
    assert problem(SAVINGS[saving](table)) == problem(plain)


def test_jobs_across_may_be_called_like_fields_or_have_no_names():
    letters = "ABCDEFGHIJKLMNOPQR"
    assert problem(f",{','.join(letters)}\np,{','.join('7' * 18)}\n").tasks.names == tuple(letters)
    assert (
        problem("p_j 4 7\nr_j 0 3\n")
        == problem("processing time 4 7\nrelease date 0 3")
        == problem("p,r\n4,0\n7,3")
    )
    assert "column 3, row 'r': '-3' is negative" in refusal("p,4,7\nr,0,-3\n")


@pytest.mark.parametrize(
    "table",
    [
        files.ALIGNED,
        files.ALIGNED.upper()
        .replace("CRÈME", "Crème")
        .replace("LATHE", "Lathe")
        .replace("\nPRESS", "\nPress"),
        "\n".join(" ".join(line.split()) for line in files.ALIGNED.splitlines()),
        files.ALIGNED.replace("\n", "\n--------    ------------    ------------    --------\n", 1),
    ],
)
def test_titles_aligned_by_spaces(table):
    assert problem(table) == problem(TABLE)


def test_aligned_cells_may_be_empty_or_hold_spaces():
    table = (
        "job        release  duration  due\nBig gear                   4    9\nPin              2         1\n"
    )
    assert problem(table) == problem("job,release,duration,due\nBig gear,,4,9\nPin,2,1,\n")


def test_a_row_a_job_loses_nothing():
    assert problem(files.WIDE_SHOP + "Total,,,6,,3,\n") == problem(SHOP)
    assert "line 4: the job 'B' has a row already" in refusal(files.WIDE_SHOP + "B,0,Saw,1,,,7\n")
    assert "line 3, column 'duration': the value is missing" in refusal(
        files.WIDE_SHOP.replace(",,,", ",Saw,,")
    )
    assert problem("machine dur machine dur\n0 6 1 2\n1 3 0 4\n") == problem("2 2\n0 6 1 2\n1 3 0 4\n")


def test_a_column_for_each_machine():
    table = "Job,Saw,Mill,Weight\nA,2,3,1\nB,,4,1\n"
    assert "--layout route" in refusal(table)
    assert problem(table, layout="route") == problem("job,machine,p\nA,Saw,2\nA,Mill,3\nB,Mill,4\n")
    assert "a layout needs" in refusal(TABLE, layout="route")


def test_without_a_header_several_columns_of_numbers_go_by_their_numbers():
    table = "A,2,5\nP,3,6\nD,1,7\n"
    assert "there is no header, and line 1 holds a job" in refusal(table)
    assert problem(table, column=["name=1", "duration=2", "due=3"]) == problem("job,p,d\n" + table)
    assert problem("1,2\n3,4\n", column="duration=2").tasks.duration.tolist() == [2, 4]
    assert "read as name, duration" in notes_on("A,2\nB,3\n")


ROUTES = [["order", "O1", "O2"], ["J1", 1, 2], ["J2", 2, 1], ["J3", 2, None]]
TIMES = [["Time", "O1", "O2"], ["J1", 6, 3], ["J2", 5, 2], ["J3", 4, None]]
TWO_SHEETS = "job,machine,p\nJ1,1,6\nJ1,2,3\nJ2,2,5\nJ2,1,2\nJ3,2,4\n"


@pytest.mark.parametrize(
    ("routes", "times"),
    [
        (ROUTES, TIMES),
        ([ROUTES[0], *ROUTES[:0:-1]], [["Minutes of each step"], [], *TIMES]),
        (list(zip(*ROUTES, strict=True)), list(zip(*TIMES, strict=True))),
        (ROUTES, [["", "M1", "M2"], ["J1", 6, 3], ["J2", 2, 5], ["J3", None, 4]]),
        ([[None, 0, 1], *ROUTES[1:]], [[None, 0, 1], *TIMES[1:]]),
    ],
)
def test_a_sheet_of_machines_beside_a_sheet_of_times(routes, times):
    assert problem(workbook(**{"PROCESSING TIME": times, "Machines": routes})) == problem(TWO_SHEETS)


def test_two_sheets_of_bare_numbers():
    content = workbook(Times=[row[1:] for row in TIMES[1:]], Machines=[row[1:] for row in ROUTES[1:]])
    assert problem(content) == problem(TWO_SHEETS.replace("J", ""))


@pytest.mark.parametrize(
    ("sheets", "cause"),
    [
        ({"Times": TIMES[:-1]}, "the same number of rows"),
        ({"Times": [*TIMES[:-1], ["J4", 4]]}, "the job 'J4' is not on the sheet of machines"),
        ({"Times": [*TIMES[:-1], ["J3", 4, 1]]}, "row 4, column 'machine': the value is missing"),
        ({"Dates": [["job", "due date"], ["J1", 9]]}, "the sheet 'Dates' would be ignored"),
        (
            {name: [["", "M1", "M2"], *rows[1:]] for name, rows in (("Machines", ROUTES), ("Times", TIMES))},
            "unclear",
        ),
    ],
)
def test_two_sheets_that_do_not_fit(sheets, cause):
    assert cause in refusal(workbook(**{"Machines": ROUTES, "Times": TIMES} | sheets))


@pytest.mark.parametrize(
    ("table", "plain"),
    [
        ("job duration due\nA    3 100\nB   14 200\n", "job,p,d\nA,3,100\nB,14,200"),
        ("job  duration  due\nA    3 100\nBig one  14   200\n", "job,p,d\nA,3,100\nBig one,14,200"),
        ("job name p d\n1 A 3 9\n", "job,p,d\nA,3,9"),
        ("Job   A   B   C\np     3   4   5\nr         7   8\n", "job,p,r\nA,3,\nB,4,7\nC,5,8"),
        ("Job,P,Q\nProcessing time,3,4\nDue date,6,7\n", "job,p,d\nP,3,6\nQ,4,7"),
        ('Job,Machine sequence,Processing times\nA,"1,2","10,8"\n', "job,machine,p\nA,1,10\nA,2,8"),
    ],
)
def test_cells_keep_their_columns(table, plain):
    assert problem(table) == problem(plain)


def test_a_short_line_of_jobs_across_is_not_guessed():
    assert "line 2 is short" in refusal("processing time 3 4 5\nr 7 8\n")


@pytest.mark.parametrize(
    ("table", "machines"),
    [
        ("Lot,M1,M2,w\n1,3,4,9\n", ("M1", "M2")),
        ("Job,A,B,C,D,E\nx,1,2,3,4,5\n", tuple("ABCDE")),
        ("Job,I,II,III\nx,1,2,3\n", ("I", "II", "III")),
        ("Job,Machine C,Machine D\nx,1,2\n", ("Machine C", "Machine D")),
        ("Job,Saw,Notes,Mill\nx,1,,2\ny,1,rush,2\n", ("Saw", "Mill")),
        (",J1,J2,J3\nM1,3,4,5\nM2,6,7,8\n", ("M1", "M2")),
    ],
)
def test_a_route_passes_just_the_machines(table, machines):
    assert "--layout route" in refusal(table)
    assert problem(table, layout="route").machine_labels == machines


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("Job,M1,Lag,M2\nA,1,2,3\n", "waits"),
        ("Job,Setup,Saw,Mill\nA,1,2,3\n", "set-up"),
        ("Job,M1,M2,Route\nA,3,1,M2-M1\n", "'Route' would be ignored"),
        ("Job,Saw,Mill\nA,3,x\nB,1,2\n", "'x' is not a number"),
        ("3,4,5\n1,2,3\n", "a layout needs"),
    ],
)
def test_a_route_drops_no_constraint(table, cause):
    assert cause in refusal(table, layout="route")


def test_two_sheets_lose_no_row_and_no_unit():
    bare = workbook(Machines=[[1, 2], [2, 1]], Times=[[4, 2], [5, 6]])
    assert problem(bare).tasks.duration.tolist() == [4, 2, 5, 6]
    assert "add a row of titles" in refusal(workbook(Machines=[[1, 2], [2, 1]], Times=[[1, 5], [2, 4]]))
    routes = [["Job", "O1", "O2"], ["J1", "Mill", "Saw"]]
    named = workbook(Machines=routes, Times=[["Job", "Saw (min)", "Mill (min)"], ["J1", 3, 4]])
    assert problem(named).tasks.duration.tolist() == [4, 3]
    assert "same unit" in refusal(
        workbook(Machines=routes, Times=[["Job", "O1 (h)", "O2 (min)"], ["J1", 3, 4]])
    )
