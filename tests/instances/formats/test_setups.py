"""Set-ups: in JSON, in a file of their own, on a sheet and from Python."""

import json

import pandas as pd
import pytest

from bnb.batch.inputs import Inputs
from instances.formats import python_values
from instances.formats.json.writer import problem_json
from tests.instances.formats import files
from tests.instances.formats.files import notes_on, problem, refusal, workbook

JOBS = "job,duration,family\na,4,steel\nb,2,red\nc,1,\n"
JOB_ROWS = [line.split(",") for line in JOBS.split()]
MATRIX_ROWS = [["", "steel", "red"], ["steel", None, 5], ["red", 0.5]]
PAIRS = {("steel", "red"): 5, ("red", "steel"): 0.5}
RECORDS = [{"from": before, "to": after, "duration": time} for (before, after), time in PAIRS.items()]
ROWS = [[-1, 0, 1, 50], [-1, 1, 0, 5]]


def rows(given):
    return given.machines.setups.rows.tolist()


def as_json(setups, **settings):
    jobs = [{"duration": 4, "family": "steel"}, {"duration": 2, "family": "red"}]
    return json.dumps({"jobs": jobs, "setups": setups, **settings})


@pytest.mark.parametrize(
    "setups",
    [
        files.SETUP_MATRIX.encode(),
        files.SETUP_LIST.encode(),
        b"Changeovers\n\n;steel;red\nsteel;;5\nred;0,5;\n",
        b"to \\ from,steel,red\nsteel,,0.5\nred,5,\n",
        b",,To,\n,,red,steel\nFrom,steel,5,\n,red,,0.5\n",
        b"      steel red\nsteel -     5\nred   0.5   -\n",
        b"| To family | From family | Cleaning | Note |\n|-|-|-|-|\n"
        b"| red | steel | 5 | wet |\n| steel | red | .5 | |\n",
        b"From,STEEL,RED,Remarks\nSteel,,5,wet\nRed,0.5,,\nTotal,0.5,5,\n",
        json.dumps(RECORDS).encode(),
        json.dumps({"setups": RECORDS}).encode(),
        workbook(Sheet=MATRIX_ROWS),
        PAIRS,
        RECORDS,
        {"steel": {"red": 5}, "red": {"steel": 0.5, "red": None}},
        [("steel", "red", 5), ("red", "steel", 0.5)],
        pd.DataFrame(RECORDS),
        pd.DataFrame([[None, 5], [0.5, None]], index=["steel", "red"], columns=["steel", "red"]),
    ],
    ids=lambda setups: type(setups).__name__,
)
def test_every_form_gives_the_same_set_ups_on_the_problems_clock(setups):
    given = problem(JOBS, setups=setups)
    assert rows(given) == ROWS and given.tasks.duration.tolist() == [40, 20, 10]
    assert given.machines.setups.family.tolist() == [0, 1, -1]


def test_the_builder_takes_families():
    built = python_values.problem(
        [4, 2, 1], family=["steel", "red", None], setups=PAIRS, names=[*"abc"], name="plan"
    )
    assert built == problem(JOBS, setups=PAIRS)


def test_a_sheet_beside_the_jobs():
    content = workbook(Orders=JOB_ROWS, Changeovers=MATRIX_ROWS)
    assert problem(content) == problem(content, sheet="Orders") == problem(JOBS, setups=PAIRS)
    assert problem(content, ignore="Changeovers") == problem(JOBS)
    assert rows(problem(content, setups={("red", "red"): 1})) == [[-1, 1, 1, 1]]
    listed = [line.split(",") for line in files.SETUP_LIST.split()]
    assert rows(problem(workbook(Setups=listed, Orders=JOB_ROWS))) == ROWS
    assert "one sheet" in refusal(workbook(Orders=JOB_ROWS, Setups=listed, Changeovers=MATRIX_ROWS))


def test_a_set_up_may_hold_on_one_machine():
    given = problem(as_json([RECORDS[0] | {"machine": 2}, RECORDS[0] | {"duration": 1}], machines=2))
    assert rows(given) == [[-1, 0, 1, 1], [1, 0, 1, 5]] and problem(problem_json(given)) == given
    by_machine = b"machine,from,steel,red\nBooth,steel,,5\nSaw,red,1,\n"
    assert rows(problem(files.FLEXIBLE_TABLE, setups=by_machine)) == [[0, 1, 0, 1], [2, 0, 1, 5]]


def test_units():
    hours, minutes = JOBS.replace("duration", "duration (h)"), b"from,to,setup (min)\nred,steel,5\n"
    given = problem(hours, setups=minutes)
    assert rows(given) == [[-1, 1, 0, 300]] and problem(problem_json(given)) == given
    assert given == problem(JOBS, setups=minutes, duration_unit="h")
    assert "the durations have no unit" in notes_on(JOBS, setups=minutes)


def test_families_need_a_column_unless_the_set_ups_name_every_job():
    assert "family=TITLE" in refusal(colours := JOBS.replace("family", "colour"), setups=PAIRS)
    assert rows(problem(colours, setups=PAIRS, column="family=colour")) == ROWS
    assert rows(problem("job,p\nsteel,1\nred,1\n", setups=PAIRS)) == ROWS
    assert "ignored the column 'family'" in notes_on(JOBS)
    assert "no set-up names 'rde'" in notes_on(JOBS + "d,1,rde\n", setups=PAIRS)


def test_a_family_that_no_task_has():
    matrix = b",steel,red,blue\nsteel,,5,0.25\nred,0.5,,1\n"
    assert "setups, line 1, column 4: 'blue' is the family of no task" in refusal(JOBS, setups=matrix)
    assert problem(JOBS, setups=matrix, ignore="blue") == problem(JOBS, setups=PAIRS)
    there, back = {"from": "red", "to": "blue", "duration": 1}, {"from": "blue", "to": "red", "duration": 1}
    assert "passed over the set-ups of 'blue'" in notes_on(as_json([*RECORDS, there, back]))
    assert "set-up 3, 'to': 'blue'" in refusal(as_json([*RECORDS, there]))
    assert "set-up 2, 'from': 'blue'" in refusal(as_json([there, back]))


@pytest.mark.parametrize(
    ("text", "setups", "cause"),
    [
        (
            files.FLEXIBLE_TABLE,
            b"from,to,p,machine\nred,red,1,Oven\n",
            "line 2, column 'machine': 'Oven' is not",
        ),
        (JOBS, [("red", "red", 1, 2)], "'2' is not among the machines"),
        (JOBS, b",steel,red\nsteel,,-5\n", "line 2, column 'red': '-5' is negative"),
        (JOBS, b"from,to,p\nred,steel,\n", "line 2, column 'p': the value is missing"),
        (JOBS, b"from,to,p\nred,steel,1\nred,steel,2\n", "line 3, column 'p': '2' is a second duration"),
        (JOBS, b"from,to,p,shift\nred,steel,1,night\n", "--ignore"),
        (JOBS, b",steel,red\nsteel,,5\nOven\nred,1,\n", "line 3 is no row of the matrix"),
        (JOBS, b"0,5\n1,0\n", "the families along its top"),
        (JOBS, [{"from": "red", "to": "red", "time": 1}], "the key 'time' is none of"),
        (JOBS, [[0, 1, 2], [2, 0, 1], [1, 2, 0]], "a matrix must name its families"),
        (JOBS, "missing.csv", "missing.csv: cannot be read"),
        (as_json(RECORDS, capacity=2), None, "set-ups on a capacity"),
        (files.PROJECT_TABLE, PAIRS, "set-ups in a project"),
    ],
)
def test_refusals(text, setups, cause):
    assert cause in refusal(text, setups=setups)


def test_a_batch_reads_its_set_ups_once_and_takes_them_for_no_instance(tmp_path):
    for name, text in {"a.csv": JOBS, "b.csv": JOBS, "setups.csv": files.SETUP_MATRIX}.items():
        (tmp_path / name).write_text(text)
    inputs = Inputs([str(tmp_path)], {"setups": str(tmp_path / "setups.csv")}, print)
    (tmp_path / "setups.csv").unlink()
    assert [rows(instance.problem) for instance in inputs] == [ROWS, ROWS]
