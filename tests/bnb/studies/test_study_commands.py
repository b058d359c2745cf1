import json
import pickle

import pytest

import bnb
from bnb.batch.journal import Journal
from bnb.batch.work import Work
from bnb.own import Own
from bnb.solver.settings import Settings
from bnb.studies.comparisons.bounds import bounds_with
from bnb.studies.comparisons.heuristics import heuristics_with
from bnb.studies.profiles.reruns import profile_with
from tests.commands import read_csv, run, write_jobs, write_text
from tests.papers import MODERATE_EMERGING_JOB

pytestmark = pytest.mark.usefixtures("folder")

OWN_BOUNDS = """
def work(problem):
    print("thinking")
    return 2 * problem.tasks.duration.sum()

def broken(problem):
    return 1 / 0
"""


@pytest.mark.parametrize(
    ("command", "values"),
    [
        ("bounds", {"jps": 49, "jpps": 49, "kernel-delay": 49}),
        ("heuristics", {"j-heuristic": 53, "potts": 50, "hall-shmoys": 50, "adaptive": 50}),
    ],
)
def test_json_tables_and_pictures(command, values, folder):
    ending = run(
        command, write_jobs("a.json"), "--json", "-o", "t.csv", "--summary", "s.csv", "--plot", "p.png"
    )
    (answer,) = ending.answers
    assert (ending.status, answer["instance"], answer["status"], answer["objective"]) == (
        0,
        "a",
        "optimal",
        50,
    )
    assert {name: answer[command][name]["value"] for name in values} == values
    assert all(score["seconds"] > 0 for score in answer[command].values())
    assert {row[command[:-1]]: int(row["value"]) for row in read_csv("t.csv")}.items() >= values.items()
    assert {name: int(read_csv("s.csv")[0][name]) for name in values} == values
    assert (folder / "p.png").read_bytes().startswith(b"\x89PNG")


def test_a_batch_is_summed_up_by_folder_or_family():
    write_jobs("one/x-1.json"), write_jobs("one/y-1.json", MODERATE_EMERGING_JOB), write_jobs("two/x-2.json")

    def groups(*files):
        return [
            line.split()[0]
            for line in run("bounds", *files).out.split("\n\n")[1].splitlines()
            if "longest" in line
        ]

    assert (groups("one", "two"), groups("one")) == (["one", "two", "all"], ["x", "y", "all"])


def test_a_bound_from_a_file():
    write_jobs("a.json"), write_text("own.py", OWN_BOUNDS)
    ending = run("bounds", "a.json", "--bound", "own.py:work", "--json")
    assert ending.answers[0]["bounds"]["work"].items() >= {"value": 66, "exceeds_optimum": True}.items()
    with pickle.loads(pickle.dumps(Own.load("--bound", "own.py:work"))).running() as work:
        assert work(bnb.read("a.json")) == 66


def test_profile_saves_its_table_and_trees(folder):
    write_jobs("a.json"), write_jobs("b.json")
    flags = "--search", "carlier", "--json"
    first, _ = run(
        "profile", "a.json", "b.json", *flags, "-o", "t.csv", "--tree", "t.dot", "--plot", "p.svg"
    ).answers
    assert (first["objective"], sum(first["nodes_by_depth"])) == (50, first["nodes"])
    assert [row["without"] for row in read_csv("t.csv")] == [
        "",
        "adjustment",
        "selection",
        "passes",
        "all",
    ] * 2
    assert (folder / "t.dot").read_text(encoding="utf-8").count("digraph") == 2
    run("profile", "a.json", *flags, "--tree", "t.json", "--tree-limit", "2", "--without", "adjustment")
    assert len(json.loads((folder / "t.json").read_text())["nodes"]) == 2


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("bounds a.json --bound own.py", "FILE.py:FUNCTION"),
        ("bounds a.json --bound lost.py:work", "lost.py"),
        ("bounds a.json --bound own.py:other", "has no function 'other'"),
        ("bounds a.json --bound own.py:broken", "own.py, line 7: ZeroDivisionError"),
        ("profile a.json --tree a.json", "would overwrite an input"),
        ("profile a.json --tree tree.txt", "must end in .dot"),
        ("profile a.json --tree lost/tree.dot", "folder does not exist"),
        ("profile a.json --threads 2", "one thread"),
    ],
)
def test_refusals(arguments, cause):
    write_jobs("a.json"), write_text("own.py", OWN_BOUNDS)
    ending = run(*arguments.split())
    assert (ending.status, cause in ending.err) == (2, True)


def test_several_trees_for_one_json_file_are_refused_before_any_work():
    ending = run("profile", write_jobs("a.json"), "a.json", "--tree", "tree.json")
    assert (ending.status, ending.out, "holds one instance" in ending.err) == (2, "", True)


@pytest.mark.parametrize(
    ("function", "options"), [(bounds_with, {}), (heuristics_with, {}), (profile_with, {})]
)
def test_a_study_comes_back_whole_from_a_journal_and_from_a_worker(function, options, folder):
    problem, settings = bnb.read(write_jobs("a.json")), Settings(search="carlier", tree_limit=5)
    study = function(problem, settings, None, **options)
    work = Work(function, type(study), settings, options)
    Journal(folder / "journal", work, resume=False).record(problem, study)
    recalled = Journal(folder / "journal", work, resume=True).recall(problem)
    assert recalled.to_json() == study.to_json() == pickle.loads(pickle.dumps(study)).to_json()
    assert getattr(recalled, "tree", None) == getattr(study, "tree", None)
