"""Calendars, operators, modes, assemblies and one order of jobs: in JSON, .mm files, flags and Python."""

import json
import random

import attrs
import pytest

import bnb
from instances.errors import InputError
from instances.formats.flag_files import flags_text
from instances.formats.json.writer import problem_json
from instances.model.limits import NEVER
from instances.model.links import FF, FS, SS
from instances.model.resources import NO_POOLS
from tests.instances.formats import files
from tests.instances.formats.files import notes_on, problem, refusal
from tests.plants import plant

HOUR = 3600
ROUTES = [
    {"job": job, "machine": machine, "duration": duration}
    for job, machine, duration in [("A", "Saw", 1), ("A", "Mill", 2), ("B", "Saw", 3), ("B", "Mill", 4)]
]
JOBS = {"A": [("Saw", 1), ("Mill", 2)], "B": [("Saw", 3), ("Mill", 4)]}
CREW = [{"name": "crew", "capacity": 2}]
WEEK = {"origin": "2031-05-12 08:00", "hours": "Mon-Fri 08:00-16:00"}


def shop(*changes, **keys):
    """Two jobs on two machines, with further keys for the first operations and for the whole."""
    operations = [{**each, **change} for each, change in zip(ROUTES, [*changes, *[{}] * 4], strict=False)]
    return json.dumps({"version": 3, "operations": operations, **keys})


def closed_times(calendars):
    return [each.closed.tolist() for each in calendars]


def same(first, second):
    return attrs.evolve(first, name="") == attrs.evolve(second, name="")


def test_a_plant_in_json():
    found = problem(files.JSON_PLANT, notes := [])
    modes = found.modes
    assert (modes.machine.tolist(), modes.number.tolist()) == ([0, 1, 1, -1, 0], [0, 1, 0, 1, 0])
    assert (modes.duration.tolist(), modes.demand.tolist()) == (
        [4, 6, 3, 5, 2],
        [[1, 1, 2, 2, 0], [0, 0, 4, 0, 0]],
    )
    assert closed_times(found.machines.calendars) == [[[4, 6], [90, NEVER]], []]
    assert (closed_times(found.pools.calendars), found.pools.budgets) == ([[[0, 1]], []], {1})
    assert (found.tasks.unbroken.tolist(), notes) == ([True, False, False], [])
    assert found.links.lags.tolist() == [[1, 2, FS, 1, NEVER]]


def test_shifts_and_elapsed_waits():
    found = problem(files.JSON_SHIFTS)
    booth, saw = found.machines.calendars
    assert (len(booth.shifts), booth.closed.tolist(), saw.shifts) == (6, [[28 * HOUR, 30 * HOUR]], None)
    assert found.links.elapsed_lags.tolist() == [[0, 1, FS, 12 * HOUR, NEVER]]
    assert (found.links.lags.tolist(), found.arcs.tolist()) == ([[0, 1, FS, 0, 8 * HOUR]], [[0, 1], [1, 2]])


def test_every_plant_is_saved_so_that_it_reads_back_equal():
    chance = random.Random(1)
    for _ in range(200):
        drawn = plant(chance, chance.randint(2, 5))
        if (drawn.weights.ticks == 1).all():
            drawn = attrs.evolve(drawn, weights=None)
        if drawn.is_shop and not len(drawn.pools):
            drawn = attrs.evolve(drawn, pools=NO_POOLS)
        saved = problem_json(drawn)
        assert problem(saved) == drawn, saved


@pytest.mark.parametrize(
    "text", [files.JSON_PLANT, files.JSON_SHIFTS, files.MULTI_MODE, shop({"pauses": False})]
)
def test_a_plant_is_saved_as_version_3(text):
    saved = problem_json(problem(text))
    assert (json.loads(saved)["version"], problem(saved)) == (3, problem(text))


@pytest.mark.parametrize(
    "content, options, kind, machines, pools",
    [
        ("job,p\nA,2\n", {"closed": "1=1..3"}, "one-machine", [[[1, 3]]], []),
        ("job,p\nA,2\n", {"closed": {2: (1, 3)}, "machines": 2}, "parallel", [[], [[1, 3]]], []),
        ("job,p\nA,2\n", {"closed": "*=1..3", "capacity": 2}, "cumulative", [], [[[1, 3]]]),
        ("job,p\nA,2\n", {"closed": ["1=..0.5", "1=9.."]}, "one-machine", [[[0, 5], [90, NEVER]]], []),
        ('{"closed": [[1, 3]], "machines": 2, "jobs": [{"p": 2}]}', {}, "parallel", [[[1, 3]]] * 2, []),
        (files.JSON_PROJECT, {"closed": "Crew=1..3"}, "project", [], [[[1, 3]]]),
        (files.OPEN_SHOP, {"closed": {"2": [(1, 3)]}}, "open-shop", [[], [[1, 3]]], []),
        (
            shop(machines=[{"name": "Saw", "closed": [1, 2]}, "Mill"]),
            {"closed": "Saw=2..3"},
            "job-shop",
            [[[1, 3]], []],
            [],
        ),
    ],
)
def test_every_kind_has_calendars(content, options, kind, machines, pools):
    found = problem(content, **options)
    assert closed_times(found.machines.calendars or ()) == machines
    assert (found.kind, closed_times(found.pools.calendars or ())) == (kind, pools)
    assert problem(problem_json(found)) == found


def test_the_hours_of_a_flag_replace_those_of_the_file():
    [booth, saw] = problem(
        files.JSON_SHIFTS, hours_of=["Booth=Mon 08:00-12:00", "Booth=Tue 08:00-12:00"]
    ).machines.calendars
    assert ([shift.weekday for shift in booth.shifts], len(booth.closed), saw.shifts) == ([0, 1], 1, None)
    assert "Booth is never open" in refusal(files.JSON_SHIFTS, hours_of={"Booth": "never"})


def test_own_hours_follow_the_clocks_of_the_dates():
    table = "job,release,p\nA,2031-03-28T08:00+01:00,1 h\n"
    found = problem(table, hours_of="1=Mon-Fri 08:00-16:00", time_zone="Europe/Berlin")
    assert (bnb.verify(found, ["2031-03-31T08:00+02:00"]).valid, problem(problem_json(found))) == (
        True,
        found,
    )


def test_what_a_calendar_leaves_open_to_doubt_gets_a_note():
    table = "job,release,p\nA,2031-05-12 08:00,1 d\n"
    assert "write 24:00" in notes_on(table, closed="1=2031-05-13..2031-05-14")
    whole = problem(table, notes := [], closed="1=2031-05-13..2031-05-13 24:00")
    assert (closed_times(whole.machines.calendars), notes) == ([[[16 * HOUR, 40 * HOUR]]], [])
    assert "counts as 24 hours" in notes_on(table, hours_of="1=Mon-Fri 08:00-16:00")


def test_flags_for_plants_are_saved_and_added_to(tmp_path):
    path = tmp_path / "plant.flags"
    saved = {"closed": ("Saw=2031-05-12 09:00..2031-05-12 10:00",), "no_pauses": True, "permutation": True}
    saved["hours_of"] = ("Saw=Mon 08:00-18:00", "Mill=Tue 08:00-18:00")
    path.write_text(flags_text(saved, path))
    given = {
        "closed": {"Saw": ("2031-05-12 11:00", "2031-05-12 12:00")},
        "hours_of": {"Saw": "Wed 08:00-18:00"},
    }
    found = problem(shop(**WEEK), flags=path, duration_unit="h", **given)
    assert [[shift.weekday for shift in each.shifts] for each in found.machines.calendars] == [[2], [1]]
    assert closed_times(found.machines.calendars) == [[[HOUR, 2 * HOUR], [3 * HOUR, 4 * HOUR]], []]
    assert found.machines.permutation and found.tasks.unbroken.all()


@pytest.mark.parametrize(
    "content, arcs, lags",
    [
        (shop(links=[{"from": "A", "to": "B"}]), [[1, 2]], []),
        (shop(links=[{"from": "A/1", "to": {"job": "B", "step": 2}}]), [[0, 3]], []),
        (shop(links=[{"from": "A", "to": "B", "type": "SS", "min": 1}]), [], [[0, 2, SS, 1, NEVER]]),
        (shop(links=[{"from": "A", "to": "B", "type": "FF", "min": -1, "max": 3}]), [], [[1, 3, FF, -1, 3]]),
        (shop({}, {}, {}, {"predecessors": [1]}), [[0, 3]], []),
        (shop({}, {}, {}, {"predecessors": "A FS+2"}), [], [[1, 3, FS, 2, NEVER]]),
        (shop({"operation": "cut"}, {}, {"predecessors": ["cut"]}), [[0, 2]], []),
        (shop({"id": 7, "successors": [9]}, {}, {}, {"id": 9}), [[0, 3]], []),
        (shop({"parent": "B"}), [[1, 2]], []),
        (shop({"parent": "B"}, open=True), [[0, 2], [0, 3], [1, 2], [1, 3]], []),
    ],
)
def test_links_in_a_shop(content, arcs, lags):
    found = problem(content)
    assert [arc for arc in found.arcs.tolist() if arc not in ([0, 1], [2, 3])] == arcs
    assert (found.links.lags.tolist(), problem(problem_json(found))) == (lags, found)


def test_a_number_among_predecessors_is_a_position_and_says_so_where_jobs_are_numbers():
    numbered = [{"job": 1}, {"job": 1}, {"job": 2, "predecessors": [1]}, {"job": 2}]
    assert [0, 2] in problem(shop(*numbered), notes := []).arcs.tolist() and 'as text, "1"' in notes[0]
    numbered[2] = {"job": 2}
    assert [1, 2] in problem(shop(*numbered, links=[{"from": 1, "to": 2}])).arcs.tolist()


def test_identical_machines_beside_operators():
    jobs = [{"name": "A", "duration": 2, "demand": [2]}, {"name": "B", "duration": 3, "predecessors": ["A"]}]
    found = problem(json.dumps({"machines": 2, "resources": CREW, "jobs": jobs}))
    assert (found.job_names, found.machine_labels, found.modes.machine.tolist()) == (
        ("A", "B"),
        (1, 2),
        [0, 1] * 2,
    )
    assert (found.pools.demand.tolist(), found.arcs.tolist()) == ([[2, 0]], [[0, 1]])


def test_a_job_gives_its_demand_and_its_pauses_to_all_its_operations():
    route = [{"machine": "Saw", "duration": 1}, {"machine": "Mill", "duration": 2}]
    job = {"demand": {"crew": 2}, "pauses": False, "operations": route}
    found = problem(json.dumps({"resources": CREW, "jobs": [job]}))
    assert (found.pools.demand.tolist(), found.tasks.unbroken.tolist()) == ([[2, 2]], [True, True])


def test_flags_give_a_shop_its_capacities():
    content = shop({"demand": {"crew": 2}}, {"demand": {"cash": 3}})
    pools = problem(content, capacity="crew=2,cash=5", nonrenewable="cash").pools
    assert (pools.names, pools.capacity.tolist(), pools.budgets) == (("crew", "cash"), [2, 5], {1})
    assert "'crew' has no capacity" in refusal(content)


def test_alternatives_that_differ_in_their_demands_are_modes():
    found = problem(shop({"step": 1, "demand": [1]}, {"step": 1}, {"step": 1}, {"step": 2}, resources=CREW))
    assert (found.modes.number.tolist(), found.modes.demand.tolist()) == ([0, 1, 0, 0], [[1, 0, 0, 0]])


def test_tasks_with_modes_make_a_project_unless_those_name_machines():
    modes = [{"duration": 2}, {"duration": 1}]
    found = problem(json.dumps({"machines": 2, "jobs": [{"job": "A", "modes": modes}]}))
    assert (found.kind, found.capacity.tolist(), found.modes.duration.tolist()) == ("project", [2], [2, 1])
    task = {"name": "Weld", "machine": "Torch", "modes": modes}
    found = problem(json.dumps({"tasks": [{"id": 5, **task}, {"id": 6, **task, "predecessors": [5]}]}))
    assert (found.job_names, found.tasks.names, found.arcs.tolist()) == (
        ("5", "6"),
        ("Weld", "Weld"),
        [[0, 1]],
    )


def test_a_multi_mode_file():
    found = problem(files.MULTI_MODE)
    assert (found.pools.names, found.pools.capacity.tolist(), found.pools.budgets) == (
        ("R1", "N1"),
        [2, 7],
        {1},
    )
    assert (found.modes.task.tolist(), found.modes.duration.tolist()) == (
        [0, 1, 1, 2, 2, 2, 3],
        [0, 2, 5, 1, 3, 6, 0],
    )
    assert found.modes.demand.tolist() == [[0, 2, 1, 9, 1, 1, 0], [0, 5, 1, 0, 4, 2, 0]]
    assert problem(files.MULTI_MODE.replace("  2 5 1 1", "2 2 5 1 1")) == found
    assert problem(files.MULTI_MODE.partition("0 D\n")[2]) == found
    assert problem(files.MULTI_MODE.replace(" 2 7\n", " 0 7\n")).shortfall


def with_modes(*modes, **keys):
    return json.dumps({"resources": CREW, "tasks": [{"modes": modes, **keys}]})


@pytest.mark.parametrize(
    "content, options, cause",
    [
        (
            shop(),
            {"closed": "Lathe=1..2"},
            "'Lathe' is no machine and no resource; the problem has 'Saw', 'Mill'",
        ),
        (shop(), {"closed": "Saw=3..2"}, "'Saw' closed until: '2' comes before"),
        (shop(), {"closed": "Saw=3"}, "FROM..UNTIL"),
        (shop(), {"closed": "3..4"}, "expected NAME=FROM..UNTIL"),
        (shop(), {"closed": "Saw=0.."}, "Saw is never open"),
        (shop(), {"hours_of": "Saw=Mon 08:00-09:00"}, "working hours need dates"),
        (shop(**WEEK), {"closed": "Saw=1..2", "duration_unit": "h"}, "cannot be compared"),
        (
            shop(machines=[{"name": "Saw", "closed": [[1, 2, 3]]}, "Mill"]),
            {},
            "machine 1: a closed time is a pair",
        ),
        (shop(machines=[{"name": "Saw", "speed": 2}, "Mill"]), {}, "'speed'"),
        (
            shop({"demand": 1}, resources={"Saw": 1}),
            {"closed": "Saw=1..2"},
            "machine 'Saw' or resource 'Saw'",
        ),
        (shop({"closed": [[1, 2]]}), {}, "'closed'"),
        (shop({"pauses": "maybe"}), {}, "operation 1, 'pauses': 'maybe' is neither yes nor no"),
        (shop({"machine": None}), {}, "operation 1, 'machine': the value is missing"),
        (shop({"parent": "C"}), {}, "no job or operation has that name"),
        (shop({"parent": "B"}, {}, {"parent": "A"}), {}, "cycle: 'A/1' → 'A/2' → 'B/1' → 'B/2' → 'A/1'"),
        (shop({"operation": "x"}, {}, {"operation": "x", "predecessors": "x"}), {}, "several have that name"),
        (shop(links=[{"from": "A", "to": {"job": "B", "step": 3}}]), {}, "no one step of the job 'B'"),
        (shop(links=[{"from": "A", "to": "B", "type": "SS"}], open=True), {}, "in an open shop"),
        (
            shop({}, {"min_wait": "1 ed 2 h"}, **WEEK),
            {"duration_unit": "h"},
            "mixes elapsed time and working",
        ),
        (shop({}, {"min_wait": "1 ed"}, **WEEK, open=True), {"duration_unit": "h"}, "waits in an open shop"),
        (
            shop(links=[{"from": "A", "to": "B", "min": "-1 eh", "max": "2 h"}], **WEEK),
            {"duration_unit": "h"},
            "link 1: a negative least lag",
        ),
        (files.JSON_PROJECT, {"nonrenewable": "cash"}, "no resource 'cash'; the problem has 'crew'"),
        (files.JSON_PROJECT, {"permutation": True}, "needs a flow shop"),
        (
            with_modes({"duration": 1, "demand": [1]}, demand=[2]),
            {},
            "task 1, mode 1: both the task and its mode",
        ),
        (
            with_modes({"duration": 1, "demand": [1]}, {"demand": [2]}),
            {},
            "task 1, mode 2, 'duration': the value",
        ),
        (with_modes({"duration": 1, "cost": 3}), {}, "the key 'cost' is none of"),
        (with_modes({"duration": 1, "demand": 1, "machine": ["A", "B"]}), {}, "give each a mode of its own"),
        (
            with_modes({"duration": 1, "demand": 1}).replace("{", '{"machines": 2, ', 1),
            {},
            "each mode must name",
        ),
        (files.MULTI_MODE.replace("0 D", "1 D"), {}, "doubly constrained"),
        (files.MULTI_MODE.replace("1 N\n", "2 N\n"), {}, "as many as the header says"),
        (files.MULTI_MODE.replace("  2 5 1 1\n", ""), {}, "line 15: expected mode 2 of task 2"),
        (files.MULTI_MODE.replace("  3 6 1 2", "  2 6 1 2"), {}, "line 18: expected mode 3 of task 3"),
        (shop({"optional": True}), {}, "optional tasks"),
        (shop({"consumes": {"steel": 1}}), {}, "stock"),
        (shop(inventory={"steel": 4}), {}, "stock"),
        (shop(blocking=True), {}, "blocking"),
        (shop(machines=[{"name": "Saw", "batch_size": 4}, "Mill"]), {}, "batches"),
        (shop({"demand": 1}, resources=[{"capacity": 1, "reservoir": True}]), {}, "stock"),
        (shop({"demand": 1}, resources=[{"capacity": 1, "type": "reservoir"}]), {}, "'type'"),
    ],
)
def test_refusals(content, options, cause):
    assert cause in refusal(content, **options)


def test_python_says_what_json_does():
    second = {"modes": [{"machine": "Mill", "duration": 3, "demand": {"cash": 4}}, {"duration": 5}]}
    built = bnb.job_shop(
        {"Frame": [{"Saw": 4, "Mill": 6}, second], "Gate": [("Saw", 2)]},
        capacity={"crew": 2, "cash": 9},
        demand={"crew": [[1, 2], 0]},
        nonrenewable="cash",
        pauses=[[False, True], True],
        closed={"Saw": [(4, 6), (90, None)], "crew": (0, 1)},
        links=[("Frame", ("Gate", 0), "FS", 1)],
    )
    assert same(built, problem(files.JSON_PLANT))
    ordered = bnb.job_shop(JOBS, precedences=[(0, 1)], permutation=True)
    assert same(ordered, problem(shop({"parent": "B"}, permutation=True)))


def test_modes_and_operators_from_python():
    modes = [None, [{"duration": 2, "demand": [2, 5]}, {"duration": 5, "demand": {"crew": 1}}]]
    site = bnb.project([4, None], modes=modes, capacity={"crew": 2, "cash": 7}, demand={"crew": [1, 0]})
    assert (site.modes.duration.tolist(), site.modes.demand.tolist()) == ([4, 2, 5], [[1, 2, 1], [0, 5, 0]])
    lone = bnb.problem(modes=[[{"duration": 2, "demand": 3}, {"duration": 6}]], capacity=3)
    assert (lone.modes.demand.tolist(), lone.pools.capacity.tolist()) == ([[3, 1]], [3])
    manned = bnb.problem([2, 3], machines=2, capacity={"crew": 1}, demand={"crew": 1}, pauses=[False, True])
    assert (manned.machines.count, manned.pools.demand.tolist()) == (2, [[1, 1]])
    assert manned.tasks.unbroken.tolist() == [True, False]


@pytest.mark.parametrize(
    "keywords, cause",
    [
        ({"precedences": [("A", "C")]}, "precedences[0]"),
        ({"links": [("A", ("B", 2))]}, "by its index from 0 to 1"),
        ({"capacity": {"crew": 1}}, "needs both a capacity and demands"),
        ({"demand": {"crew": 1}}, "give both by name"),
        ({"capacity": {"crew": 1}, "demand": {"crew": [1, 2]}}, "of job 'B' needs 2 of a capacity of 1"),
    ],
)
def test_refusals_in_python(keywords, cause):
    with pytest.raises(InputError) as caught:
        bnb.job_shop(JOBS, **keywords)
    assert cause in str(caught.value)
