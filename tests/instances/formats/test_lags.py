"""A project's links with types and lags, in every form."""

import pytest

import bnb
from instances.formats.json.writer import problem_json
from instances.formats.python_values import project
from instances.model.limits import NEVER
from instances.model.links import FF, FS, SF, SS
from tests.instances.formats import files
from tests.instances.formats.files import problem, refusal

OUTLINE = "id,outline level,duration,predecessors\n1,1,2,\n2,1,,{}\n3,2,3,\n4,2,4,\n5,1,1,{}\n"


def lags(given):
    return [tuple(row) if row[4] != NEVER else tuple(row[:4]) for row in given.links.lags.tolist()]


def test_progen_keeps_its_dummies_and_numbers():
    given = problem(files.PROGEN)
    assert given.tasks.names == ("0", "1", "2", "3") and given.tasks.duration.tolist() == [0, 4, 2, 0]
    assert lags(given)[2:] == [(1, 2, SS, 1), (1, 3, SS, 4), (2, 1, SS, -3), (2, 3, SS, 2)]
    assert given.demand.tolist() == [[0, 2, 1, 0]] and given.capacity.tolist() == [2]


def test_a_table_json_and_python_give_one_project():
    given = problem(files.LAGS_TABLE)
    assert lags(given) == [(0, 1, SS, 20), (0, 2, FF, -15)] and given.arcs.tolist() == [[1, 2]]
    assert given == problem(files.JSON_LINKS)
    links = [(0, 1, "SS", 2), {"from": 0, "to": 2, "type": "FF", "min": -1.5}, (1, 2)]
    assert given == project([4, 2, 1], links=links, capacity={"crew": 2}, demand=[1, 1, 2], name="plan")


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("1SS+2d", [(0, 2, SS, 172_800)]),
        ("1sf - 1.5 hrs, 2FF", [(0, 2, SF, -5400), (1, 2, FF, 0)]),
        ("1FS+0,5 min;2FS+0 days", [(0, 2, FS, 30)]),
        ("1SS+1h 2SS-1h", [(0, 2, SS, 3600), (1, 2, SS, -3600)]),
    ],
)
def test_a_predecessor_may_have_a_type_and_a_lag(cell, expected):
    given = problem(f'id,duration,predecessors\n1,1 h,\n2,1 h,\n3,1 h,"{cell}"\n')
    assert lags(given) == expected and problem(problem_json(given)) == given


def test_lags_in_the_unit_of_the_durations_stay_plain_numbers():
    assert lags(problem("task,duration (days),successors\ndig,4,pour SS+2d\npour,1,\n")) == [(0, 1, SS, 2)]


def test_a_comma_after_a_lag():
    table = "id;duration;predecessors\n1;1;\n2;1;\n3;1;1SS+1,2\n"
    assert "can be read two ways" in refusal(table)
    assert lags(problem(table, decimal_mark=",")) == [(0, 2, SS, 12)]
    assert problem(table, decimal_mark=".").arcs.tolist() == [[1, 2]]


def test_links_of_summary_rows_are_exact_or_refused():
    given = problem(OUTLINE.format("1SS+1", "2FF+2"))
    assert lags(given) == [(0, 1, SS, 1), (0, 2, SS, 1), (1, 3, FF, 2), (2, 3, FF, 2)]
    assert "line 3, column 'predecessors': a link from the start" in refusal(OUTLINE.format("1FF", ""))
    assert "summary row" in refusal(OUTLINE.format("", "2SS+1"))


def test_links_alone_make_a_project_and_may_contradict_themselves():
    text = '{"jobs": [{"p": 1}, {"p": 2}], "links": [{"from": 1, "to": 2, "min": 3, "max": 2}]}'
    assert lags(problem(text)) == lags(problem(text, column="predecessors=")) == [(0, 1, FS, 3, 2)]
    assert problem(text, ignore="links").kind == "one-machine"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (files.JSON_LINKS.replace('"to": 2', '"to": 9'), "link 1, 'to': '9' refers to '9'"),
        (files.JSON_LINKS.replace('"SS"', '"SX"'), "link 1, 'type': 'SX' is no type"),
        (files.JSON_LINKS.replace('"min": 2', '"lag": 2'), "link 1: the key 'lag' is none of"),
        (files.JSON_SHOP.replace("{", '{"links": [{"from": 1, "to": 3}], ', 1), "count from 1 to 2"),
        (files.LAGS_TABLE.replace("1SS+2", "1SS+2d").replace("1.5", "1h"), "has no unit"),
        (files.LAGS_TABLE.replace("1SS+2", "7SS+2"), "refers to '7'"),
    ],
)
def test_refusals(text, cause):
    assert cause in refusal(text)


def test_a_demand_above_the_capacity_makes_a_progen_file_infeasible_and_is_a_slip_in_a_table():
    short = problem(files.PROGEN.replace("1 1 4 2", "1 1 4 3"))
    result = bnb.solve(short)
    assert (result.status, result.conflict) == ("infeasible", ("1",))
    assert "needs 3 of a capacity of 2 on resource 'R1'" in str(result)
    assert problem(problem_json(short)) == short
    assert not bnb.verify(short, [0, 0, 2, 4]).valid
    with pytest.raises(bnb.InputError, match="nothing to bound"):
        bnb.compare_bounds(short)
    assert "needs 3 of a capacity of 2" in refusal("task,duration,crew,pred\na,4,3,\ncapacity,,2,\n")
