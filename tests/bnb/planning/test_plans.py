"""Lateness, replanning and reasons, as a planner meets them."""

import json
import threading

import numpy as np
import pytest

import bnb
from bnb.planning import late_orders, second_stage, stages
from bnb.solver.run import Run
from bnb.solver.settings import METHODS
from instances.model.features import SETUPS
from tests.commands import run, write_text

pytestmark = [pytest.mark.usefixtures("folder"), pytest.mark.filterwarnings("ignore::bnb.InputNote")]

OVERDUE = bnb.problem([1, 8, 1], release=[0, 0, 2], due=[-60, 12, 4], names=["Old", "Big", "Small"])
ORDERS = """Order,Hours,Release date,Due date
A,4,2027-03-01 08:00,2027-03-01 12:00
B,4,2027-03-01 08:00,2027-03-01 16:00
C,2,2027-03-02 12:00,2027-03-02 16:00
"""
HOURS = ("--hours", "Mon-Fri 08:00-16:00")


def order_book(size, machines, seed=0):
    """Whole days of due dates, and more work than fits."""
    random = np.random.default_rng(seed)
    duration, release = (
        random.integers(1, 12, size),
        24 * random.integers(0, 1 + size // (6 * machines), size),
    )
    due = release + 24 * random.integers(0, 3, size) + 10
    names = [f"O{number}" for number in range(size)]
    return {"duration": duration, "release": release, "due": due, "names": names, "machines": machines}


def test_one_overdue_order_makes_no_other_late():
    result = bnb.solve(OVERDUE)
    assert (result.objective, result.late, result.total_lateness) == (61, ("Old",), 61)
    assert json.loads(result.to_json()).items() >= {"late_jobs": 1, "late_jobs_proved": True}.items()


@pytest.mark.parametrize("options", [{"max_lateness_only": True}, {"search": "carlier"}, {"time_limit": 0}])
def test_the_second_stage_can_be_left_out(options):
    result = bnb.solve(OVERDUE, **options)
    assert (result.objective, result.late_jobs, result.late_jobs_proved) == (61, 2, False)


def test_the_studies_leave_it_out():
    assert bnb.compare_bounds(OVERDUE).result.late_jobs == bnb.profile(OVERDUE).result.late_jobs == 2


def test_it_changes_no_figure_of_the_search_and_repeats():
    problem = bnb.problem(**order_book(30, 1))
    plain, first, second = (
        bnb.solve(problem, threads=1, max_lateness_only=each) for each in (True, False, False)
    )
    assert first.summary() | {"seconds": 0} == plain.summary() | {"seconds": 0}
    assert first.late_jobs < plain.late_jobs
    assert first.schedule == second.schedule


def test_no_order_waits_while_its_machine_has_room_for_it():
    result = bnb.solve(bnb.problem([1, 1, 1, 2], release=[9, 9, 0, 0], due=[0, 10, 99, 99]))
    assert sorted(entry.end for entry in result.schedule)[1] == 3


def test_total_lateness_is_least_among_the_fewest_late():
    result = bnb.solve(bnb.problem([1, 5, 3, 1], due=[-50, 0, 0, 0]))
    assert (result.late_jobs, result.total_lateness) == (4, 51 + 2 + 5 + 10)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("ending", ["stop", "Ctrl-C"])
def test_a_second_stage_that_is_cut_short_keeps_what_it_has_found(ending, threads, monkeypatch):
    problem = bnb.problem(**order_book(60, 1))
    plain = bnb.solve(problem, threads=1, max_lateness_only=True)
    stop, offer = threading.Event(), Run.offer

    def cut_short(run, value, schedule, method):
        offer(run, value, schedule, method)
        if method != "start" and value < plain.late_jobs:
            stop.set()
            if ending == "Ctrl-C":
                raise KeyboardInterrupt

    monkeypatch.setattr(Run, "offer", cut_short)
    result = bnb.solve(problem, start=plain, stop=stop, threads=threads)
    assert (result.status, result.interrupted, stop.is_set()) == ("optimal", ending == "Ctrl-C", True)
    assert bnb.verify(problem, result).objective == result.objective
    assert (result.late_jobs < plain.late_jobs, result.late_jobs_proved) == (True, False)


def test_its_searches_have_switches_and_no_callback_hears_of_them():
    problem, heard = bnb.problem(**order_book(30, 1)), []
    results = [
        bnb.solve(problem, threads=1, without_rules=rules, callback=heard.append)
        for rules in ([], list(METHODS))
    ]
    assert [each.late_jobs_proved for each in results] == [True, False]
    assert max(each.nodes for each in heard) <= results[0].nodes


@pytest.mark.parametrize("rules", [[], ["hold-back"]])
def test_on_threads_it_proves_the_same_count(rules):
    for seed in range(3):
        problem = bnb.problem(**order_book(24, 1, seed))
        alone, both = bnb.solve(problem, threads=1), bnb.solve(problem, threads=2, without_rules=rules)
        assert (both.late_jobs, both.late_jobs_proved) == (alone.late_jobs, True)


def test_under_a_time_limit_it_goes_on_until_both_levels_are_proved(monkeypatch):
    monkeypatch.setattr(late_orders, "COUNTING_WORK", 0)
    problem = bnb.problem(**order_book(12, 1))
    short, long = (bnb.solve(problem, threads=1, time_limit=limit) for limit in (None, 1000))
    assert (short.late_jobs_proved, long.late_jobs_proved, long.seconds < 100) == (False, True, True)


def test_a_feature_that_it_does_not_list_gets_no_claim_from_any_stage(monkeypatch):
    """As if the search had learnt of set-ups, and the planner's stages had not."""
    write_text("setups.csv", "from,to,duration\nblack,white,1\n")
    text = "job,duration,family,due\nA,1,white,-9\nB,2,black,3\nC,2,black,3\nD,1,white,50\n"
    dated, strict = (
        bnb.read(write_text("jobs.csv", each), setups="setups.csv")
        for each in (text, text.replace("due", "deadline").replace("-9", "9"))
    )
    assert (bnb.solve(dated).late_jobs_proved, bnb.solve(strict).conflict) == (True, ("B", "C"))
    monkeypatch.setattr(stages, "SUPPORTED", stages.SUPPORTED - {SETUPS})
    assert not bnb.solve(dated).late_jobs_proved
    result = bnb.solve(strict)
    assert (len(result.conflict), result.reasons.is_minimal, result.reasons.delay) == (4, False, None)
    with pytest.raises(bnb.InputError, match="a replan doesn't support set-ups"):
        bnb.solve(dated, start=bnb.solve(dated), now=1)


@pytest.mark.parametrize(
    "kind", ["job-shop", "flexible-shop", "open-shop", "project", "lagged-project", "parallel"]
)
def test_windows_of_a_long_schedule_stay_valid(kind, monkeypatch):
    """The checker sees the result, so this holds the edges of a window, which small problems don't have."""
    monkeypatch.setattr(second_stage, "BUDGET", 60_000_000)
    size = {"jobs": 14, "machines": 4} if "shop" in kind else {"jobs": 40}
    problem = bnb.generate(kind, **size, **{"families": 3} if kind in ("job-shop", "parallel") else {})
    first = bnb.solve(problem, node_limit=2000, threads=1)
    entries = [entry for entry in first.schedule if entry.job != first.schedule[-1].job or "project" in kind]
    shifted = [
        {**entry, "start": entry.start + at % 3, "end": entry.end + at % 3}
        for at, entry in enumerate(entries)
    ]
    result = bnb.solve(problem, start=shifted, now=0, node_limit=2000, threads=1)
    assert bnb.verify(problem, result).objective == result.objective


def replan(new, now, *flags, old=ORDERS):
    assert run("solve", write_text("old.csv", old), *HOURS, *flags, "-o", "plan.csv").status == 0
    return run(
        "solve", write_text("new.csv", new), *HOURS, *flags, "--start", "plan.csv", "--now", now, "--json"
    )


def starts(ending):
    return {entry["job"]: entry["start"][8:16] for entry in ending.answers[0]["schedule"]}


def test_an_order_that_fits_into_a_gap_moves_nothing():
    ending = replan(ORDERS + "D,3,2027-03-01 08:00,2027-03-02 16:00\n", "2027-03-01 09:00")
    assert starts(ending) == {"A": "01T08:00", "B": "01T12:00", "C": "02T12:00", "D": "02T08:00"}
    assert ending.answers[0].items() >= {"moved": [], "added": ["D"], "removed": []}.items()


@pytest.mark.parametrize("machines", [1, 3])
def test_it_moves_nothing_in_a_large_book_either(machines):
    """One long overdue order settles the optimum, so moves could make many others less late."""
    book = order_book(1500, machines)
    book["release"][0], book["due"][0] = 0, -10_000
    old = bnb.solve(bnb.problem(**book), max_lateness_only=True, threads=1)
    end = max(entry.end for entry in old.schedule)
    new = {
        field: [*book[field], value]
        for field, value in (("duration", 1), ("release", 0), ("due", end + 1), ("names", "new"))
    }
    result = bnb.solve(bnb.problem(**book | new), start=old, now=100, node_limit=1000)
    assert (result.objective, result.moved, result.late_jobs) == (old.objective, (), old.late_jobs)
    places = [{(each.job, each.start, each.machine) for each in plan.schedule} for plan in (old, result)]
    assert [job for job, *_ in places[0] ^ places[1]] == ["new"]


def test_a_rush_order_moves_only_what_it_must_and_the_report_says_what():
    new = ORDERS + "Rush,1,2027-03-02 12:00,2027-03-02 13:00\n"
    ending = replan(new, "2027-03-01 09:00")
    assert (ending.answers[0]["moved"], starts(ending)["C"]) == (["C"], "02T13:00")
    report = run("solve", "new.csv", *HOURS, "--start", "plan.csv", "--now", "2027-03-01 09:00").out
    assert "moved             1 order: C" in report
    assert "C    2027-03-02 12:00  2027-03-02 13:00\n" in report


def test_changed_and_removed_orders():
    ending = replan(ORDERS.replace("A,4", "A,5").replace("C,2", "D,2"), "2027-03-01 09:00")
    assert starts(ending) == {"A": "01T08:00", "B": "01T13:00", "D": "02T12:00"}
    assert ending.answers[0].items() >= {"moved": ["B"], "added": ["D"], "removed": ["C"]}.items()


def test_a_running_order_that_is_gone_frees_its_machine_now():
    ending = replan(ORDERS.replace("A,4", "D,1"), "2027-03-01 09:30")
    assert starts(ending)["D"] == "01T09:30"
    assert "counts as broken off: 'A'" in ending.err


def test_a_new_holiday_moves_the_work_of_that_day():
    assert run("solve", write_text("old.csv", ORDERS), *HOURS, "-o", "plan.csv").status == 0
    ending = run(
        "solve",
        "old.csv",
        *HOURS,
        "--holiday",
        "2027-03-02",
        "--start",
        "plan.csv",
        "--now",
        "2027-03-01 09:00",
    )
    assert "C    2027-03-02 12:00  2027-03-03 08:00\n" in ending.out


@pytest.mark.parametrize(
    ("new", "cause"),
    [
        (ORDERS.replace("A,4", "A,5"), "job 'A' and job 'B' share a machine at 2027-03-01 12:00"),
        (ORDERS.replace("B,4,2027-03-01 08", "B,4,2027-03-01 14"), "job 'B' starts at 2027-03-01 12:00"),
    ],
)
def test_begun_work_that_contradicts_the_file_is_named(new, cause):
    ending = replan(new, "2027-03-01 13:00")
    assert ending.status == 2
    assert f"work that has begun contradicts the problem: {cause}" in ending.err


def test_in_a_shop_too():
    old = [{"job": "A", "operation": "1", "start": 0, "machine": "Saw"}]
    with pytest.raises(bnb.InputError, match="operation 1 of job 'A' began on machine Saw"):
        bnb.solve(bnb.job_shop({"A": [("Mill", 2)]}), start=old, now=1)
    project = bnb.project([2, 2], precedences=[(0, 1)], names=["dig", "pour"])
    with pytest.raises(bnb.InputError, match="task 'pour' began at 0, but must wait for task 'dig'"):
        bnb.solve(project, start=[{"job": "pour", "start": 0}], now=1)


def test_operations_with_no_names_match_by_their_machines():
    route = [("Saw", 2), ("Mill", 3), ("Saw", 4)]
    old = bnb.solve(bnb.job_shop({"A": route}))
    finished = bnb.solve(bnb.job_shop({"A": route[1:]}), start=old, now=3)
    assert ([entry.start for entry in finished.schedule], finished.moved) == ([2, 5], ())
    longer = bnb.solve(bnb.job_shop({"A": [route[0], ("Drill", 1), *route[1:]]}), start=old, now=1)
    assert ([entry.start for entry in longer.schedule], longer.moved) == ([0, 2, 3, 6], ("A",))


STEPS = "Order,Step,Machine,Hours,Due\n" + "".join(f"A,{step},Mill,2,20\n" for step in (10, 20, 30))


@pytest.mark.parametrize("plan", ["plan.json", "plan.csv", "plan.xlsx"])
@pytest.mark.parametrize(
    ("steps", "now", "expected"),
    [((10,), 1, [0]), ((20, 30, 40), 3, [2, 4, 6]), ((10, 15, 30), 1, [0, 2, 4]), ((10, 30), 5, [0, 4])],
)
def test_operations_match_by_their_step_numbers(plan, steps, now, expected):
    run("solve", write_text("old.csv", STEPS), "-o", plan)
    write_text("new.csv", STEPS.splitlines(True)[0] + "".join(f"A,{step},Mill,2,20\n" for step in steps))
    result = bnb.solve(bnb.read("new.csv"), start=plan, now=now)
    assert [(entry.step, entry.start) for entry in result.schedule] == list(zip(steps, expected, strict=True))
    assert result.moved == ()


def test_when_all_work_has_begun_it_keeps_its_machines():
    old = [
        {"job": job, "start": start, "machine": on}
        for job, start, on in [("A", 3, 1), ("B", 2, 2), ("C", 0, 2)]
    ]
    result = bnb.solve(bnb.problem([4, 4, 2], names=list("ABC"), machines=2), start=old, now=4)
    assert ([entry.machine for entry in result.schedule], result.moved) == ([1, 2, 2], ())


def test_notes_on_what_a_deleted_order_takes_with_it():
    old = [{"job": "A", "start": 0, "end": 2}, {"job": "B", "start": 32, "end": 34}]
    write_text("new.csv", "job,duration,family\nB,2,white\nC,1,black\n")
    problem = bnb.read("new.csv", setups=write_text("setups.csv", "from,to,duration\nblack,white,30\n"))
    with pytest.warns(bnb.InputNote, match="no set-up follows what was removed: 'A'"):
        bnb.solve(problem, start=old, now=3)
    with pytest.warns(bnb.InputNote, match="no names, so they match the old plan by position"):
        bnb.solve(bnb.problem([1, 2]), start=bnb.solve(bnb.problem([5, 1, 2])), now=0)


def test_a_conflict_shows_the_dates_that_cause_it():
    late = bnb.solve(bnb.problem([2], deadline=12, names=["R"]), start=[{"job": "Q", "start": 0}], now=11)
    assert str(late).splitlines()[-1].split() == ["R", "11", "2", "12"]
    assert str(bnb.fewest_machines(bnb.problem([5], due=4, names=["R"]))).splitlines()[-1].split()[-1] == "4"


def test_an_old_plan_may_be_a_list_of_starts_with_no_machines():
    result = bnb.solve(bnb.problem([4, 4, 4, 2], machines=2), start=[0, 1, 5], now=1)
    assert (result.objective, result.moved) == (8, ("3",))


def test_times_finer_than_the_problem_s_are_kept_exactly():
    problem, heard = bnb.problem([2, 3], due=[2, None], names=["A", "B"]), []
    result = bnb.solve(problem, start=[{"job": "gone", "start": 0}], now=0.25, callback=heard.append)
    assert (result.objective, result.lower_bound, heard[-1].objective) == (0.25, 0.25, 0.25)
    assert bnb.verify(problem, result).objective == 0.25


@pytest.mark.parametrize(
    ("flags", "cause"),
    [(["--now", "2027-03-01"], "needs the old plan"), (["--start", "plan.csv", "--now", "5"], "--now TIME")],
)
def test_refusals(flags, cause):
    assert run("solve", write_text("old.csv", ORDERS), "-o", "plan.csv").status == 0
    ending = run("solve", "old.csv", *flags)
    assert (ending.status, cause in ending.err) == (2, True)


def test_the_first_lines_are_the_planner_s():
    lines = run("solve", write_text("late.csv", ORDERS.replace("B,4", "B,23")), *HOURS).out.splitlines()
    assert lines[1:4] == [
        "late orders       2 of 3 (proved the fewest at this maximum lateness)",
        "worst             B, by 2 d 3 h; 4 d in all",
        "work ends         Thu 2027-03-04 13:00",
    ]


def test_a_conflict_is_named_with_what_would_help():
    path = write_text("clash.csv", ORDERS.replace("Due date", "Deadline").replace("B,4", "B,6"))
    (answer,) = run("solve", path, *HOURS, "--json").answers
    assert (answer["conflict"], answer["conflict_is_minimal"]) == (["A", "B"], True)
    assert answer["remedies"] == {"later_deadlines": 7200, "machines": 2}
    report = run("solve", path, *HOURS).out
    assert "A and B cannot both be scheduled" in report
    assert "all deadlines 2 h later in working time, or 2 machines" in report
    assert "B    2027-03-01 08:00  6 h       2027-03-01 16:00" in report


def test_with_no_time_a_conflict_is_still_true():
    result = bnb.solve(bnb.problem([9, 1, 1], deadline=5), time_limit=0)
    assert (result.status, "1" in result.conflict, result.reasons.is_minimal) == ("infeasible", True, False)
    assert bnb.fewest_machines(bnb.problem([9, 1, 1], deadline=5)).conflict == ("1",)
