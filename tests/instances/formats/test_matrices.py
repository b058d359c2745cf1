"""Files of bare numbers, whose layout the reader must be told or must refuse."""

import re

import pytest

from tests.instances.formats import files
from tests.instances.formats.files import notes_on, problem, problems, refusal

BY_JOB = "3\n2\n4 6\n5 3\n2 7\n"
BY_MACHINE = "3 2\n4 5 2\n6 3 7\n"
HEADED = "number of jobs, number of machines, seed :\n3 2 99\nprocessing times :\n4 5 2\n6 3 7\n"
HYBRID = "3\n2\n2 1\n4 6\n5 3\n2 7\n"


def durations_of(shop):
    options = shop.modes
    return [options.duration[options.task == task].tolist() for task in range(len(shop.tasks))]


@pytest.mark.parametrize(
    ("text", "formats"),
    [
        (BY_JOB, ["open-shop", "flow-shop", "unrelated"]),
        (BY_MACHINE, ["flow-shop"]),
        (HEADED, ["flow-shop"]),
        (HYBRID, ["hybrid-flow-shop"]),
        ("3 2 99 20 18\n4 5 2\n6 3 7\n", ["flow-shop"]),
    ],
)
def test_the_error_offers_just_the_formats_that_read_the_file(text, formats):
    message = refusal(text)
    assert re.findall(r"--format ([\w-]+)", message) == formats
    assert "expected 3 numbers" not in message
    assert all(problem(text, format=name).job.max() == 2 for name in formats)


@pytest.mark.parametrize("text", [BY_JOB, BY_MACHINE, HEADED])
def test_a_flow_shop_has_a_row_for_each_job_or_for_each_machine(text):
    notes = []
    shop = problem(text, notes, format="flow-shop")
    assert (shop.tasks.duration.tolist(), shop.machine.tolist()) == ([4, 6, 5, 3, 2, 7], [0, 1] * 3)
    assert "--permutation" in notes[0]


def test_a_square_flow_shop_says_which_way_it_was_read():
    square = "2 2\n1 2\n3 4\n"
    assert problem(square, format="flow-shop").tasks.duration.tolist() == [1, 3, 2, 4]
    assert "--layout route" in notes_on(square, format="flow-shop")
    assert problem(square, format="flow-shop", layout="route").tasks.duration.tolist() == [1, 2, 3, 4]


def test_a_flow_shop_is_never_a_job_shop_without_a_word():
    assert "--permutation" in notes_on("2 2\n0 1 1 4\n0 4 1 1\n")
    assert "--permutation" in notes_on("job,machine,duration\nA,Saw,1\nA,Mill,2\nB,Saw,3\nB,Mill,4\n")
    assert notes_on("2 2\n0 1 1 4\n1 4 0 1\n") == ""
    assert "give --permutation" in refusal(HEADED)


@pytest.mark.parametrize(
    "text", [HEADED, BY_MACHINE, BY_JOB, "3  2\n  0  4  1  6\n  0  5  1  3\n  0  2  1  7\n"]
)
def test_one_order_of_jobs_tells_that_a_file_is_a_flow_shop(text):
    shop = problem(text, notes := [], permutation=True)
    assert (shop.machines.permutation, shop.tasks.duration.tolist(), notes) == (True, [4, 6, 5, 3, 2, 7], [])


def test_taillards_flow_shops_come_several_to_a_file_and_go_by_machine():
    square = "number of jobs, number of machines, seed :\n2 2 99\nprocessing times :\n1 2\n3 4\n"
    shops = problems(HEADED + square, notes := [], permutation=True)
    assert ([shop.tasks.duration.tolist() for shop in shops], notes) == (
        [[4, 6, 5, 3, 2, 7], [1, 3, 2, 4]],
        [],
    )
    assert problem("2 2\n1 2\n3 4\n", permutation=True, layout="route").tasks.duration.tolist() == [
        1,
        2,
        3,
        4,
    ]
    assert "the routes go round" in refusal("2 2\n0 1 1 4\n1 4 0 1\n", permutation=True)


def test_unrelated_machines_and_hybrid_flow_shops():
    assert durations_of(problem(BY_JOB, format="unrelated")) == [[4, 6], [5, 3], [2, 7]]
    hybrid = problem(HYBRID, format="hybrid-flow-shop")
    assert durations_of(hybrid) == [[4, 4], [6], [5, 5], [3], [2, 2], [7]]
    assert hybrid.modes.machine.tolist() == [0, 1, 2] * 3


def test_set_ups_may_follow_the_jobs_of_a_flexible_shop():
    jobs, matrices = "2 2\n1 2 1 7 2 9\n1 2 1 6 2 4\n", "0 3\n5 0\n0 1\n2 0\n"
    rows = problem(jobs + matrices, format="flexible").machines.setups.rows
    assert rows.tolist() == [[0, 0, 1, 3], [0, 1, 0, 5], [1, 0, 1, 1], [1, 1, 0, 2]]
    assert "no 2 matrices of set-ups between 2 operations" in refusal(jobs + matrices[:-2], format="flexible")


@pytest.mark.parametrize(
    "text",
    [
        "3\n1 2 3 4\n5 6 7 8\n2 3 4 5\n",
        "2 2\n0 4 1 5 20\n1 3 0 2 9\n",
        "2 2\n0 4 1 5\n1 3 0 2\nThe due dates are: 20 9\n",
        "3 1 1\n3 9\n0 0 0 1 2\n4 2 5 0 1 3\n0 0 0 0\n",
        "2 2\n2\n0 4 1 5\n0 3 1 2\nSSD\nM0\n0 1\n1 0\nM1\n0 1\n1 0\n",
        '<?xml version="1.0"?>\n<Project>\n<Task>\n<Duration>8</Duration>\n</Task>\n</Project>\n',
        "ERMHDR\t19.12\t2031-05-14\n%T\tTASK\n",
    ],
)
def test_a_layout_that_is_not_read_is_called_that(text):
    assert "a layout that bnb does not read" in refusal(text)
    assert "release, duration, tail" not in refusal(text)


def test_unknown_titles_still_make_a_table():
    table = "Patient ref,Expected duration,Room size\n1,40,3\n2,30,3\n"
    assert "--column 'duration=Expected duration'" in refusal(table)


def test_bare_rows_say_that_they_were_taken_as_r_p_q():
    assert "r p q" in notes_on(files.RPQ)
    assert notes_on(files.RPQ, format="rpq") == notes_on(files.RPQ_BLOCKS) == ""
    chosen = problem(files.RPQ, column=["duration=1", "due=3"], ignore="#2").tasks
    assert (chosen.duration.tolist(), chosen.due.tolist()) == ([0, 10, 13], [17, 7, 26])


def test_a_deadline_in_the_header_of_a_progen_file_is_refused():
    assert "a fifth number gives a deadline" in refusal(files.PROGEN.replace("2 1 0 0", "2 1 0 0 9"))
