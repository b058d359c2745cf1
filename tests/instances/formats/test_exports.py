"""Projects as project tools export them."""

import pytest
from openpyxl.styles import Alignment

import bnb
from tests.instances.formats.files import EXPORT, notes_on, problem, refusal, workbook

LEAVES = "task,duration,predecessors\nSurvey,2,\nFrame,3,Survey\nPlank,4,Survey\nPaint,1,Frame;Plank\n"
ROWS = [(1, "Survey", 2, ""), (2, "Hull", 9, 1), (3, "Frame", 3, ""), (4, "Plank", 4, ""), (5, "Paint", 1, 2)]
LEVELS, CODES = [1, 1, 2, 2, 1], ["1", "2", "2.1", "2.2", "3"]


def text(header, rows, separator=","):
    return "\n".join(separator.join(map(str, row)) for row in [header.split(","), *rows])


def indented(indent):
    return [
        (id, indent * (level - 1) + name, *rest)
        for level, (id, name, *rest) in zip(LEVELS, ROWS, strict=True)
    ]


def indent_by_style(sheet):
    sheet["B4"].alignment = sheet["B5"].alignment = Alignment(indent=1)


HEADER = "ID,Name,Duration,Predecessors"
BY_CODE = [(code, *row[1:]) for code, row in zip(CODES, ROWS, strict=True)]
OUTLINES = {
    "level": text(
        f"{HEADER},Outline Level", [(*row, level) for row, level in zip(ROWS, LEVELS, strict=True)]
    ),
    "wbs": text(f"{HEADER},WBS", [(*row, code) for row, code in zip(ROWS, CODES, strict=True)]),
    "wbs alone": text("WBS,Name,Duration,Predecessors", BY_CODE),
    "dotted ids": text(HEADER, BY_CODE),
    "spaces": text(HEADER, indented("   ")),
    "spaces between tabs": text(HEADER, indented("  "), "\t"),
    "aligned": "\n".join(
        "{:4}{:12}{:10}{}".format(*map(str, row)) for row in [HEADER.split(","), *indented("  ")]
    ),
    "spaces in a workbook": workbook(Plan=[HEADER.split(","), *indented("   ")]),
    "style in a workbook": workbook(indent_by_style, Plan=[HEADER.split(","), *ROWS]),
}


@pytest.mark.parametrize("way", OUTLINES)
def test_a_summary_row_is_no_task_and_its_links_hold_for_its_tasks(way):
    assert problem(OUTLINES[way]) == problem(LEAVES)
    assert "summary rows are no tasks, and take no resource: 'Hull'" in notes_on(OUTLINES[way])
    assert len(problem(OUTLINES[way], column="level=").tasks) == 5


def test_its_dates_hold_at_every_depth():
    table = "name,outline level,duration,release,deadline\nAll,1,,2,30\nPart,2,,,20\na,3,1,5,25\nb,2,1,,\n"
    tasks = problem(table).tasks
    assert (tasks.names, tasks.release.tolist(), tasks.deadline.tolist()) == (("a", "b"), [5, 2], [20, 30])


@pytest.mark.parametrize(
    "table",
    [
        "id,duration,pred\n1,5,\n1.1,3,1\n",
        "id,duration,pred\n1,2,\n1.1,3,\n",
        "task,duration,pred\nlonger,5,\n  tiny,3,\n",
        "task,duration,pred\na,5,\n bb,3,\n",
    ],
)
def test_what_only_looks_like_an_outline_is_none(table):
    assert len(problem(table).tasks) == 2


def test_a_link_into_a_summary_from_inside_is_refused():
    assert "line 3: a summary row is linked" in refusal("id,outline level,duration,pred\n1,1,5,\n2,2,3,1\n")


@pytest.mark.parametrize("column", [None, "name=Task Name"])
def test_an_id_stands_beside_a_name(column):
    project = problem(
        "ID,Task Name,Duration,Predecessors\n7,Knead,2,\n8,Rest,5,7\n9,Rest,3,8FS\n", column=column
    )
    assert (project.tasks.names, project.arcs.tolist()) == (
        ("Knead", "Rest (8)", "Rest (9)"),
        [[0, 1], [1, 2]],
    )
    by_id = [{"job": "9", "start": 7}, {"job": "7", "start": 0}, {"job": "8", "start": 2}]
    assert bnb.verify(project, by_id).objective == 10


def test_predecessors_match_in_any_case_unless_that_is_ambiguous():
    assert problem("ID,Task,p,pred\n1,Dig,1,\n2,Pour,1,DIG\n").arcs.tolist() == [[0, 1]]
    assert problem("ID,p,pred\n1,1,\n2,1,1.0\n").arcs.tolist() == [[0, 1]]
    table = "task,p,pred\nab,1,\nAB,1,\nc,1,{}\n"
    assert problem(table.format("AB")).arcs.tolist() == [[1, 2]]
    assert "no one task has that name" in refusal(table.format("Ab"))


def test_resource_names_are_resources():
    project = problem(EXPORT)
    assert (project.resource_names, project.capacity.tolist()) == (("Ann", "Bo"), [1, 100])
    assert project.demand.tolist() == [[1, 1, 0, 1], [0, 0, 100, 50]]
    assert problem(EXPORT, capacity="ann=2,Bo=2").capacity.tolist() == [2, 200]
    assert "as in Fitter" in refusal(EXPORT.replace("50%", "2"))


def test_a_column_of_numbers_called_resources_gives_demands():
    project = problem("task,p,pred,Resources\na,1,,2\nb,1,,3\n", capacity="Resources=4")
    assert project.demand.tolist() == [[2, 3]]


def test_days_beside_hours_get_a_note():
    assert "24 hours" in notes_on("task,duration,pred\na,2 days?,\nb,4 hrs,\n")
    assert "24 hours" not in notes_on("task,duration,pred\na,2 days?,\nb,1 day,\nc,0 hrs,\n")


@pytest.mark.parametrize(
    ("table", "names"),
    [
        (
            "ID,Name,WBS,p,pred\nA1,Plan,P.1,2,\nA2,Dig,P.1.1,5,\nA3,Pour,P.1.1,3,A2\n",
            ("Plan", "Dig", "Pour"),
        ),
        ("ID,WBS,Name,p,pred\n0,0,All,9,\n1,1,Dig,2,\n2,2,Pour,3,1FS+0 days\n", ("Dig", "Pour")),
        ("Name,Duration,pred\nAll,6 days,\n  Dig,1 wk,\n  Pour,1 day,Dig\n", ("Dig", "Pour")),
        ("| task | p | pred |\n| Foundation | 9 | - |\n|    Order    | 4 | - |\n", ("Foundation", "Order")),
    ],
)
def test_which_rows_are_tasks(table, names):
    assert problem(table).tasks.names == names


def test_numbers_of_rows_are_never_assumed():
    table = "WBS,Name,Duration,Predecessors\n1,Design,5,\n1.1,A,2,\n2,Buy,10,\n3,Test,1,2\n"
    assert "could be outline numbers; if they count rows from 1" in refusal(table)
    assert problem(table, column="wbs=WBS").arcs.tolist() == [[1, 2]]
    assert "add a column ID" in refusal("Name,Duration,Predecessors\nA,2,\nB,3,1\n")


def test_a_flag_for_all_resources():
    table = 'task,p,pred,Resource Names\na,1,,"Ann,Sand[1,5 t]"\nb,1,,Bo\n'
    assert problem(table, capacity=2).capacity.tolist() == [2, 2]
    assert problem(table, machines=2).demand.tolist() == [[1, 1]]
