from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from instances.formats import python_values
from instances.formats.json.writer import problem_json
from instances.model.limits import NEVER
from tests.instances.formats import files
from tests.instances.formats.files import notes_on, problem, problems, refusal


def test_one_resource():
    found = problem(files.JSON)
    assert (found.kind, found.capacity, found.demand.tolist()) == ("cumulative", 3, [2, 1])
    assert (found.tasks.duration.tolist(), found.tasks.names, found.name) == ([25, 40], ("a", "2"), "plan")
    assert problem('{"machines": 2.0, "jobs": [{"p": 1}]}', machines=5).capacity == 5


def test_a_nested_job_lends_its_times_to_its_ends():
    shop = problem(files.JSON_SHOP)
    assert (shop.tasks.release.tolist(), shop.tasks.due.tolist()) == ([1, 0], [NEVER, 9])
    assert (shop.job_names, shop.machine_labels) == (("A",), ("Saw", "Mill"))


def test_scheduleopt():
    shop = problem(files.SCHEDULEOPT)
    assert (shop.name, shop.arcs.tolist(), notes_on(files.SCHEDULEOPT)) == ("tiny", [[1, 0]], "")


def test_a_project():
    project = problem(files.JSON_PROJECT)
    assert (project.demand.tolist(), project.arcs.tolist()) == ([[1, 2]], [[0, 1]])


@pytest.mark.parametrize("layout", ["{0}\n{0}\n", "[{0}, {0}]", '{{"instances": [{0}, {0}]}}'])
def test_several_instances(layout):
    assert [each.name for each in problems(layout.format(files.JSON))] == ["plan-1", "plan-2"]


@pytest.mark.parametrize("text", ['[{"p": 1}, {"p": 2}]', '{"p": 1}\n{"p": 2}'])
def test_bare_jobs(text):
    assert problem(text).tasks.duration.tolist() == [1, 2]


def test_unknown_keys_are_noted():
    notes = notes_on(
        '{"link": "http://example.org", "setups": [[0]], "jobs": [{"duration": 1, "colour": 2}]}'
    )
    assert "ignored the keys 'link', 'setups'" in notes and "ignored the key 'colour'" in notes


@pytest.mark.parametrize(
    ("member", "cause"),
    [
        ('"setups": {"red": {"white": 5}}', "set-up times"),
        ('"SetupTimes": [[0, 1], [2, 0]]', "set-up times"),
        ('"links": [["a", "b", 2]]', "time lags"),
        ('"wait": 3', "waits"),
        ('"predecessors": {"b": ["a"]}', "predecessors"),
        ('"type": "open shop"', '"open": true'),
        ('"precedences": [[1, 2]]', "predecessors"),
        ('"shifts": "Mon-Fri 08:00-17:00"', "working hours"),
        ('"deadline": 9', "in each job"),
        ('"objective": "total tardiness"', "an objective goes in"),
        ('"num_machines": 2', "one machine assumed"),
        ('"machnes": 2', "one machine assumed"),
    ],
)
def test_a_key_that_names_a_constraint_stops_the_reader(member, cause):
    plain = '{"jobs": [{"duration": 1}, {"duration": 2}]}'
    text, name = plain.replace("{", "{" + member + ", ", 1), member.split('"')[1].lower()
    assert cause in refusal(text) and f"--ignore {name!r}" in refusal(text)
    assert problem(text, ignore=name) == problem(plain)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (files.JSON_SHOP.replace('"duration": 3', '"duration": 3, "transport": 1'), "waits"),
        (files.JSON_SHOP.replace('"due": 9', '"wait": 9'), "waits"),
        (files.JSON_SHOP.replace('"machine": "Saw"', '"durations": {"Saw": 1, "Mill": 2}'), "has both"),
        (files.JSON_PROJECT.replace('"capacity": 2', '"capacity": 2, "breaks": [[1, 2]]'), "breaks"),
        ('{"jobs": [{"due": 3}], "operations": [{"job": 1, "machine": 1, "duration": 1}]}', "one list"),
    ],
)
def test_so_does_one_further_in(text, cause):
    assert cause in refusal(text)


def test_a_shops_jobs_take_any_title_for_their_times():
    assert problem(files.JSON_SHOP.replace('"due"', '"Due date"')) == problem(files.JSON_SHOP)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"version": 4, "jobs": [{"duration": 1}]}', "format version '4'"),
        ('{"jobs": [{"duration": 1}, {"duration": true}]}', "job 2, 'duration': 'True' is not a number"),
        ('{"jobs": [{"duration": 1, "duration": 2}]}', "'duration' comes twice"),
        ('{"jobs": [{"duration": 1},\n]}', ": JSON allows no comma"),
        ('{"jobs": [{"duration": 1}', "ends too early"),
        ('{"jobs": [{"duration": 1e999999999999999999999}]}', "limit"),
        ('{"jobs": [{"duration": 1, "name": "\\ud800"}]}', "not valid Unicode"),
        ('{"jobs": [[0, 1, 2]]}', "job 1 must be an object"),
        ('{"job": [{"duration": 1}]}', 'no list of "jobs"'),
        ('{"machines": 0, "jobs": [{"duration": 1}]}', "from 1 up"),
        ('{"machines": 2, "capacity": 2, "jobs": [{"duration": 1}]}', "not both"),
        ('{"problem": "parallel", "jobs": [{"duration": 1}]}', 'no "machines"'),
        ('{"instance": "a", "schedule": []}', "holds a schedule"),
        (files.JSON.replace('"demand": 2', '"demand": 4'), "job 'a' needs 4 of a capacity of 3"),
        (files.JSON_SHOP.replace('"Saw"', '["Saw", "Saw"]'), "'Saw' comes twice"),
        ('{"tasks": [{"modes": []}]}', '"modes" must list objects'),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
        pytest.param('{"jobs": [' + '{"duration":1},' * 2_000_001, "the limit is 2,000,000", id="long"),
    ],
)
def test_refusals(text, cause):
    assert cause in refusal(text)


LENGTHS = st.integers(0, 10**9).map(lambda count: timedelta(milliseconds=250 * count))
NUMBERS = st.integers(0, 10**9) | st.decimals(0, 1000, places=3)
INSTANTS_AND_LENGTHS = [
    (NUMBERS, NUMBERS),
    (LENGTHS, LENGTHS),
    (LENGTHS.map(lambda length: datetime(2031, 5, 14) + length), LENGTHS),
    (LENGTHS.map(lambda length: datetime(2031, 5, 14, tzinfo=UTC) + length), LENGTHS),
]


@st.composite
def any_problem(draw):
    count = draw(st.integers(1, 4))
    instants, lengths = draw(st.sampled_from(INSTANTS_AND_LENGTHS))

    def each(values, **details):
        return draw(st.lists(values, min_size=count, max_size=count, **details))

    names = [f"{text}.{at}" for at, text in enumerate(each(st.text(max_size=4)))]
    times = {"release": each(instants), "deadline": each(st.none() | instants)}
    times |= {"due": each(st.none() | instants)} if draw(st.booleans()) else {"tail": each(lengths)}
    kind = draw(st.sampled_from(["machines", "capacity", "shop", "project"]))
    if kind == "shop":
        routes = each(st.lists(st.tuples(st.sampled_from([0, 7, "Saw"]), lengths), min_size=1, max_size=3))
        return python_values.job_shop(
            dict(zip(names, routes, strict=True)), no_idle=draw(st.booleans()), **times
        )
    times |= {"duration": each(lengths), "names": draw(st.sampled_from([None, names]))}
    if kind == "project":
        arcs = [(before, after) for before in range(count) for after in range(before) if draw(st.booleans())]
        return python_values.project(precedences=arcs, capacity=[2, 3], demand=each(st.just([0, 3])), **times)
    demand = each(st.integers(0, 2)) if kind == "capacity" else None
    return python_values.problem(demand=demand, **{kind: 2}, **times)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(any_problem(), st.booleans())
@pytest.mark.filterwarnings("ignore::instances.formats.InputNote")
def test_every_problem_reads_back_equal(original, one_line):
    text = problem_json(original, one_line)
    assert problem(text) == original
    assert (text.count("\n") == 1) == one_line
