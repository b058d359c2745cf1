"""What the report of a plan says of its changes and its conflicts."""

import bnb
from bnb.results.changes import move_rows


def test_a_move_names_a_machine_that_is_gone():
    jobs = {"duration": [2, 2], "names": ["A", "B"]}
    plan = [{"job": "A", "start": 0, "machine": 1}, {"job": "B", "start": 0, "machine": 2}]
    result = bnb.solve(bnb.problem(**jobs), start=plan, now=0)
    assert move_rows(result.plan, result.changes, 9) == [
        {"job": "B", "from": 0, "to": 2, "from machine": "2", "to machine": 1}
    ]


def test_a_deadline_before_the_release_is_said_so():
    result = bnb.solve(bnb.problem([1], release=[5], deadline=[3], names=["A"]))
    assert "A must end by 3, but cannot start before 5" in str(result)
