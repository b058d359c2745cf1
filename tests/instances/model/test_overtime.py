"""Work outside the hours."""

import pytest

import bnb

MONDAY = {"origin": "2027-03-01", "hours": "Mon-Fri 08:00-16:00"}
EVENING = "2027-03-01 16:00..2027-03-01 19:00"


def end_of(**options):
    table = {"job": ["A"], "machine": ["Saw"], "hours": [10], "operator": ["Sawyer"]}
    problem = bnb.from_table(table, capacity="Sawyer=1", **MONDAY | options)
    result = bnb.solve(problem, threads=1)
    assert bnb.verify(problem, result)
    return f"{result.objective:%a %H:%M}"


@pytest.mark.parametrize(
    ("options", "end"),
    [
        ({"overtime": f"*={EVENING}"}, "Mon 18:00"),
        ({"overtime": f"Saw={EVENING}"}, "Tue 10:00"),
        ({"overtime": {"Saw": EVENING, "Sawyer": "2027-03-01 18:00..2027-03-01 22:00"}}, "Tue 09:00"),
        ({"overtime": f"*={EVENING}", "closed": "Saw=2027-03-01 17:00..2027-03-01 20:00"}, "Tue 09:00"),
        ({"overtime": f"*={EVENING}", "holiday": "2027-03-01"}, "Tue 15:00"),
        ({"overtime": "*=2027-03-17 16:00..2027-03-17 19:00", "no_pauses": True}, "Wed 18:00"),
        ({"overtime": "Saw=2027-03-02 08:00..2027-03-04 08:00", "hours_of": "Saw=never"}, "Wed 10:00"),
    ],
)
def test_work_goes_on_while_all_that_it_needs_is_open(options, end):
    assert end_of(**options) == end


def test_refusals():
    with pytest.raises(bnb.InputError, match="--overtime: 'Saw' needs both times"):
        end_of(overtime="Saw=2027-03-01 16:00..")
    with pytest.raises(bnb.InputError, match="overtime needs working hours"):
        end_of(overtime=f"Saw={EVENING}", hours=None)


def test_json_keeps_it(tmp_path):
    table = {"job": ["A"], "machine": ["Saw"], "hours": [10], "operator": ["Sawyer"]}
    problem = bnb.from_table(table, capacity="Sawyer=1", overtime=f"*={EVENING}", **MONDAY)
    bnb.write(problem, path := tmp_path / "evening.json")
    assert f"{bnb.solve(bnb.read(path), threads=1).objective:%a %H:%M}" == "Mon 18:00"


@pytest.mark.parametrize(("due", "is_noted"), [("16:00", True), ("17:59", True), ("18:00", False)])
def test_a_note_names_what_is_on_time_only_by_the_hours_of_the_plant(due, is_noted, recwarn):
    problem = bnb.problem(["10 h"], due=[f"2027-03-01 {due}"], overtime=f"1={EVENING}", **MONDAY)
    assert bnb.solve(problem, threads=1).late == ()
    assert any("count as on time" in str(each.message) for each in recwarn) == is_noted
