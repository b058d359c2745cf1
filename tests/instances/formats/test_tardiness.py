import numpy as np
import pytest

import bnb
from tests.instances.formats.files import notes_on, problem, problems, refusal

PWD = "2\n6 2 9\n3 5 -7\n"
WTSDS = """Problem Instance: 1
Problem Size: 2
Begin Generator Parameters
Tau: 0.3
End Generator Parameters
Begin Problem Specification
Process Times:
8
7
Weights:
4
0
Duedates:
10
20
Setup Times:
-1\t0\t3
-1\t1\t1
0\t1\t2
1\t0\t5
End Problem Specification
"""


def lists_of(found):
    assert found.objective.name == "tardiness"
    return [found.tasks.duration.tolist(), found.weights.ticks.tolist(), found.tasks.due.tolist()]


def lines(numbers):
    return "".join(" ".join(map(str, numbers[at : at + 20])) + "\n" for at in range(0, len(numbers), 20))


def test_rows_of_p_w_d_need_the_format_or_an_objective_with_due_dates():
    assert lists_of(problem(PWD, format="pwd")) == [[6, 3], [2, 5], [9, -7]]
    assert problem(PWD, minimize="tardiness") == problem(PWD, format="pwd")
    assert problem(PWD, format="pwd", minimize="late-jobs").objective.name == "late-jobs"
    assert problem("6 2 9\n").tasks.tail.tolist() == [9]
    assert "--format pwd" in notes_on("6 2 9\n")


@pytest.mark.parametrize("jobs", [40, 50, 100])
@pytest.mark.parametrize("each_on_a_line", [False, True])
def test_or_library_tells_its_number_of_jobs_by_its_ranges(jobs, each_on_a_line):
    drawn = np.random.default_rng(jobs).integers(1, [[101], [11], [2000]], (10, 3, jobs))
    content = "".join(map(lines, drawn.reshape(-1, jobs))) if each_on_a_line else lines(drawn.ravel())
    assert list(map(lists_of, problems(content))) == drawn.tolist()
    assert f"as {jobs} durations" in notes_on(content)


def test_other_lists_go_by_their_lines_or_by_a_count():
    instance = "200 4 5 6\n20 1 1 1\n7 8 9 0\n"
    assert "header" in refusal(instance)
    assert lists_of(problem(instance, format="wt")) == [[200, 4, 5, 6], [20, 1, 1, 1], [7, 8, 9, 0]]
    assert "do not tell how many jobs" in refusal(instance * 2, format="wt")
    assert len(problems("4\n" + instance * 2, format="wt")) == 2
    assert "says 5 jobs" in refusal("5\n" + instance, format="wt")
    assert "--format wt" in refusal("4\n" + instance)


def test_cicirello_gives_the_first_set_up():
    found = problem(WTSDS)
    assert (lists_of(found), found.tasks.names) == ([[8, 7], [4, 0], [10, 20]], ("0", "1"))
    assert bnb.verify(found, [3, 13]).objective == 4
    assert [bnb.verify(found, starts).valid for starts in ([2, 13], [3, 12], [13, 1])] == [False, False, True]


@pytest.mark.parametrize(
    "old, new, cause",
    [
        ("End Problem Specification\n", "", "expected these headings"),
        ("0\t1\t2\n", "", "need 4 set-ups"),
        ("0\t1\t2\n", "0\t2\t2\n", "line 19, to: '2'"),
        ("Weights:\n4\n", "Weights:\n", "2 durations, 1 weights"),
        ("Weights:\n4\n", "Weights:\n-4\n", "line 11, weight: '-4' is negative"),
    ],
)
def test_a_damaged_file_is_refused(old, new, cause):
    assert cause in refusal(WTSDS.replace(old, new))
