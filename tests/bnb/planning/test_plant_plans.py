"""What a planner is told of a plant: the causes of a conflict, and the changes after a breakdown."""

import json
from pathlib import Path

import pytest

import bnb
from bnb.results.changes import move_rows
from bnb.results.result import notes_on, reason_facts, summary_facts
from bnb.solver import lowered_plants

pytestmark = [pytest.mark.usefixtures("folder"), pytest.mark.filterwarnings("ignore::bnb.InputNote")]

HOURS = "Mon-Fri 08:00-16:00"


def plant(*operations, flags=None, **parts):
    Path("plant.json").write_text(json.dumps({"version": 3, "operations": operations, **parts}))
    return bnb.read("plant.json", **flags or {})


def step(job, machine, duration, **more):
    return {"job": job, "machine": machine, "duration": duration, **more}


def saw(**more):
    return [{"name": "Saw", **more}, {"name": "Mill"}]


def cash(capacity):
    return [{"name": "cash", "capacity": capacity, "renewable": False}]


def bought(job, **more):
    """It is quick for 4, or slow for 1."""
    modes = [step(job, "Saw", 2, demand={"cash": 4}), step(job, "Saw", 5, demand={"cash": 1})]
    return {"job": job, "modes": [{key: mode[key] for key in mode if key != "job"} for mode in modes], **more}


def reasons_for(problem, **keywords):
    result = bnb.solve(problem, threads=1, **keywords)
    facts = summary_facts(result)
    assert result.reasons.is_minimal
    return result.conflict, facts.get("it would fit") or facts.get("they would fit"), facts["would help"]


def test_downtime_and_the_ban_on_pauses_are_named():
    problem = plant(
        step("A", "Saw", 4, deadline=6, pauses=False),
        step("B", "Mill", 4, deadline=4),
        machines=saw(closed=[[2, 3]]),
    )
    causes = "if machine Saw had no downtime, or if all work could pause"
    assert reasons_for(problem) == (("A",), causes, "all deadlines 1 later")
    answer = json.loads(bnb.solve(problem).to_json())
    assert answer["causes"] == [{"kind": "closed", "machine": "Saw"}, {"kind": "pauses"}]


def test_operators_are_named_with_the_least_number_that_is_enough():
    jobs = (step(job, job, 4, deadline=5, demand={"crew": 2}) for job in ("Saw", "Mill"))
    problem = plant(*jobs, resources=[{"name": "crew", "capacity": 2}])
    assert reasons_for(problem) == (("Saw", "Mill"), "with 4 of crew", "all deadlines 3 later")
    assert reason_facts(bnb.solve(problem))["overload"].endswith("on resource crew, with a capacity of 2")


def test_a_budget_is_named_though_no_deadline_is_to_blame():
    problem = plant(bought("A", deadline=3), bought("B"), step("C", "Mill", 1), resources=cash(4))
    assert reasons_for(problem) == (("A", "B"), "with 5 of cash", "all deadlines 2 later")
    assert reasons_for(plant(bought("A"), bought("B"), resources=cash(1))) == (
        ("A", "B"),
        "with 2 of cash",
        None,
    )


def test_an_assembly_conflicts_with_its_part():
    steps = step("Frame", "Saw", 3), step("Gate", "Mill", 3, deadline=5), step("Post", "Mill", 1)
    problem = plant(*steps, links=[{"from": "Frame", "to": "Gate"}])
    assert reasons_for(problem) == (("Frame", "Gate"), "without the links", "all deadlines 1 later")


def test_one_order_of_jobs_is_named():
    first = step("A", "Saw", 1, deadline=1), step("A", "Mill", 3, release=3)
    second = step("B", "Saw", 1), step("B", "Mill", 1, deadline=3)
    causes = "if the machines could take the jobs in different orders"
    assert reasons_for(plant(*first, *second, permutation=True))[:2] == (("A", "B"), causes)


def test_what_a_machine_is_set_up_for_is_named():
    setups = [{"from": "oak", "to": "pine", "duration": 3}]
    problem = plant(step("A", "Saw", 2, deadline=4, family="pine"), machines=saw(family="oak"), setups=setups)
    assert reasons_for(problem) == (("A",), "if machine Saw needed no first set-up", "all deadlines 1 later")


def test_a_job_that_spares_a_setup_is_not_blamed_for_a_machine_that_closes_for_good():
    """C can run between A and B. D and E are too much for the mill."""
    setups = [{"from": one, "to": other, "duration": 20} for one, other in (("oak", "pine"), ("pine", "oak"))]
    sawn = step("A", "Saw", 2, family="oak"), step("B", "Saw", 2, family="pine"), step("C", "Saw", 1)
    problem = plant(
        *sawn,
        step("D", "Mill", 3),
        step("E", "Mill", 3),
        setups=setups,
        flags={"closed": ["Saw=5..", "Mill=5.."]},
    )
    assert reasons_for(problem) == (("D", "E"), "if machine Mill had no downtime", None)


@pytest.mark.parametrize(
    ("flags", "fit", "delay", "remedies"),
    [
        (
            {"closed": ["Saw=2027-03-01 09:00..2027-03-01 11:00"]},
            "if machine Saw had no downtime, or if machine Saw worked round the clock",
            "1 h later in working time",
            {"later_deadlines": 3600},
        ),
        (
            {"hours_of": ["Saw=Mon-Fri 14:00-22:00"]},
            "if machine Saw worked round the clock",
            "3 h later in elapsed time",
            {"later_deadlines_elapsed": 10800},
        ),
    ],
)
def test_deadlines_move_in_working_time_unless_work_ends_after_hours(flags, fit, delay, remedies):
    job = step("A", "Saw", "7 h", release="2027-03-01 08:00", deadline="2027-03-01 18:00")
    problem = plant(job, flags={"hours": HOURS, **flags})
    assert reasons_for(problem) == (("A",), fit, f"all deadlines {delay}")
    assert json.loads(bnb.solve(problem).to_json())["remedies"] == remedies


def test_the_fewest_machines_refuses_calendars():
    problem = bnb.problem(["2 h", "2 h"], release="2027-03-01", due="2027-03-02", hours=HOURS, no_pauses=True)
    with pytest.raises(bnb.InputError, match="the fewest machines with calendars is not supported"):
        bnb.fewest_machines(problem)


def places(result):
    return {entry.job: (entry.start, entry.end, entry.machine) for entry in result.schedule}


def entries(**places):
    return [{"job": job, "start": start, "machine": machine} for job, (start, machine) in places.items()]


def test_begun_work_pauses_for_a_breakdown_and_what_it_covers_moves():
    either = {"job": "B", "durations": {"Saw": 2, "Mill": 3}}
    steps = step("A", "Saw", 4), either, step("C", "Mill", 2), step("D", "Saw", 2)
    old = entries(A=(0, "Saw"), B=(4, "Saw"), C=(1, "Mill"), D=(9, "Saw"))
    result = bnb.solve(plant(*steps, machines=saw(closed=[[3, 8]])), start=old, now=3)
    assert places(result) == {
        "A": (0, 9, "Saw"),
        "B": (3, 6, "Mill"),
        "C": (1, 3, "Mill"),
        "D": (9, 11, "Saw"),
    }
    assert result.moved == ("B",)


@pytest.mark.parametrize(
    ("closed", "fault"),
    [([3, 8], "may not pause, but runs from 1 until 10"), ([1, 8], "while machine Saw is closed")],
)
def test_begun_work_that_a_breakdown_rules_out_is_an_error(closed, fault):
    problem = plant(step("A", "Saw", 4, pauses=False), machines=saw(closed=[closed]))
    with pytest.raises(bnb.InputError, match=f"{fault}.*give an earlier --now"):
        bnb.solve(problem, start=entries(A=(1, "Saw")), now=3)


def test_begun_work_keeps_its_mode_and_what_it_has_spent_and_another_mode_is_a_move():
    old = [
        {"job": job, "start": start, "machine": "Saw", "mode": 1}
        for job, start in (("A", 0), ("B", 2), ("C", 4))
    ]
    result = bnb.solve(plant(bought("A"), bought("B", deadline=7), resources=cash(5)), start=old, now=1)
    assert [(entry.start, entry.mode) for entry in result.schedule] == [(0, 1), (2, 2)]
    move = {"job": "B", "operation": "1", "from": 2, "to": 2, "from mode": 1, "to mode": 2}
    assert move_rows(result.plan, result.changes, 9) == [move]
    assert any("what was removed takes nothing of resource 'cash'" in note for note in notes_on(result))


def test_begun_work_must_say_its_mode():
    with pytest.raises(
        bnb.InputError, match=r"began on machine Saw in a mode that .* the schedule does not give"
    ):
        bnb.solve(plant(bought("A"), resources=cash(5)), start=entries(A=(0, "Saw")), now=1)


def test_no_cause_of_a_conflict_moves_begun_work():
    """With no downtime, A could make way for B, were it not begun."""
    steps = step("A", "Saw", 3), step("B", "Saw", 1, deadline=2)
    problem = plant(*steps, machines=saw(closed=[[2, 8]]))
    assert reasons_for(problem, start=entries(A=(0, "Saw")), now=1) == (
        ("A", "B"),
        None,
        "all deadlines 8 later",
    )


def test_a_plan_from_before_any_calendar_serves_after_a_breakdown():
    dates = {"release": "2027-03-01 08:00", "due": "2027-03-03 16:00"}
    steps = step("A", "Saw", "10 h", **dates), step("A", "Mill", "2 h"), step("B", "Mill", "3 h", **dates)
    old = bnb.solve(plant(*steps, flags={"hours": HOURS}), minimize="completion")
    problem = plant(*steps, flags={"hours": HOURS, "closed": ["Saw=2027-03-01 15:00..2027-03-02 09:00"]})
    result = bnb.solve(problem, start=old, now="2027-03-01 15:00")
    assert [f"{entry.start:%a %H}-{entry.end:%a %H}" for entry in result.schedule] == [
        "Mon 08-Tue 12",
        "Tue 12-Tue 14",
        "Mon 08-Mon 11",
    ]
    assert result.changes.moved.tolist() == [1]


def test_an_old_plan_that_lies_beyond_the_calendars_as_they_are_laid_out_is_kept(monkeypatch):
    monkeypatch.setattr(lowered_plants, "MOST_STRETCHES", 20)
    problem = plant(
        step("A", "Saw", "2 h", release="2027-03-01", due="2028-01-01"), flags={"hours_of": [f"Saw={HOURS}"]}
    )
    result = bnb.solve(
        problem, start=entries(A=("2027-12-01 09:00", "Saw")), now="2027-03-01", minimize="tardiness"
    )
    assert (result.status, result.moved) == ("optimal", ())
