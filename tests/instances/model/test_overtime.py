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
    with pytest.raises(bnb.InputError, match="cannot hold overtime"):
        bnb.write(bnb.problem(["1 h"], overtime=f"1={EVENING}", **MONDAY), "never.json")
