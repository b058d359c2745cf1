"""A plant's schedule: as entries, as saved files, in words, and in the studies."""

import json

import attrs
import pytest

import bnb
from bnb.batch.journal import Journal, digest
from bnb.batch.work import Solving
from bnb.planning.request import NO_REQUEST
from bnb.results.result import notes_on
from bnb.solver.board import Board, Incumbent
from bnb.solver.settings import Settings
from instances.model.availability import Availability
from instances.model.clock import Clock
from instances.model.constructor import make_problem
from instances.model.hours import Shift
from instances.model.links import SS
from instances.model.modes import Modes
from instances.model.tasks import Tasks
from tests.commands import run, write_text
from tests.plant_schedules import HOUR, site, weekend, works
from tests.schedules import by_hand

pytestmark = pytest.mark.usefixtures("folder")

DOWN = make_problem(Tasks([3, 2], deadline=[20, 20]), machine_calendars=[Availability(closed=[(1, 4)])])


def entries(result, *fields):
    return [tuple(entry[field] for field in fields) for entry in json.loads(result.to_json())["schedule"]]


def test_entries_have_modes_and_end_after_their_pauses():
    assert entries(works(), "start", "end", "machine", "mode", "lateness") == [
        (0, 8, "Saw", 1, None),
        (8, 11, None, 1, None),
        (12, 17, "Mill", 2, 2),
        (16, 18, "Saw", 1, -2),
    ]
    assert site().schedule[0] == {"job": "Dig", "start": 0, "end": 7, "mode": 2}


def test_lateness_counts_the_working_time_of_the_plant():
    assert entries(weekend(), "end", "lateness") == [
        ("2027-03-27T08:00:00+01:00", None),
        ("2027-03-30T10:00:00+02:00", 14 * HOUR),
    ]


def test_a_callback_hears_of_modes():
    heard = []
    result = bnb.solve(site().given, callback=lambda better: heard.append(better.schedule), threads=1)
    assert heard[-1] == result.schedule
    assert (result.objective, result.schedule[0].mode) == (7, 2)


def test_with_no_schedule_the_fields_are_the_same():
    result = works()
    empty = attrs.evolve(result, outcome=attrs.evolve(result.outcome, start=None, machine=None, mode=None))
    assert (empty.row_fields(), list(empty.rows())) == (result.row_fields(), [])


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
@pytest.mark.parametrize("made", [works, weekend, site])
def test_every_saved_form_verifies(made, suffix):
    bnb.write(result := made(), f"plan{suffix}")
    assert bnb.verify(result.given, f"plan{suffix}").objective == result.objective


MODE_ROWS = """Order,Op,Mode,Machine,Hours,Welder,Parent,Release date,Due date
Frame,10,5,Saw,9,1,Gate,2027-03-05 08:00,
Frame,10,7,Saw,12,0,Gate,2027-03-05 08:00,
Frame,20,1,,2,0,Gate,2027-03-05 08:00,
Gate,10,1,Booth,3,1,,2027-03-05 08:00,2027-03-05 16:00
"""


def test_the_workbook_of_a_table_with_modes_verifies():
    flags = (
        "--hours",
        "Mon-Fri 08:00-16:00",
        "--hours-of",
        "Saw=Mon-Sat 08:00-16:00",
        "--capacity",
        "Welder=1",
    )
    table = write_text("shop.csv", MODE_ROWS)
    assert run("solve", table, *flags, "-o", "plan.xlsx", "--plot", "plan.html").status == 0
    assert run("verify", table, "plan.xlsx", *flags).out == "shop: valid, maximum lateness 5 h\n"


def changed(task, **fields):
    schedule = list(works().schedule)
    schedule[task] |= fields
    return schedule


def test_a_mode_and_a_machine_each_say_the_other():
    without_machines = [{key: entry[key] for key in ("start", "end", "mode")} for entry in works().schedule]
    assert bnb.verify(works().given, without_machines).objective == 2
    assert bnb.verify(works().given, changed(0, mode=None)).objective == 2
    result = bnb.solve(works().given, start=without_machines, time_limit=0, max_lateness_only=True)
    assert (result.objective, result.schedule[1].machine, result.schedule[2].machine) == (2, None, "Mill")


@pytest.mark.parametrize(
    ("task", "fields", "fault"),
    [
        (0, {"end": 6}, "ends at 6, but its duration in mode 1 is 6, so that with its pauses it ends at 8"),
        (3, {"end": 19}, "runs for 3, but its duration in mode 1 is 2"),
        (2, {"mode": None}, "has no mode in the schedule, and its machine doesn't say which"),
        (2, {"mode": 3}, "has no mode 3"),
        (2, {"mode": 0}, "entry 3, 'mode': '0' is not a mode: they count from 1"),
        (2, {"machine": None}, "is in mode 2, which runs on machine Mill"),
        (1, {"machine": "Mill"}, "is in mode 1, which runs on no machine"),
        (1, {"machine": "Lathe"}, "'Lathe' is not a machine of this shop"),
        (2, {"start": 11}, "starts at 11, while machine Mill is closed"),
        (
            3,
            {"start": 15, "end": 17},
            "the set-up after operation 'cut' of job 'Frame' on machine Saw takes 5",
        ),
    ],
)
def test_a_damaged_entry_gets_its_fault(task, fields, fault):
    assert fault in bnb.verify(works().given, changed(task, **fields)).faults[0]


def test_a_choice_of_modes_must_be_given():
    with pytest.raises(bnb.InputError, match="must give each entry's mode"):
        bnb.verify(site().given, [0, 3])


def test_a_set_up_lies_in_open_time():
    assert works().plan.setup_begin.tolist() == [0, 8, 12, 8]


def test_the_words_name_each_feature():
    assert "cash: 5 of 9 used, 4 left" in str(works())
    words = " ".join(" ".join(map(bnb.describe, (works().given, weekend().given, site().given))).split())
    for part in (
        "set-ups, calendars, 1 resource, 1 budget, modes, links between jobs and tasks that may not pause",
        "Saw: closed from 4 to 6 and 1 more time | Mill: closed from 10 to 12 | crew: closed from 14 to 15",
        "resources crew 2 budgets cash 9",
        "mode 1 3 on no machine leads to Gate/mill",
        "Oven: Mon-Sun 06:00-22:00",
        "wait before at least 1 d 6 h elapsed",
        "2 tasks on 1 resource, with calendars, 1 budget and modes",
        "mode 2 5, with 1 of 2 crane and 1 of 6 cash",
    ):
        assert part in words


def test_a_link_between_jobs_is_no_wait():
    shop = make_problem(
        Tasks([1, 1, 1]), job=[0, 0, 1], machine=[0, 1, 0], lags=[(0, 2, SS, 0, 0)], permutation=True
    )
    assert (
        ": job shop, 3 operations on 2 machines, with links between jobs and one order of jobs"
        in bnb.describe(shop)
    )
    assert "leads to  2/1 (SS, at least 0, at most 0)" in bnb.describe(shop)


@pytest.mark.parametrize(
    ("calendar", "notes"), [(Availability([Shift(4, 0, 24 * HOUR)]), 0), (Availability(closed=[(0, 1)]), 1)]
)
def test_only_a_machine_with_no_hours_works_at_night_by_mistake(calendar, notes):
    tasks = Tasks([15 * HOUR], clock=Clock(origin=weekend().given.tasks.clock.origin))
    assert len(list(notes_on(by_hand(make_problem(tasks, machine_calendars=[calendar]), [1], [0])))) == notes


def test_a_journal_keeps_modes(folder):
    result, work, board = site(), Solving(Settings(), NO_REQUEST), Board()
    board.offer(Incumbent(7, result.outcome.placement, "start"))
    journal = Journal(folder / "journal", work, resume=False)
    journal.record(result.given, result)
    journal.record_board(result.given, board)
    journal = Journal(folder / "journal", work, resume=True)
    assert journal.recall(result.given).schedule == result.schedule
    assert journal.board_for(result.given).incumbent.schedule.mode.tolist() == [1, 0]


def test_a_journal_tells_plants_apart_and_knows_other_problems_as_before():
    shop = {"tasks": Tasks([3, 2]), "job": [0, 0], "machine": [0, 1]}
    assert digest(make_problem(**shop)).startswith("fae55029cd5aadc5")
    table = write_text("site.csv", "task,duration,crew,predecessors\nA,2,1,\nB,3,2,A\ncapacity,,2,\n")
    assert digest(bnb.read(table)).startswith("576d943db9bb1de8")
    closed = [[Availability(), Availability(closed=[(0, until)])] for until in (1, 2)]
    ways = [{}, {"permutation": True}, *({"machine_calendars": each} for each in closed)]
    assert len({digest(make_problem(**shop, **way)) for way in ways}) == len(ways)


@pytest.mark.parametrize(
    "study",
    [
        bnb.compare_bounds,
        bnb.compare_heuristics,
        bnb.fewest_machines,
        bnb.j_heuristic,
        bnb.jps,
        bnb.jpps,
        bnb.preemptive_optimum,
        lambda problem: bnb.adjust(problem, 9),
        lambda problem: bnb.select(problem, 9),
        lambda problem: bnb.profile(problem, bound=lambda head, duration, tail: 0),
    ],
)
def test_no_study_passes_over_a_calendar(study):
    with pytest.raises(bnb.InputError, match="calendars"):
        study(DOWN)


def test_bounds_take_the_least_of_each_task_and_pass_over_budgets():
    modes = Modes.listed([0, 0, 1], [-1] * 3, [2, 5, 3], [[2, 1, 2], [8, 1, 2]])
    project = make_problem(Tasks([2, 3]), machine=modes, capacity=[2, 6], budgets=[1])
    comparison = bnb.compare_bounds(project, threads=1)
    assert (comparison.result.objective, comparison.summary()["jpps"]) == (8, 4)


def test_a_profile_follows_a_plant():
    assert bnb.profile(DOWN, tree_limit=10).result.objective == 8
