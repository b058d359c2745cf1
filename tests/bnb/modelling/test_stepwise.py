"""`bnb.Model` makes the problems that files and the other constructors make, and refuses each wrong call."""

import json
import random
from datetime import date, datetime, timedelta
from decimal import Decimal

import numpy as np
import pytest

import bnb
from bnb.modelling.precedence_graph import PrecedenceGraph
from instances.model.features import OF_PLANTS

pytestmark = pytest.mark.filterwarnings("error")
MONDAY = datetime(2027, 3, 1, 8)
WEEKDAYS = "Mon-Fri 08:00-16:00"


def from_json(tmp_path, document):
    (path := tmp_path / "problem.json").write_text(json.dumps({"version": 3} | document))
    return bnb.read(path)


@pytest.mark.parametrize("count", [1, 3])
def test_jobs_on_identical_machines_are_the_classic_problem(count):
    model = bnb.Model()
    machines = [model.add_machine() for _ in range(count)]
    model.add_task("A", 4, machine=machines, release=1, tail=3)
    model.add_task(duration=2.5, machine=machines, job=model.add_job("B", deadline=9))
    times = {"release": [1, 0], "tail": [3, 0], "deadline": [None, 9]}
    assert model.problem() == bnb.problem([4, 2.5], **times, machines=count, names=["A", "B"])


def test_identical_machines_keep_their_names(tmp_path):
    model = bnb.Model()
    vans = [model.add_machine("Red", family="dry"), model.add_machine("Blue", family="wet")]
    tasks = [model.add_task(None, 3, machine=vans, family=family) for family in ("wet", "dry")]
    model.add_setup("wet", "dry", 5)
    model.add_setup("dry", "wet", 5, machine="Red")
    result = model.solve(threads=1)
    assert (result.problem, result.objective) == ("parallel", 3)
    assert [result.schedule[task].machine for task in tasks] == ["Blue", "Red"]
    assert bnb.verify(model, list(result.schedule)).objective == 3
    bnb.write(model, tmp_path / "vans.json")
    assert bnb.read(tmp_path / "vans.json") == model.problem()


@pytest.mark.parametrize(("trips", "names"), [(1, {"Red"}), (3, {1, 2, 3})])
def test_the_fewest_machines_keep_their_names_while_those_last(trips, names):
    model = bnb.Model()
    vans = [model.add_machine("Red"), model.add_machine("Blue")]
    for _ in range(trips):
        model.add_task(None, 2, machine=vans, deadline=2)
    assert {entry.machine for entry in bnb.fewest_machines(model, threads=1).schedule} == names


def test_tasks_on_one_resource_are_a_cumulative_problem_and_with_links_a_project():
    model = bnb.Model()
    crew = model.add_resource("crew", 3)
    tasks = [model.add_task(None, 4, demand={crew: 2}), model.add_task(None, 2), model.add_task(None, 1)]
    assert model.problem() == bnb.problem([4, 2, 1], demand=[2, 0, 0], capacity=3)
    model.add_link(tasks[0], tasks[1])
    model.add_link(2, 3, "SS", min_lag=-1, max_lag=Decimal("1.5"))
    links = {"precedences": [(0, 1)], "links": [(1, 2, "SS", -1, 1.5)]}
    assert model.problem() == bnb.project(
        [4, 2, 1], **links, capacity={"crew": 3}, demand={"crew": [2, 0, 0]}
    )


@pytest.mark.parametrize("rules", [{}, {"no_idle": True}, {"open_shop": True}, {"permutation": True}])
def test_routes_are_the_classic_shop(rules):
    routes = {"Table": [("Saw", 4), ("Booth", 5)], "Chair": [("Saw", 2), ("Booth", 3)]}
    model = bnb.Model(**rules)
    model.add_machine("Saw")
    model.add_machine("Booth")
    for name, due in (("Table", 9), ("Chair", 4)):
        job = model.add_job(name, release=1, due=due, weight=due)
        for machine, duration in routes[name]:
            model.add_task(duration=duration, job=job, machine=machine)
    model.minimize("tardiness")
    terms = {"release": [1, 1], "due": [9, 4], "weight": [9, 4], "minimize": "tardiness"}
    assert model.problem() == bnb.job_shop(routes, **terms, **rules)
    assert bool(model.problem().features & OF_PLANTS) == ("permutation" in rules)


def test_a_plant_is_the_one_in_its_file(tmp_path):
    model = bnb.Model(origin=MONDAY, hours=WEEKDAYS, holiday=date(2027, 3, 3))
    saw = model.add_machine("Saw", closed=[(MONDAY, "2027-03-01 09:00")], family="oak")
    mill = model.add_machine("Mill", hours="Mon-Sat 06:00-22:00")
    crew = model.add_resource("crew", 2, closed=[(datetime(2027, 4, 1), None)])
    model.add_resource("cash", 9, renewable=False)
    frame, gate = model.add_job("Frame"), model.add_job("Gate", due="2027-03-02 12:00", weight=2)
    model.add_link(frame, gate, min_lag="12 eh")
    model.add_task(
        "Cut", {saw: "40 min", mill: timedelta(hours=1)}, job=frame, demand={crew: 1}, family="ash"
    )
    modes = [{"machine": mill, "duration": "0:30", "demand": {"cash": 4}}, {"duration": "1 h"}]
    model.add_task("Fit", job=gate, modes=modes, demand={crew: 2}, pauses=False)
    model.add_task("Dry", "2 h", job=gate, min_wait="5 min", max_wait="1 ed")
    model.add_setup("oak", "ash", "10 min", machine=saw)
    model.minimize("tardiness,makespan")
    modes[0]["machine"] = "Mill"
    cut = {"durations": {"Saw": "40 min", "Mill": "1 h"}, "demand": {"crew": 1}, "family": "ash"}
    dry = {"modes": [{"duration": "2 h"}], "min_wait": "5 min", "max_wait": "1 ed", "due": "2027-03-02 12:00"}
    document = {
        "origin": "2027-03-01 08:00",
        "hours": WEEKDAYS,
        "holidays": "2027-03-03",
        "minimize": "tardiness,makespan",
        "machines": [
            {"name": "Saw", "closed": [["2027-03-01 08:00", "2027-03-01 09:00"]], "family": "oak"},
            {"name": "Mill", "hours": "Mon-Sat 06:00-22:00"},
        ],
        "resources": [
            {"name": "crew", "capacity": 2, "closed": [["2027-04-01 00:00", None]]},
            {"name": "cash", "capacity": 9, "renewable": False},
        ],
        "operations": [
            {"job": "Frame", "operation": "Cut", **cut},
            {"job": "Gate", "operation": "Fit", "modes": modes, "demand": {"crew": 2}, "pauses": False},
            {"job": "Gate", "operation": "Dry", "weight": 2, **dry},
        ],
        "links": [{"from": "Frame", "to": "Gate", "min": "12 eh"}],
        "setups": [{"from": "oak", "to": "ash", "duration": "10 min", "machine": "Saw"}],
    }
    with pytest.warns(bnb.InputNote, match="jobs with no due date add nothing"):
        assert model.problem() == from_json(tmp_path, document)


def test_a_handle_finds_its_entry_though_jobs_are_built_in_turns():
    model = bnb.Model()
    saw, jobs = model.add_machine("Saw"), [model.add_job(2, release=5), model.add_job(1)]
    tasks = [model.add_task(name, 2, job=job, machine=saw) for name in ("Op 20", "Op 10") for job in jobs]
    result = bnb.solve(model, threads=1)
    entries = [(entry.job, entry.operation, entry.start) for entry in map(result.schedule.__getitem__, tasks)]
    assert entries == [("2", "Op 20", 5), ("1", "Op 20", 0), ("2", "Op 10", 7), ("1", "Op 10", 2)]


def test_routes_need_no_machines(tmp_path):
    model = bnb.Model()
    crew = model.add_resource("crew", 2)
    for name, duration in (("Long", 5), ("Short", 1)):
        job = model.add_job(name, release=1)
        model.add_task("Dig", duration, job=job, demand={crew: 2})
        model.add_task("Set", 3, job=job, min_wait=1)
    model.minimize("flow-time")
    result = model.solve(threads=1)
    assert result.objective == 5 + 10 and "Short" in str(result)
    bnb.write(model, tmp_path / "site.json")
    assert bnb.read(tmp_path / "site.json") == model.problem()


def test_the_tighter_time_of_a_job_and_its_task_holds():
    model = bnb.Model(origin=MONDAY, due_time="17:00")
    job = model.add_job(release="2027-03-01 09:00", deadline=date(2027, 3, 1))
    model.add_task(None, "1 h", job=job, release="2027-03-01 08:30", deadline="2027-03-01 12:00")
    tasks = model.problem().tasks
    assert (tasks.release[0], tasks.deadline[0]) == (3600, 4 * 3600)


def test_plain_numbers_go_with_dates_if_they_have_a_unit():
    model = bnb.Model(origin=MONDAY, duration_unit="min")
    first, second = model.add_task("Pour", np.int64(30)), model.add_task("Strip", 1.5)
    model.add_link(first, second, min_lag="2 h")
    assert model.solve(threads=1).objective == MONDAY + timedelta(minutes=151.5)


def workshop():
    model = bnb.Model()
    model.add_machine("Saw")
    model.add_resource("crew", 2)
    for job in ("Frame", "Gate"):
        model.add_job(job)
        model.add_task("Cut", 3, job=job, machine="Saw", family=job)
        model.add_task("Weld", 4, job=job, demand={"crew": 1})
    model.add_link("Frame", "Gate")
    model.add_setup("Frame", "Gate", 1)
    return model


WRONG_CALLS = {
    "already has a machine 'Saw'": lambda model: model.add_machine("Saw"),
    "already has a resource 'crew'": lambda model: model.add_resource("crew", 1),
    "already has a job or task 'Gate'": lambda model: model.add_task("Gate", 1),
    "already has a job or task 'Gate/Cut'": lambda model: model.add_task("Cut", 1, job="Gate"),
    "'n/a' is not a name": lambda model: model.add_machine("n/a"),
    "has no machine 'Mill'": lambda model: model.add_task("X", 1, machine="Mill"),
    "has no job or task 'Door'": lambda model: model.add_link("Door", "Gate"),
    "'Saw' belongs to another model": lambda model: model.add_task("X", {bnb.Model().add_machine("Saw"): 1}),
    "expected a machine, not the job '1'": lambda model: model.add_task(
        "X", 1, machine=bnb.Model().add_job()
    ),
    "expected a job, not the task 'Gate/Cut'": lambda model: model.add_task("X", 1, job="Gate/Cut"),
    "task 'X': duration: '-1' is negative": lambda model: model.add_task("X", -1),
    "duration is missing": lambda model: model.add_task("X", float("nan")),
    "'soon' is not a number": lambda model: model.add_job(due="soon"),
    "'True' is not a number": lambda model: model.add_task("X", True),
    "is a date, where a length": lambda model: model.add_task("X", MONDAY),
    "due: .* is a date, but the model's duration '3' is a plain": lambda model: model.add_job(due=MONDAY),
    "'1 h' is a clock time or a length of time, but": lambda model: model.add_task("X", "1 h"),
    "needs dates, but": lambda model: model.add_machine("Mill", hours=WEEKDAYS),
    "machine 'Mill': .*Mon 25": lambda model: model.add_machine("Mill", hours="Mon 25"),
    "'3' comes before '5'": lambda model: model.add_machine("Mill", closed=[(1, 2), (5, 3)]),
    "a closed time is a pair": lambda model: model.add_resource("oven", 1, closed=[(1, 2, 3)]),
    "capacity: '1.5' is not a whole": lambda model: model.add_resource("oven", 1.5),
    "renewable must be True or False": lambda model: model.add_resource("oven", 1, renewable="no"),
    "needs 3 of resource 'crew', which has 2": lambda model: model.add_task("X", 1, demand={"crew": 3}),
    "demand: '-1' is negative": lambda model: model.add_task("X", 1, demand={"crew": -1}),
    "a demand is a dict": lambda model: model.add_task("X", 1, demand=1),
    "machine 'Saw' comes twice": lambda model: model.add_task("X", 1, machine=["Saw", "Saw"]),
    "choice of machines is empty": lambda model: model.add_task("X", {}),
    "modes must be a list": lambda model: model.add_task("X", modes=[]),
    "mode 2: expected a dict": lambda model: model.add_task("X", modes=[{"duration": 1}, {"time": 1}]),
    "mode 1: the task has a duration too": lambda model: model.add_task("X", 1, modes=[{"duration": 1}]),
    "a mode has at most one machine": lambda model: model.add_task("X", 1, modes=[{"machine": ["Saw"]}]),
    "a weight belongs to its job": lambda model: model.add_task("X", 1, job="Gate", weight=2),
    "weight: '-1'": lambda model: model.add_job(weight=-1),
    "follows no one operation": lambda model: model.add_task("X", 1, min_wait=1),
    "max_lag '1' is less than min_lag '2'": lambda model: model.add_link(
        "Frame", "Gate", min_lag=2, max_lag=1
    ),
    "'XS' is no type of link": lambda model: model.add_link("Frame", "Gate", "XS"),
    "two different ends": lambda model: model.add_link("Gate", "Gate", "SS"),
    "cycle: 'Frame/Weld' → 'Frame' → 'Gate' → 'Gate/Cut' → 'Frame/Weld'": lambda model: model.add_link(
        "Gate/Cut", "Frame/Weld", min_lag=1
    ),
    "cycle: 'Gate/Cut' → 'Gate/Weld' → 'Gate/Cut'": lambda model: model.add_link("Gate/Weld", "Gate/Cut"),
    "already has it": lambda model: model.add_setup("Frame", "Gate", 2),
    "set-up: '-2' is negative": lambda model: model.add_setup("Gate", "Frame", -2),
    "is tardiness meant": lambda model: model.minimize("tardyness"),
}


@pytest.mark.parametrize("cause", WRONG_CALLS)
def test_a_wrong_call_raises_and_leaves_the_model_as_it_was(cause):
    model = workshop()
    with pytest.raises(bnb.InputError, match=cause):
        WRONG_CALLS[cause](model)
    assert model.problem() == workshop().problem()


def test_a_wrong_call_leaves_neither_its_name_nor_its_form_of_time():
    model = bnb.Model()
    with pytest.raises(bnb.InputError, match="no machine"):
        model.add_task("A", modes=[{"duration": "1 h"}, {"duration": "2 h", "machine": "Saw"}])
    model.add_task("A", 4)
    assert model.solve().objective == 4


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"hours": "sometimes"}, "sometimes"),
        ({"holiday": "Christmas"}, "Christmas"),
        ({"origin": 5}, "an origin is a date"),
        ({"origin": "8:00", "hours": WEEKDAYS}, "needs dates"),
        ({"time_zone": "Mars"}, "no time zone"),
    ],
)
def test_wrong_settings_raise_at_once(settings, cause):
    with pytest.raises(bnb.InputError, match=cause):
        bnb.Model(**settings)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda model: model.add_job("Empty"), "job 'Empty' has no tasks"),
        (lambda model: model.add_machine(), "no task takes one"),
        (lambda model: model.minimize("tardiness"), "needs due dates"),
    ],
)
def test_a_fault_of_the_whole_raises_when_the_problem_is_made(call, cause):
    model = bnb.Model()
    with pytest.raises(bnb.InputError, match="no tasks"):
        model.problem()
    model.add_task("A", 1)
    call(model)
    with pytest.raises(bnb.InputError, match=cause):
        model.problem()


def test_a_setup_of_a_family_that_no_task_has_is_a_slip():
    model = workshop()
    model.add_setup("Gate", "Fram", 2)
    with pytest.raises(
        bnb.InputError, match=r"'Fram' is the family of no task, and theirs are 'Frame', 'Gate'$"
    ):
        model.problem()


def test_paths_among_precedences_are_those_of_the_transitive_closure():
    chance, graph, reach = random.Random(1), PrecedenceGraph(), np.eye(30, dtype=bool)
    for _ in range(300):
        before, after = chance.sample(range(30), 2)
        path = graph.path(after, before)
        assert path[:1] + path[-1:] == [after, before] * int(reach[after, before])
        if not path and chance.random() < 0.3:
            graph.add(before, after)
            reach |= np.outer(reach[:, before], reach[after])


def test_the_studies_take_a_model_and_an_objective():
    model = bnb.Model()
    saw = model.add_machine()
    model.add_task("A", 4, machine=saw)
    model.add_task("B", 2, machine=saw, release=1, tail=5)
    assert bnb.jps(model).value == bnb.jpps(model).value == bnb.preemptive_optimum(model) == 8
    assert bnb.j_heuristic(model).value == 11
    assert bnb.adjust(model, 8).heads == bnb.select(model, 8).heads == {"A": 3}
    model.minimize("completion,makespan")
    for study in (bnb.compare_bounds, bnb.compare_heuristics, bnb.profile):
        assert study(model, minimize="makespan").result.objective == 8
    assert bnb.compare([model], {"plain": {}}, minimise="makespan").runs[0].objective == 8
