import json
import warnings

import pytest

import bnb
from instances.formats.json.writer import problem_json
from instances.model.levels import expression_of
from tests.instances.formats.files import notes_on, problem, refusal, workbook

COUNTED = {"minimize": "tardiness"}


def table(title, *cells):
    return f"job;duration;due;{title}\n" + "".join(f"J{job};2;3;{cell}\n" for job, cell in enumerate(cells))


def document(jobs, **keys):
    return json.dumps({"version": 3, **keys, "jobs": jobs})


def weights(found):
    return found.weights and [ticks / 10**found.weights.decimals for ticks in found.weights.ticks.tolist()]


@pytest.mark.parametrize(
    "title",
    [
        "Weight",
        "w",
        "w_j",
        "Importance",
        "Penalty (€/day)",
        "Cost per day late",
        "tardiness_unit_time_cost",
        "Gewichtung",
        "Pénalité",
    ],
)
def test_the_usual_titles_give_weights(title):
    assert weights(problem(table(title, "2,5", "", "0", "€ 40"), **COUNTED)) == [2.5, 1, 0, 40]


@pytest.mark.parametrize("title", ["Weight (kg)", "Unit weight", "Cost"])
def test_a_mass_or_a_cost_is_no_weight(title):
    assert problem(table(title, 5, 5), **COUNTED).weights is None


def test_a_chosen_column_gives_the_weights_or_none_does():
    assert weights(problem(table("Value", 7, 3), column={"weight": "Value"})) == [7, 3]
    assert problem(table("Weight", 7, -3), column={"weight": ""}, **COUNTED).weights is None


@pytest.mark.parametrize(
    "content, cause",
    [
        (table("Weight", "12 kg", "heavy"), "line 2, column 'Weight': '12 kg' is"),
        (table("Penalty", "5 a day", 2), "'5 a day' is not a number"),
        (
            document(
                [
                    {
                        "priority": 1,
                        "operations": [{"machine": 1, "p": 1, "d": 1, "priority": n} for n in (1, 2)],
                    }
                ]
            ),
            "urgent",
        ),
        (table("Weight", 2, -1), "line 3, column 'Weight': '-1' is negative"),
        (table("Weight", 2, "1e30"), "too large for a weight"),
        (table("Weight", 2, "0,1234567891"), "more than 9 decimals"),
        (table("Priority", 1, 2, 10), "--priority '1=W,2=W,10=W'"),
        (table("Priority", "A", "B"), "does not say which end is urgent"),
        (table("Importance", "gold", "silver"), "--priority 'gold=W,silver=W'"),
        (table("Weight;Priority", "5;high", "7;low"), "could each be the weight"),
        ("job,machine,duration,due,weight\nA,Saw,1,,2\nA,Mill,1,4,3\n", "a job has one weight"),
        (workbook(jobs=[["job", "duration", "due", "weight"], ["A", 1, 2, "#N/A"], ["B", 1, 2, 3]]), "#N/A"),
    ],
    ids=range(12),
)
def test_a_doubt_waits_for_an_objective_that_counts_weights(content, cause, tmp_path):
    found = problem(content)
    assert found.weights is None
    assert problem(content, minimize="makespan").weights is None
    assert cause in refusal(content, **COUNTED)
    for later in (lambda: bnb.solve(found, **COUNTED), lambda: bnb.verify(found, [], minimise="late-jobs")):
        with pytest.raises(bnb.InputError) as caught:
            later()
        assert cause in str(caught.value)
    with pytest.warns(bnb.InputNote, match="saved without weights"):
        bnb.write(found, tmp_path / "plan.json")


def test_words_get_a_stated_scale():
    content = table("Priority", "High", "", "1 - Urgent", "low ")
    assert weights(problem(content)) == [4, 2, 8, 1]
    assert "gave the weights 1-urgent=8,high=4,blank=2,low=1" in notes_on(content, **COUNTED)
    assert weights(problem(content, priority="1-urgent=8,high=4,blank=2,low=1")) == [4, 2, 8, 1]
    with pytest.warns(bnb.InputNote, match="gave the weights"):
        assert bnb.verify(problem(content), [0, 2, 4, 6], **COUNTED).objective == 2 + 3 * 8 + 5


def test_the_user_says_what_ranks_weigh():
    content = table("Prio", 1, 3, "", "2.0")
    assert weights(problem(content, priority="1=5, 2=2.5,3=0")) == [5, 0, 1, 2.5]
    assert weights(problem(content, priority={1: 5, 2: 2, 3: 1, "blank": 3})) == [5, 1, 3, 2]
    assert weights(problem(content, column={"weight": "Prio"})) == [1, 3, 1, 2]
    assert "line 3, column 'Prio': '3' is none of" in refusal(content, priority="1=5,2=2", **COUNTED)
    assert "a weight is a number from 0 up" in refusal(content, priority="1=-5")
    assert "no column seems to hold priorities" in refusal(table("Note", "a"), priority="1=5", **COUNTED)
    assert problem(table("Priority", 500, 500), **COUNTED).weights is None


def test_beside_a_capacity_a_weight_may_be_a_demand():
    assert "--column 'weight=Weight'" in refusal(table("Weight", 2, 3), capacity=4)
    assert problem(table("Weight", 2, 3), capacity=4, column={"demand": "Weight"}).weights is None


@pytest.mark.parametrize(
    "content, options, expected",
    [
        ("job,step,machine,duration,w\nA,1,Saw,1,\nB,1,Saw,1,\nA,1,Mill,2,3\nA,2,Mill,1,\n", {}, [3, 1, 3]),
        ("job,Saw,Mill,Penalty\nA,1,2,3\nB,1,,4\n", {"layout": "route"}, [3, 3, 4]),
        ("task,duration,outline level,weight\nAll,,1,5\na,1,2,\nb,1,2,2\nc,1,1,\n", {}, [5, 2, 1]),
        ("p,4,7\nw,2,3\nd,5,9\n", {}, [2, 3]),
        ("job,duration,weight\n,min,-\nA,1,2\nB,1,3\n,,5\n", {}, [2, 3]),
        (document([{"weight": 2, "operations": [{"machine": 1, "duration": 1}] * 2}]), {}, [2, 2]),
    ],
    ids=range(6),
)
def test_each_task_has_the_weight_of_its_job(content, options, expected):
    assert weights(problem(content, **options)) == expected


def test_notes_say_what_the_objective_does_not_count():
    assert "the weights under 'w' play no part in max-lateness" in notes_on(table("w", 2, 3))
    assert notes_on(table("w", 2, 3), **COUNTED) == ""
    assert "add nothing to tardiness: 1 of 2, such as 'B'" in notes_on("job,p,d\nA,1,2\nB,1,\n", **COUNTED)
    assert "setup-time is 0" in notes_on("p\n1\n", minimize="setup-time")
    assert "needs due dates" in refusal("p\n1\n", **COUNTED)


SETUPS = {("raw", "red"): 5, ("red", "raw"): 1}


@pytest.mark.parametrize(
    "make",
    [
        lambda: bnb.problem(
            [1, 2], due=[1, None], weight=[0.25, 0], minimise="0.5*earliness+tardiness,makespan"
        ),
        lambda: bnb.problem([1, 2], family="red", setups=SETUPS, machines=3, initial_family={2: "raw"}),
        lambda: bnb.job_shop([[("Saw", 1), (7, 2)]], family="red", setups=SETUPS, initial_family="raw"),
        lambda: bnb.job_shop([[(1, 1), (2, 2)], [(1, 1)]], weight=[3, None], open_shop=True),
        lambda: bnb.project([1, 2], precedences=[(0, 1)], weight=2, minimize="flow-time"),
        lambda: bnb.problem([1, 2], capacity=2, weight=[1, 2]),
        lambda: bnb.from_table({"p": [1, 2]}, minimize="makespan"),
    ],
)
def test_version_3_reads_back_equal(make):
    with warnings.catch_warnings(action="ignore"):
        text = problem_json(made := make())
    assert (json.loads(text)["version"], problem(text)) == (3, made)


def test_the_caller_overrides_the_objective_of_a_file():
    content = document([{"duration": 1}], minimize="tardiness")
    assert expression_of(problem(content, minimize="Flow time").levels) == "flow-time"
    assert "no term 'tardy'" in refusal(document([{"duration": 1}], minimize="tardy"))
    assert "is negative" in refusal(document([{"duration": 1, "weight": -1}]))


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("minimize", ["tardiness", "cost", True])
@pytest.mark.parametrize("weight", [1, -3, "12 kg", [2]])
def test_earlier_versions_open_as_they_did(version, minimize, weight):
    content = document([{"duration": 1, "weight": weight}] * 2, version=version, minimize=minimize)
    assert problem(content) == problem("p\n1\n1\n")
    assert "ignored the key 'minimize'" in notes_on(content)
    assert json.loads(problem_json(problem(content)))["version"] == 1


def test_without_a_version_only_an_objective_counts():
    assert problem('{"minimize": "completion", "jobs": [{"p": 1}]}').objective.name == "completion"
    assert "no term 'cost'" in notes_on('{"minimize": "cost", "jobs": [{"p": 1}]}')


def test_a_machine_starts_set_up_for_a_family():
    setups = b"from,to,duration\n0,1,15\n1,0,20\n"
    assert "--initial-family '0'" in refusal("job,p\n0,0\n1,40\n", setups=setups)
    found = problem("job,p\n0,0\n1,40\n", setups=setups, initial_family=0)
    assert (bnb.verify(found, [0, 15]).objective, bnb.verify(found, [0, 14]).valid) == (55, False)
    assert "initial family 'red'" in refusal("job,p\n0,1\n1,40\n", setups=setups, initial_family="red")
