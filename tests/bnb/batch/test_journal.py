import json
import os
import signal
import sys
from pathlib import Path

import attrs
import numpy as np
import pytest

import bnb
from bnb.batch.journal import Journal, digest
from bnb.batch.turn import Turn
from bnb.batch.work import Instance, Solving, Work
from bnb.own import Own
from bnb.planning.request import Request
from bnb.results.verification import ScheduleFile
from bnb.solver.board import Board, Bound, Incumbent
from bnb.solver.outcome import Progress
from bnb.solver.settings import Settings
from bnb.solves import solve_with
from instances.model.limits import NEVER
from instances.model.problems import Placement
from tests.commands import (
    finish,
    journal_text,
    run,
    started,
    wait_until,
    write_endless,
    write_jobs,
    write_text,
)

pytestmark = pytest.mark.usefixtures("folder")

PROBLEM = bnb.problem(["1:30", "0:20"], release=["8:00", "8:10"], due=["12:00", "8:40"], machines=2)


def journal(**settings):
    return Journal(Path("journal"), Work(solve_with, bnb.Result, Settings(**settings)), resume=True)


def test_a_recalled_answer_equals_the_recorded_one():
    result = bnb.solve(PROBLEM)
    journal().record(PROBLEM, result)
    recalled = journal().recall(PROBLEM)
    assert recalled.to_json() == result.to_json()
    assert recalled.statistics == result.statistics
    assert recalled.outcome.start.dtype == np.int64


def test_an_answer_serves_only_the_same_problem_and_settings():
    problem = bnb.problem([1, 2])
    journal(rules={"selection": True, "memory": False}).record(problem, bnb.solve(problem))
    same = journal(rules={"memory": False, "selection": True})
    assert same.recall(bnb.problem([1, 2])).objective == 3
    assert same.recall(bnb.problem([1, 3])) is None
    assert same.recall(bnb.problem([1, 2], machines=2)) is None
    assert journal().recall(problem) is None


def planner_s_journal(start=None, **settings):
    request = Request(start=start and ScheduleFile("old.csv", start))
    return Journal(Path("journal"), Solving(Settings(**settings), request), resume=True)


@pytest.mark.parametrize(
    ("table", "other"),
    [
        ("job,step,machine,duration\nA,10,M,1\nA,20,N,2\n", ("A,20", "A,30")),
        ("id,name,duration\n7,A,1\n8,B,2\n", ("8,B", "9,B")),
        ("job,duration,customer\nA,1,Acme\n", ("Acme", "Apex")),
    ],
)
@pytest.mark.filterwarnings("ignore::bnb.InputNote")
def test_the_key_covers_what_equal_problems_differ_in(table, other):
    problem = bnb.read(write_text("a.csv", table))
    journal().record(problem, bnb.solve(problem))
    assert journal().recall(bnb.read("a.csv"))
    changed = bnb.read(write_text("a.csv", table.replace(*other)))
    assert changed == problem and journal().recall(changed) is None


def test_any_field_counts_whatever_it_holds():
    @attrs.frozen
    class Later:
        value: object = attrs.field(eq=False, repr=False)

    values = [
        *(None, True, 1, "1", b"1", Path("1"), ("a", "b"), ("b", "a"), {1, "a"}, Later(1), Later(2)),
        *({("a", 1): 2, None: 3}, {("a", 1): 3, None: 2}, [{"a": Later(1)}], [{"a": Later(2)}]),
        *(np.zeros(2), np.zeros(2, int), np.array([1], object), np.array([2], object)),
    ]
    assert len({digest(Later(value)) for value in values}) == len(values)
    assert digest(Later({1: 2, "a": 3})) == digest(Later({"a": 3, 1: 2}))


def test_the_key_covers_the_schedule_to_start_from():
    problem = bnb.problem([1, 2])
    planner_s_journal(b"start\n5\n0\n").record(problem, bnb.solve(problem))
    assert planner_s_journal(b"start\n5\n0\n").recall(problem)
    assert planner_s_journal(b"start\n6\n0\n").recall(problem) is None


@pytest.mark.parametrize("edited", ["mine.py", "near.py", "far/away.py"])
def test_the_key_covers_own_code_and_what_it_imports(edited, monkeypatch):
    def with_bound():
        return journal(bound=Own.load("--bound", "mine.py:bound"))

    monkeypatch.setattr("sys.path", [*sys.path])
    write_text("mine.py", "def bound(problem):\n    import near\n")
    write_text("near.py", "import mine\nfrom far.away import LEAST\n")
    write_text("far/away.py", "LEAST = 1\n")
    with_bound().record(PROBLEM, bnb.solve(PROBLEM))
    write_text("unrelated.py", "")
    assert with_bound().recall(PROBLEM)
    write_text(edited, Path(edited).read_text() + "LEAST = 2\n")
    assert with_bound().recall(PROBLEM) is None


def test_a_journal_of_release_0_2_serves_unless_its_key_may_have_missed_a_change():
    """The keys are those that it gave to the durations 1 and 2: plain, with a start, and unfinished."""
    problem = bnb.problem([1, 2])
    journal().record(problem, bnb.solve(problem))
    answer = json.loads(Path("journal").read_text())
    so_far = {"version": 1, "so_far": {"lower": 2, "start": [5, 0], "machine": None}}
    lines = (
        answer | {"key": "e8a82be281bd218361934330efd10775ec8177f3e5520c659a4c9ebeb51270fd"},
        answer | {"key": "ad38bbdaa7ec515e53d066bde8a3d948f6bd479274797b58dc987d32c5b2f843"},
        so_far | {"key": "4e0cd25d1d20a517d20fc93e3f7501195b133d0f65b6173815ad46b42cfa8fe6"},
    )
    write_text("journal", "\n".join(map(json.dumps, lines)))
    assert planner_s_journal().recall(problem).objective == 3
    with_start = planner_s_journal(b"start\n5\n0\n")
    assert with_start.recall(problem) is None
    board = with_start.board_for(problem)
    assert (board.bound.value, board.upper, board.seconds) == (2, 6, 0)


def test_a_resumed_solve_gets_what_is_left_of_its_time_limit():
    problem = bnb.read(write_endless("a.json"))
    board = journal().board_for(problem)
    board.prove(Bound(1, "test"))
    for seconds in (2, 86_400):  # Time passes though nothing improves.
        board.listener(Progress(seconds, 0, 1, None))
    resumed = planner_s_journal(time_limit=86_400, node_limit=10_000)
    work = Solving(Settings(time_limit=86_400, node_limit=10_000), Request())
    turn = Turn(work, Instance("a.json", problem), resumed)
    finding = turn.finish(turn.do())
    assert finding.answer.nodes <= 1 and finding.answer.seconds >= 86_400
    assert journal().board_for(problem).seconds == 0, "that solve is over"


def test_a_torn_line_costs_only_its_own_answer():
    problems = [bnb.problem([duration]) for duration in (1, 2, 3)]
    for problem in problems[:2]:
        journal().record(problem, bnb.solve(problem))
    Path("journal").write_bytes(Path("journal").read_bytes()[:-30])
    journal().record(problems[2], bnb.solve(problems[2]))
    assert [answer and answer.objective for answer in map(journal().recall, problems)] == [1, None, 3]


def board_with(start, value, bound):
    board = Board()
    board.offer(Incumbent(value, Placement(np.array(start)), "test"))
    board.prove(Bound(bound, "test"))
    return board


@pytest.mark.parametrize(
    ("start", "bound", "restored"),
    [([5, 0], 2, (2, 6)), ([1, 0], 2, (-NEVER, None)), ([5], 2, (-NEVER, None)), ([5, 0], 7, (-NEVER, None))],
)
def test_an_unfinished_solve_comes_back_under_any_flags_unless_its_line_is_damaged(start, bound, restored):
    problem = bnb.problem([1, 2])
    journal().record_board(problem, board_with(start, 6, bound))
    board = journal(seed=3).board_for(problem)
    assert (board.bound.value, board.upper) == restored
    assert journal().recall(problem) is None
    assert journal().board_for(bnb.problem([1, 3])).incumbent is None


def test_outdated_lines_are_cut_and_answers_kept(monkeypatch):
    monkeypatch.setattr("bnb.batch.journal.OUTDATED_BYTES", 1000)
    writer, problem = journal(), bnb.problem([1, 2])
    writer.record(PROBLEM, bnb.solve(PROBLEM))
    for start in range(100, 2, -1):
        writer.record_board(problem, board_with([start, 0], start + 1, 2))
    assert len(Path("journal").read_text().splitlines()) < 10
    assert journal().board_for(problem).upper == 4
    assert journal().recall(PROBLEM).status == "optimal"


def test_a_killed_solve_goes_on_from_its_last_schedule_and_bound():
    problem = bnb.generate("job-shop", jobs=22, machines=22)
    bnb.write(problem, "shop.json")
    with started("solve", "shop.json", "-o", "plan.json") as process:
        wait_until(lambda: journal_text("plan.json").count("\n") > 1)
        process.kill()
    so_far = json.loads(journal_text("plan.json").splitlines()[0])["so_far"]
    arguments = "solve", "shop.json", "--json", "--time-limit", 0
    (fresh,), resumed = run(*arguments).answers, run(*arguments, "-o", "plan.json", "--resume")
    assert (
        resumed.answers[0]["objective"] <= bnb.verify(problem, so_far["start"]).objective < fresh["objective"]
    )
    assert resumed.answers[0]["lower_bound"] >= so_far["lower"] > fresh["lower_bound"]
    assert "1 unfinished solve" in resumed.err


def test_a_solve_that_ctrl_c_cut_short_resumes_from_its_best_schedule():
    arguments = "solve", write_endless("a.json"), "--json", "-o", "plan.json"
    with started(*arguments) as process:
        wait_until(lambda: "so_far" in journal_text("plan.json"))
        process.send_signal(signal.SIGINT)
        first = finish(process)
    second = run(*arguments, "--resume", "--time-limit", 0)
    assert "1 unfinished solve" in second.err
    assert second.answers[0]["objective"] == first.answers[0]["objective"]
    assert sorted(os.listdir()) == ["a.json", "plan.json"]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_batch_resumes(stop):
    files = write_jobs("a.json"), write_endless("b.json"), write_jobs("c.json")
    arguments = "solve", *files, "--json", "-o", write_text("all.jsonl", "old")
    with started(*arguments) as process:
        first = process.stdout.readline()
        process.send_signal(stop)
        ending = finish(process)
    assert ending.status == (130 if stop == signal.SIGINT else -stop)
    assert Path("all.jsonl").read_text() == "old"

    write_jobs("b.json", [(1, 2, 3)])
    ending = run(*arguments, "--resume")
    assert ending.out.startswith(first), "even the seconds are those of the first run"
    assert [answer["objective"] for answer in ending.answers] == [50, 6, 50]
    assert Path("all.jsonl").read_text() == ending.out
    assert sorted(os.listdir()) == ["a.json", "all.jsonl", "b.json", "c.json"]
