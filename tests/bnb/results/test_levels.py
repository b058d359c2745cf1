"""What users see of an objective: each level's name, unit, value and bound."""

import json
import pickle
import subprocess
import sys
from datetime import datetime
from decimal import Decimal
from pathlib import Path

import attrs
import numpy as np
import pytest

import bnb
from bnb import plots
from bnb.batch.journal import Journal, digest
from bnb.batch.turn import Turn
from bnb.batch.work import Instance, Solving
from bnb.cli.terminal import ProgressLine
from bnb.handouts.plan_workbook import order_columns
from bnb.planning.request import NO_REQUEST
from bnb.results.result import notes_on
from bnb.results.schedule import watcher_for
from bnb.solver.board import Incumbent
from bnb.solver.outcome import Gap, RankedProgress
from bnb.solver.settings import Settings
from bnb.solver.witness import contradiction, overload
from instances.model.jobs import Weights
from instances.model.problems import Placement
from tests.schedules import BOOTH, by_hand

pytestmark = pytest.mark.usefixtures("folder")

EIGHT = datetime(2027, 5, 3, 8)
DATED = bnb.problem(["2 h", "3 h"], release=EIGHT, due=[EIGHT.replace(hour=9), EIGHT.replace(hour=10)])
THREE = bnb.problem([2, 3, 4], due=[2, 4, 5], names=["A", "B", "C"])
IN_ORDER = [0, 2, 5], [0, 0, 0]
"""B is late by 1, and C by 4."""
PRIMED = attrs.evolve(
    BOOTH, machines=attrs.evolve(BOOTH.machines, setups=attrs.evolve(BOOTH.machines.setups, initial=[1]))
)
"""The booth is set up for white, so red must wait for 2."""


def aiming(problem, minimize, weights=None, decimals=0):
    return attrs.evolve(problem, minimize=minimize, weights=weights and Weights(weights, decimals))


RANKED = by_hand(aiming(THREE, "late-jobs,earliness+0.5*tardiness", [1, 2, 3]), *IN_ORDER, 5, [20])


def lines(report):
    return [" ".join(line.split()) for line in str(report).splitlines()]


def test_each_level_has_its_value_and_bound_in_the_json_the_summary_and_the_report():
    levels = [
        {"name": "late-jobs", "value": 5, "lower_bound": 5},
        {"name": "earliness+0.5*tardiness", "value": 7, "lower_bound": 2},
    ]
    answer = json.loads(RANKED.to_json())
    assert answer["objectives"] == list(RANKED.objectives) == levels
    assert (answer["objective"], answer["lower_bound"], RANKED.objectives[1].value) == (5, 5, Decimal(7))
    assert (answer["late_jobs"], answer["total_lateness"]) == (2, 5)
    assert [entry["weight"] for entry in answer["schedule"]] == [1, 2, 3]
    assert list(RANKED.summary().items())[-3:] == [
        ("minimize", "late-jobs,earliness+0.5*tardiness"),
        ("objective_2", 7),
        ("lower_bound_2", 2),
    ]
    assert "weighted earliness+0.5*tardiness 7.0 (lower bound 2.0)" in lines(RANKED)
    assert RANKED.headline().startswith(
        "feasible, weighted late-jobs 5, lower bound 5, then weighted earliness+0.5*tardiness 7.0, lower"
    )


def test_without_an_objective_nothing_is_added_and_weights_are_not_shown():
    result = by_hand(aiming(THREE, None, [1, 2, 3]), *IN_ORDER)
    assert result.objectives == ({"name": "max-lateness", "value": 4, "lower_bound": 0},)
    assert not any(
        word in result.to_json() + str(result.summary()) for word in ("objectives", "weight", "minimize")
    )


@pytest.mark.parametrize(
    ("minimize", "weights", "words", "value"),
    [
        ("late-jobs", None, "late-jobs 2", 2),
        ("late-jobs", [5, 20], "weighted late-jobs 2.5", 2.5),
        ("tardiness", None, "tardiness 4 h", 4 * 3600),
        ("tardiness", [5, 20], "weighted tardiness 6 h 30 min", 6.5 * 3600),
        ("3600*late-jobs+tardiness", None, "3600*late-jobs+tardiness 6 h", 6 * 3600),
        ("makespan", [5, 20], "makespan 2027-05-03 13:00", EIGHT.replace(hour=13)),
        ("2*makespan", None, "2*makespan 10 h", 10 * 3600),
    ],
)
def test_a_level_is_shown_in_its_own_unit(minimize, weights, words, value):
    result = by_hand(aiming(DATED, minimize, weights, decimals=1), [0, 7200], [0, 0])
    assert result.objective == value
    assert {words, "worst 2, by 3 h; 4 h in all"} <= set(lines(result))
    assert bnb.verify(result.given, result).headline() == f"valid, {words}"
    assert not list(notes_on(result))


def test_a_late_job_that_costs_a_second_gets_a_note():
    (note,) = notes_on(by_hand(aiming(DATED, "late-jobs+tardiness"), [0, 7200], [0, 0]))
    assert "counts times in seconds" in note


@pytest.mark.parametrize(
    ("minimize", "weights", "bounds", "words"),
    [
        ("late-jobs", None, (2,), "proved the fewest"),
        ("late-jobs", None, (1,), "not proved the fewest"),
        ("late-jobs", [3, 3, 3], (6,), "proved the fewest"),
        ("late-jobs", [1, 2, 3], (5,), ""),
        ("late-jobs", [0, 0, 0], (0,), ""),
        ("0*late-jobs", None, (0,), ""),
        ("tardiness", None, (5,), ""),
        ("tardiness,late-jobs,makespan", None, (0, [2, 0]), "proved the fewest at this tardiness"),
    ],
)
def test_the_count_of_late_jobs_is_proved_only_by_a_level_that_counts_them(minimize, weights, bounds, words):
    result = by_hand(aiming(THREE, minimize, weights), *IN_ORDER, *bounds)
    assert "late orders 2 of 3" + f" ({words})" * bool(words) in lines(result)
    assert result.late_jobs_proved == words.startswith("proved")


@pytest.mark.parametrize(
    ("due", "minimize", "is_named"), [(0, None, True), (2, None, False), (0, "makespan", False)]
)
def test_many_late_orders_call_for_another_objective(due, minimize, is_named):
    result = by_hand(aiming(bnb.problem([1] * 4, due=due), minimize), range(4), [0] * 4)
    assert ("--minimize late-jobs,tardiness" in str(result)) == is_named


def test_verify_gives_each_level_and_reads_what_was_saved():
    for name in ("plan.json", "plan.csv", "plan.xlsx"):
        bnb.write(RANKED, name)
        assert [level.value for level in bnb.verify(RANKED.given, name).objectives] == [5, 7]
    invalid = json.loads(bnb.verify(RANKED.given, [0, 0, 0]).to_json())
    assert invalid["objectives"][0] == {"name": "late-jobs", "value": None}


def test_the_handouts_have_the_levels_and_the_weights():
    assert order_columns(RANKED)["weight"] == [1, 2, 3]
    title = bnb.plot(RANKED, "plan.html").get_suptitle().replace("\n", " ")
    assert title.endswith("late-jobs 5 (bound 5), then weighted earliness+0.5*tardiness 7.0 (bound 2.0)")
    assert "7.0 (lower bound 2.0)" in Path("plan.html").read_text()


def test_the_callback_and_the_progress_line_hear_of_each_level():
    progress, heard = RankedProgress(1.0, 7, 5, 5), []
    progress.later = (Gap(20, 70),)
    progress = pickle.loads(pickle.dumps(progress))
    watcher_for(heard.append, RANKED.given)(progress, Placement(RANKED.outcome.start))
    assert heard[0].objectives == RANKED.objectives
    assert ProgressLine(counts_machines=False)._search_text(RANKED.given, progress) == (
        "problem: weighted late-jobs best 5, bound 5;"
        " weighted earliness+0.5*tardiness best 7.0, bound 2.0, 7 nodes, 1.0 s"
    )


@pytest.mark.parametrize(
    ("minimize", "lower", "end"), [("makespan", 9, 9), ("max-lateness", 4, 9), ("tardiness", 4, None)]
)
def test_only_a_largest_end_or_lateness_has_a_bottleneck(minimize, lower, end):
    window = by_hand(aiming(THREE, f"{minimize},completion"), *IN_ORDER, lower, [0]).bottleneck
    assert (window and (window.jobs, window.end)) == (end and (("A", "B", "C"), end))


def test_overloads_and_cycles_are_found_under_a_sum():
    assert overload(aiming(bnb.problem([2, 2], deadline=3), "completion")).work == 4
    links = [(0, 1, "FS", 1), (1, 0, "SS", 0)]
    assert contradiction(aiming(bnb.project([1, 1], links=links), "completion")) == [0, 1]


def test_an_initial_set_up_is_shown_and_the_heuristics_leave_room_for_it():
    result = by_hand(PRIMED, [2, 0, 11, 5], [0] * 4)
    assert result.plan.setup.tolist() == [2, 0, 5, 0]
    assert "A 2 5 1 red 2" in lines(result)
    assert bnb.verify(PRIMED, bnb.j_heuristic(PRIMED).schedule)


def test_the_fewest_machines_say_that_they_pass_over_the_objective():
    with pytest.warns(bnb.InputNote, match="the objective tardiness,makespan plays no part"):
        result = bnb.fewest_machines(aiming(THREE, "tardiness,makespan"))
    assert result.objectives == ({"name": "machines", "value": 3, "lower_bound": 3},)
    assert "objectives" not in result.to_json()


@pytest.mark.parametrize("minimize", ["tardiness", "makespan", "max-lateness,tardiness"])
@pytest.mark.parametrize("study", [bnb.compare_bounds, bnb.compare_heuristics, bnb.jps, plots.j_schedule])
def test_the_studies_of_the_papers_refuse_another_objective_by_name(study, minimize):
    with pytest.raises(bnb.InputError, match=f"does not support minimising {minimize}:"):
        study(aiming(THREE, minimize))


def test_a_profile_refuses_several_levels():
    with pytest.raises(bnb.InputError, match="give --minimize late-jobs "):
        bnb.profile(RANKED.given)


@pytest.mark.parametrize(("minimize", "value", "bound"), [("tardiness", 5, None), ("makespan", 9, 9)])
def test_a_profile_and_its_tree_are_in_the_units_of_the_objective(minimize, value, bound):
    profile = bnb.profile(aiming(THREE, minimize), tree_limit=5)
    assert (profile.history[-1].lower_bound, profile.history[-1].objective) == (value, value)
    assert profile.tree.nodes[0].bound == bound


def test_ctrl_c_on_a_later_level_leaves_its_schedule_in_the_journal():
    work, path, problem = (
        Solving(Settings(), NO_REQUEST),
        Path("journal"),
        aiming(THREE, "makespan,tardiness"),
    )
    turn = Turn(work, Instance("three", problem), Journal(path, work, resume=False))
    turn.board.offer(Incumbent(9, Placement(np.array([7, 4, 0])), "first level"))
    better = by_hand(problem, *IN_ORDER, 9, [0])
    turn.finish(attrs.evolve(better, outcome=attrs.evolve(better.outcome, interrupted=True)))
    assert (
        Journal(path, work, resume=True).board_for(problem).incumbent.schedule.start.tolist() == IN_ORDER[0]
    )


def test_a_journal_keeps_all_levels_and_answers_for_no_other_objective_or_weights():
    work, path, problem = Solving(Settings(), NO_REQUEST), Path("journal"), RANKED.given
    Journal(path, work, resume=False).record(problem, RANKED)
    journal = Journal(path, work, resume=True)
    assert journal.recall(pickle.loads(pickle.dumps(problem))).to_json() == RANKED.to_json()
    for other in (aiming(THREE, "late-jobs,earliness+tardiness", [1, 2, 3]), aiming(THREE, problem.minimize)):
        assert journal.recall(other) is None
    assert digest(PRIMED) != digest(BOOTH)


def test_another_process_makes_the_same_key():
    code = "import pickle, sys, bnb.batch.journal as j; print(j.digest(pickle.load(sys.stdin.buffer)))"
    key = subprocess.check_output(
        [sys.executable, "-c", code], input=pickle.dumps(RANKED.given), cwd=Path(bnb.__file__).parents[1]
    )
    assert key.decode().strip() == digest(RANKED.given)
