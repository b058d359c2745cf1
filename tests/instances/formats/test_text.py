import subprocess
import sys

import pytest

from instances.errors import InputError
from instances.formats import InputNote, read
from instances.formats.building.builder import build
from instances.formats.building.draft import Draft
from instances.formats.registry import FORMATS, Format
from instances.formats.text.lines import Words, each_instance
from tests.instances.formats import files
from tests.instances.formats.files import notes_on, problem, problems, refusal


def times(tasks):
    return list(zip(tasks.release.tolist(), tasks.duration.tolist(), tasks.tail.tolist(), strict=True))


@pytest.mark.parametrize(
    "text",
    [
        files.RPQ,
        files.RPQ[2:],
        files.RPQ.replace(" ", "\t").replace("\n", " \r\n\r\n"),
        files.RPQ.replace(" ", ","),
        files.RPQ.replace(" ", ", "),
        files.RPQ.replace(" ", ";"),
        files.RPQ.replace("3\n", "3 3 # jobs, columns\n", 1),
        files.RPQ.replace("3\n", "3\nr p q\n", 1),
        files.RPQ.replace(" 6 ", " 6,0 "),
        "An example from the lecture\n" + files.RPQ,
    ],
)
def test_rpq(text):
    assert times(problem(text).tasks) == [(0, 6, 17), (10, 5, 7), (13, 6, 26)]


def test_a_second_number_is_never_the_machines():
    text = files.RPQ.replace("3\n", "3 2\n", 1)
    assert problem(text).capacity == 1
    assert "'2', was ignored" in notes_on(text) and notes_on(text, machines=2) == ""


def test_rpq_blocks():
    assert [(each.name, len(each.tasks)) for each in problems(files.RPQ_BLOCKS)] == [
        ("data.0", 1),
        ("data.1", 2),
    ]
    assert times(problem(files.RPQ_BLOCKS, instance="data.1").tasks) == [(1, 2, 3), (4, 5, 6)]
    assert "instance 'data.1': line 12, tail: 'x'" in refusal(files.RPQ_BLOCKS.replace("5 6", "5 x"))
    with pytest.raises(InputError, match="holds 2 instances"):
        read(files.RPQ_BLOCKS.encode())


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        (files.OR_LIBRARY, (0, 1, 2)),
        ("2 3\n1 3 2 2 3 2\n3 4 1 1 2 5\n", (1, 2, 3)),
        ("2 3\n0 3 1 2\n2 2\n2 4 0 1\n1 5\n", (0, 1, 2)),
        ("2 3\n0 3 1 2 2 2 -1 -1\n2 4 0 1 1 5 -1 -1\n", (0, 1, 2)),
        (files.TAILLARD, (1, 2, 3)),
        ("2 3\n3 2 2\n4 1 5\n1 2 3\n3 1 2\n", (1, 2, 3)),
    ],
)
def test_shops(text, labels):
    shop = problem(text)
    assert (shop.tasks.duration.tolist(), shop.machine.tolist()) == ([3, 2, 2, 4, 1, 5], [0, 1, 2, 2, 0, 1])
    assert (shop.arcs.tolist(), shop.machine_labels) == ([[0, 1], [1, 2], [3, 4], [4, 5]], labels)


def test_a_ragged_shop_that_begins_like_a_project():
    shop = problem("2 2\n0 3\n1 0 1 2 0 4\n")
    assert (shop.job.tolist(), shop.machine.tolist()) == ([0, 1, 1, 1], [0, 1, 1, 0])


def test_many_shops_in_a_file():
    block = " instance {}\n\n ++++++++\n A 2x3 shop (Table 1, instance 5)\n"
    block += " 2 3\n0 3 1 2 2 2\n2 4 0 1 1 5\n ++++++++\n"
    text = (
        "This file has 2 shops.\n1 2 3 is no row.\n" + block.format("a1") + block.format("b2") + "+++ EOF +++"
    )
    assert [shop.name for shop in problems(text)] == ["a1", "b2"]
    assert [shop.name for shop in problems(files.TAILLARD * 2)] == ["plan-1", "plan-2"]


@pytest.mark.parametrize("text", [files.PATTERSON, files.PATTERSON.replace("2 2 3", "2\n2\n3"), files.PSPLIB])
def test_projects(text):
    project = problem(text)
    assert (project.tasks.duration.tolist(), project.capacity.tolist()) == ([0, 5, 4, 0], [3, 1])
    assert project.demand.tolist() == [[0, 2, 3, 0], [0, 1, 0, 0]]
    assert project.arcs.tolist() == [[0, 1], [0, 2], [1, 3], [2, 3]]


def test_a_projects_capacities_can_be_overridden():
    assert problem(files.PATTERSON, capacity="5,2").capacity.tolist() == [5, 2]
    assert problem(files.PATTERSON, capacity={"R2": 7}).capacity.tolist() == [3, 7]
    assert "has 2 resources" in refusal(files.PATTERSON, capacity=5)


def test_the_format_can_be_named():
    one_line = " ".join(files.PATTERSON.split())
    assert problem(one_line, format="patterson") == problem(files.PATTERSON)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("5\n0 4 2\n1 3 5\n", "line 1: the count line says 5 jobs, and 2 follow"),
        ("1\n0 4 2\n1 3 5\n", "says 1 jobs, and 2 follow"),
        ("2\n0 4 2\n1 3\n", "line 3: expected 3 numbers"),
        ("O 4 2\n1 3 5\n", "line 1, release: 'O'"),
        ("1000000000\n0 4 2\n", "the limit is 2,000,000"),
        ("1000000000 2\n0 4 1 2\n", "the limit is 2,000,000"),
        ("2 2\n0 4 1 2\n1 3 2 5\n", "line 3, machine: '2' is not one of the 2 machines"),
        ("3 2\n0 4 1 2\n1 3 0 5\n", "says 3 jobs, and 2 rows follow"),
        (files.FLEXIBLE.replace("2 3 1.33", "3 3"), "ends before the number of operations of job 3"),
        (files.FLEXIBLE.replace("2 3 1.33", "2 2"), "line 2, machine: '3' is not one of the 2 machines"),
        ("number of jobs, number of machines :\n3 2\nprocessing times :\n1 2 3\n4 5 6\n", "flow shop"),
        ("3 4\n21 8 13 30\n9 26 17 11\n14 19 25 7\n", "open shop"),
        ("2 5\n1 2 3 4 5\n5 4 3 2 1\n", "open shop"),
        ("% data\nn = 2;\nd = [ 2, 4 ];\n", "MiniZinc"),
        (files.PROGEN.replace("2 1 0 0", "2 1 1 0"), "line 1: nonrenewable"),
        (files.PROGEN.replace("1 1 2 2 3 [1] [4]", "1 2 2 2 3 [1 2] [4 4]"), "line 3: multi-mode"),
        (files.PROGEN.replace("[1] [4]", "[1]"), "line 3: expected 2 successors"),
        (files.PROGEN.replace("2 3 [1]", "2 4 [1]"), "line 3: there is no task 4"),
        ("2 1\n2\n1 1 1 2\n1 1 1 1\n", "cycle: 1 → 2 → 1"),
        (files.PATTERSON[:-8], "ends before the end of task 4"),
        (files.PATTERSON.replace("1 1 4", "1 1 9"), "line 4: a successor of task 2 is 9"),
        (files.PATTERSON.replace("4 3 0", "4 4 0"), "task 3 needs 4 of a capacity of 3 on resource 'R1'"),
        (files.PSPLIB.replace("   2        1", "   2        3"), "expected mode 2 of task 2"),
        (files.PSPLIB.replace("0   N", "2   N"), "as many as the header says"),
        (files.PSPLIB.partition("RESOURCEAV")[0], "RESOURCE AVAILABILITIES is missing"),
        ("1 2 3\n4 \0 6\n", "line 2 holds a zero byte"),
        (b"\xd0\xcf\x11\xe0", "save it as xlsx"),
    ],
)
def test_refusals(text, cause):
    assert cause in refusal(text)


def test_files_that_cannot_be_read(tmp_path):
    with open(tmp_path / "large", "wb") as file:
        file.truncate(256 * 2**20 + 1)
    for name, cause in (("large", "256 MB"), ("absent", "absent: cannot be read"), (".", "cannot be read")):
        with pytest.raises(InputError, match=cause):
            read(tmp_path / name)


def test_notes_are_warnings_at_the_callers_line():
    with pytest.warns(InputNote, match="was ignored") as caught:
        read(b"1 9\n1 2 3\n")
    assert caught[0].filename == __file__


def test_small_files_load_no_heavy_library():
    script = (
        "import sys; from instances.formats import read; read(b'1 2 3'); print(read('-').name, *sys.modules)"
    )
    run = subprocess.run(
        [sys.executable, "-c", script], input=files.JSON, text=True, capture_output=True, check=True
    )
    name, *modules = run.stdout.split()
    assert name == "stdin"
    assert not {"numba", "charset_normalizer", "python_calamine", "difflib", "csv"} & set(modules)


def test_rows_that_could_be_an_open_shop_get_a_note_unless_suffix_or_format_tell():
    square = "3 3\n1 2 3\n4 5 6\n7 8 9\n"
    assert "open shop" in notes_on(square)
    shop = read(square.encode(), file_name="plan.osp")
    assert shop == problem(square, format="open-shop") and shop.kind == "open-shop"
    assert shop.tasks.duration.tolist() == list(range(1, 10)) and shop.machine.tolist() == [0, 1, 2] * 3
    assert "line 1: the first line says 3 jobs, and 2 rows" in refusal(square[:-6], format="osp")


@pytest.mark.parametrize(
    "text", ["2\n5\n3 3 2 2 2", "5\n2\n3 3\n2 2 2", "2 5\n3 3 2 2 2", "5 2\n3\n3\n2\n2\n2"]
)
def test_machines_jobs_and_durations(text):
    found = problem(text)
    assert (found.capacity, found.tasks.duration.tolist()) == (2, [3, 3, 2, 2, 2])
    assert "2 machines, 5 jobs" in notes_on(text)
    assert problem(text, machines=3).capacity == 3
    assert "4 follow" in refusal(text[:-2], format="p-cmax")


def test_a_new_format_needs_only_a_reader_and_a_row(monkeypatch):
    @each_instance()
    def toy(text, options, note):
        durations = Words("duration")
        for line in text.rows():
            durations.add(line.number, line.words)
        return build(Draft({"duration": durations.column()}, options, note))

    monkeypatch.setattr("instances.formats.text.job_lists.toy", toy, raising=False)
    monkeypatch.setitem(FORMATS, "toy", Format("text.job_lists.toy", "a toy", ("plaything",), sign=rb"^TOY"))
    for options in ({}, {"format": "plaything"}):
        found = read(b"TOY\n3 4\n5\n", machines=2, **options)
        assert (found.tasks.duration.tolist(), found.capacity, found.reading.layout) == (
            [3, 4, 5],
            2,
            "a toy",
        )
