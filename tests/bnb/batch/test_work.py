import threading

import pytest

from bnb.planning import stages
from bnb.solver.run import SolverError
from instances.compiled.vector import reserve
from instances.stopping import aside
from tests.commands import run, write_jobs

pytestmark = pytest.mark.usefixtures("folder")


def without_room_for_a_thread():
    before = threading.stack_size(2**60)
    try:
        aside(int)
    finally:
        threading.stack_size(before)


def on_another_thread(cause):
    error = SolverError("a search failed on another thread")
    error.__cause__ = cause
    return error


@pytest.mark.parametrize(
    ("error", "cause"),
    [
        (SolverError("the checker rejects\n" + "a fault " * 999), "not in the input: the checker rejects a"),
        (on_another_thread(IndexError("past the end")), "IndexError('past the end')"),
        (on_another_thread(MemoryError()), "not enough memory"),
        (MemoryError(), "not enough memory"),
        (lambda: reserve(2**58), "not enough memory"),
        (lambda: reserve(2**40, 2**40), "not enough memory"),
        (without_room_for_a_thread, "not enough memory"),
    ],
)
def test_a_solve_that_fails_gets_one_line_and_the_batch_goes_on(monkeypatch, error, cause):
    solve_problem = stages.solve_problem

    def fail_on_first(problem, *arguments):
        if problem.name == "first":
            raise error() if callable(error) else error
        return solve_problem(problem, *arguments)

    monkeypatch.setattr(stages, "solve_problem", fail_on_first)
    ending = run("solve", write_jobs("first.json"), write_jobs("second.json"), "--json")
    assert (ending.status, [answer["status"] for answer in ending.answers]) == (2, ["error", "optimal"])
    (line,) = (line for line in ending.remarks if not line.startswith("note: compiling"))
    assert line.startswith("error: first.json: ")
    assert cause in line
    assert len(line) < 400
