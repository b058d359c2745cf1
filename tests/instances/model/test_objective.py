import pickle

import attrs
import numpy as np
import pytest

import bnb
from instances.checker import check

SHOP = bnb.from_table(
    {"job": list("AABC"), "machine": list("XYXY"), "duration": [2, 3, 4, 1], "due": [1, 2, 5, None]},
    layout="route",
)


@pytest.mark.parametrize(
    ("term", "value"), [(None, 3), ("makespan", 9), ("max-lateness", 3), ("late-jobs", 2), ("tardiness", 4)]
)
def test_the_checker_gives_the_value_of_the_problem_s_own_term(term, value):
    """A is late by 1 and then by 3, B by 1, and C has no due date."""
    problem = pickle.loads(pickle.dumps(attrs.evolve(SHOP, minimize=term)))
    assert check(problem, np.array([0, 2, 2, 8])) == (value, ())
