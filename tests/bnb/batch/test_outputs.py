import os
from pathlib import Path

import pytest

import bnb
from tests.commands import read_csv, run, write_jobs, write_text

pytestmark = pytest.mark.usefixtures("folder")


def test_json_lines_are_what_json_prints():
    ending = run("solve", write_jobs("a.json"), "missing", write_jobs("b.json"), "--json", "-o", "all.jsonl")
    assert Path("all.jsonl").read_text() == ending.out
    assert len(ending.answers) == 3
    assert sorted(os.listdir()) == ["a.json", "all.jsonl", "b.json"]


def test_a_table_has_the_columns_of_all_its_instances():
    files = "missing", write_jobs("a.json", [(1, 2, 3)]), write_text("b.csv", "job,duration,due\nX,2.5,3\n")
    run("solve", *files, "-o", "plans.csv", "--summary", "summary.csv")
    assert Path("plans.csv").read_text().splitlines() == [
        "instance,job,start,end,machine,lateness",
        "a,1,1,3,1,",
        "b,X,0.0,2.5,1,-0.5",
    ]
    assert [(row["file"], row["status"], row["objective"]) for row in read_csv("summary.csv")] == [
        ("missing", "error", ""),
        ("a.json", "optimal", "6"),
        ("b.csv", "optimal", "-0.5"),
    ]


@pytest.mark.parametrize(
    ("command", "table", "header"),
    [
        ("solve", "duration,deadline\n5,6\n5,6\n", "job,start,end,machine"),
        ("solve --capacity 3", "duration,demand,due,deadline\n5,2,1,4\n", "job,start,end,lateness"),
        ("solve", "job,machine,duration,deadline\nA,Saw,5,4\n", "job,operation,start,end,machine"),
        (
            "heuristics",
            "duration,deadline\n5,6\n5,6\n",
            "heuristic,value,seconds,gap,gap_percent,guarantee,objective,status",
        ),
    ],
)
def test_a_table_with_no_rows_has_its_whole_header(command, table, header):
    assert run(*command.split(), write_text("late.csv", table), "-o", "plan.csv").status == 0
    assert Path("plan.csv").read_text().splitlines() == [f"instance,{header}"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("a.json -o nowhere/plan.json", "its folder does not exist"),
        ("a.json -o plan.txt", "must end in"),
        ("a.json --plot plan.gif", "must end in"),
        ("a.json -o set.csv", "that is a folder"),
        ("a.json -o a.json", "overwrite an input"),
        ("a.json -o soft.json", "overwrite an input"),
        ("a.json -o hard.json", "overwrite an input"),
        ("set.csv -o set.csv/b.json", "overwrite an input"),
        ("a.json --start set.csv/b.json -o set.csv/b.json", "overwrite an input"),
        ("a.json -o plan.csv --summary ./plan.csv", "overwrite the file of -o"),
        ("a.json set.csv -o plan.json", "use .jsonl"),
        ("many.txt -o plan.json", "use .jsonl"),
    ],
)
def test_a_bad_output_is_refused_before_solving(arguments, cause):
    original = write_jobs("a.json").read_text()
    write_jobs("set.csv/b.json")
    write_text("many.txt", "data.1:\n1\n0 2 1\n\ndata.2:\n1\n0 3 0\n")
    os.symlink("a.json", "soft.json")
    os.link("a.json", "hard.json")
    ending = run("solve", *arguments.split())
    assert (ending.status, ending.out) == (2, "")
    assert cause in ending.err
    assert Path("a.json").read_text() == original


@pytest.mark.parametrize(
    ("command", "flag", "name"),
    [
        ("solve", "--summary", "saved.csv"),
        ("solve", "-o", "saved.csv"),
        ("solve", "-o", "saved.json"),
        ("solve", "-o", "saved.xlsx"),
        *(
            (study, flag, "saved.csv")
            for study in ("bounds", "heuristics", "profile")
            for flag in ("-o", "--summary")
        ),
    ],
)
def test_no_output_passes_for_a_problem(command, flag, name):
    assert run(command, write_jobs("jobs.json"), flag, name).status == 0
    ending = run("solve", name)
    assert (ending.status, ending.out) == (2, "")


def test_a_problem_that_is_saved_under_a_table_s_name_gets_a_note():
    with pytest.warns(bnb.InputNote, match="saved as JSON"):
        bnb.write(bnb.problem([1, 2]), "jobs.csv")


def test_a_run_without_any_answer_keeps_the_old_file_and_the_journal():
    write_text("plan.json.journal", "hours of work")
    assert run("solve", "missing.json", "-o", write_text("plan.json", "old")).status == 2
    assert Path("plan.json").read_text() == "old"
    assert Path("plan.json.journal").read_text() == "hours of work"


def test_a_replaced_file_keeps_its_links_and_permissions():
    write_text("real.csv", "old").chmod(0o600)
    os.symlink("real.csv", "link.csv")
    run("solve", write_jobs("a.json"), "-o", "link.csv")
    assert len(read_csv("real.csv")) == 7
    assert os.stat("real.csv").st_mode & 0o777 == 0o600


@pytest.mark.parametrize("files", [["a.json"], ["a.json", "missing", "a.json"]])
def test_a_picture_is_saved_in_the_format_of_its_suffix(files):
    write_jobs("a.json")
    run("solve", *files, "--plot", "picture.svg")
    assert "<svg" in Path("picture.svg").read_text(encoding="utf-8")
    assert sorted(os.listdir()) == ["a.json", "picture.svg"]


@pytest.mark.parametrize("name", ["plan.json", "plan.csv"])
def test_a_run_with_no_schedule_keeps_a_backup_of_the_plan(name):
    def solve(deadline):
        return run("solve", write_text("week.csv", f"duration,deadline\n5,{deadline}\n5,6\n"), "-o", name)

    assert "kept" not in solve(10).err
    plan = Path(name).read_text()
    assert f"it is kept as {name}.bak" in solve(9).err
    assert "kept" not in solve(9).err + solve(10).err
    assert f"it is kept as {name}.2.bak" in solve(9).err
    assert Path(f"{name}.bak").read_text() == plan != Path(name).read_text()
    solve(10)
    assert run("verify", "week.csv", f"{name}.bak").status == 0


@pytest.mark.parametrize("name", ["plans.jsonl", "plans.csv"])
def test_a_batch_keeps_a_backup_only_if_an_instance_loses_its_plan(name):
    write_jobs("set/monday.json")
    write_jobs("set/tuesday.json")
    write_text("set/hopeless.csv", "duration,deadline\n5,4\n")
    assert "kept" not in run("solve", "set", "-o", name).err + run("solve", "set", "-o", name).err
    write_text("set/tuesday.json", "{")
    assert "kept" in run("solve", "set", "-o", name).err
    assert "tuesday" in Path(f"{name}.bak").read_text()


def test_a_picture_that_fails_costs_no_other_file(monkeypatch):
    monkeypatch.setattr("bnb.plots.save_results", lambda *_: 1 / 0)
    ending = run("solve", write_jobs("a.json"), "-o", "plan.json", "--plot", write_text("plan.png", "old"))
    assert ending.status == 2
    assert "the picture failed (division by zero); the other files are saved" in ending.err
    assert (run("verify", "a.json", "plan.json").status, Path("plan.png").read_text()) == (0, "old")
