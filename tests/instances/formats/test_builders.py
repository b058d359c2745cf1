from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from instances.errors import InputError
from instances.formats import InputNote
from instances.formats.python_values import from_table, job_shop, problem, project
from instances.model.limits import NEVER
from tests.instances.formats import files


@pytest.mark.parametrize(
    "duration",
    [
        [0.1 + 0.2, 2],
        (Decimal("0.30"), Fraction(2)),
        ["0.3", "2"],
        np.array([0.3, 2]),
        np.array([0.3, 2], dtype=np.float32),
        pd.Series([0.3, 2], index=[5, 0]),
        pd.Series([0.3, 2], dtype="Float64"),
    ],
)
def test_decimals_are_exact(duration):
    tasks = problem(duration).tasks
    assert (tasks.duration.tolist(), tasks.clock.decimals) == ([3, 20], 1)


def test_missing_values_and_one_value_for_all():
    found = problem(
        np.array([1, 2], dtype=np.uint8), release=4, due=[None, 3], deadline=[np.inf, np.nan], machines=2
    )
    assert (found.tasks.release.tolist(), found.tasks.due.tolist()) == ([4, 4], [NEVER, 3])
    assert (found.tasks.deadline, found.kind) == (None, "parallel")


def test_dates():
    start = datetime(2031, 5, 14, 8)
    found = problem(
        [timedelta(hours=1)], release=[start], due=np.array(["2031-05-14T08:30"], "datetime64[ns]")
    )
    assert (found.tasks.clock.origin, found.tasks.due.tolist()) == (start, [1800])
    assert (
        problem([60], release=[start], due=[pd.Timestamp("2031-05-14 08:30")], duration_unit="min") == found
    )


@pytest.mark.parametrize(
    "layout", [pd.DataFrame, dict, lambda columns: pd.DataFrame(columns).set_index("Job")]
)
def test_tables(layout):
    columns = {
        "Job": ["Lathe", "Press"],
        "Release": pd.to_datetime(["2031-05-14 08:00", "2031-05-14 08:10"]),
        "Duration": pd.to_timedelta([45, 80], unit="min"),
        "Due": [datetime(2031, 5, 14, 10), datetime(2031, 5, 15, 7, 30)],
    }
    assert from_table(layout(columns), name="plan") == files.problem(files.DATED)


def test_an_ignored_column_warns():
    with pytest.warns(InputNote, match="colour"):
        from_table([{"duration": 1, "colour": 2}])
    with pytest.raises(InputError, match="'release=relase'"):
        from_table([{"duration": 1, "relase": 2}])


def test_a_shop():
    jobs = [[(0, 3), (1, 2), (2, 2)], [(2, 4), (0, 1), (1, 5)]]
    assert (
        job_shop(jobs, name="plan")
        == job_shop(np.array(jobs), name="plan")
        == files.problem(files.OR_LIBRARY)
    )
    assert job_shop({"A": [("Saw", 2), ("Mill", 3)]}, release=1, due=[9], name="plan") == files.problem(
        files.JSON_SHOP
    )


@pytest.mark.parametrize("demand", [[1, 2], [[1], {"crew": 2}], {"crew": [1, 2]}, np.array([[1], [2]])])
@pytest.mark.parametrize("arc", [(0, 1), ("dig", "pour")])
def test_a_project(demand, arc):
    found = project(
        [2, 3], names=["dig", "pour"], precedences=[arc], capacity={"crew": 2}, demand=demand, name="plan"
    )
    assert found == files.problem(files.JSON_PROJECT)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: problem(5), "duration must be a list"),
        (lambda: problem([]), "no jobs"),
        (lambda: problem([1, 2], release=[0]), "release has 1 values for 2 jobs"),
        (lambda: problem([1, None]), r"duration\[1\]: the value is missing"),
        (lambda: problem([[1, 2]]), "not a number"),
        (lambda: problem([Fraction(1, 17)]), "round it"),
        (lambda: problem([1 / 17, 5000]), "round the times"),
        (lambda: problem(np.array([2**63], dtype=np.uint64)), "passes the limit"),
        (lambda: problem([1], machines=1.5), "whole number"),
        (lambda: problem(np.ones(2_000_001, dtype=int)), "2,000,000"),
        (lambda: job_shop([[(0, 1)], []]), r"jobs\[1\]"),
        (lambda: job_shop([[((0, 1), (1, 2))]]), "dicts"),
        (lambda: project([1, 1], precedences=[(1, 2)]), "indices from 0 to 1"),
        (lambda: project([1], demand=[[1, 1]], capacity=[2]), "each of the 1 resources"),
        (lambda: from_table(5), "expected a data frame"),
    ],
)
def test_refusals(build, cause):
    with pytest.raises(InputError, match=cause):
        build()


@pytest.mark.parametrize(
    "value",
    [10**5000, Fraction(1, 10**5000), [10**5000], Decimal("sNaN"), np.zeros((2, 2))],
    ids=["integer", "fraction", "list", "signalling", "array"],
)
@pytest.mark.parametrize(
    "build",
    [
        lambda value: problem([1, value]),
        lambda value: problem([1, 2], due=[1, value]),
        lambda value: problem([1, 2], names=["A", value]),
        lambda value: problem([1], machines=value),
        lambda value: problem([1], date_order=value),
        lambda value: problem([1], column=value),
        lambda value: job_shop([[(value, 1)]]),
        lambda value: job_shop([[(1, 1)]], no_idle=value),
        lambda value: project([1, 2], precedences=[(0, value)]),
        lambda value: from_table({"duration": [1], "predecessors": [value], "crew": [1]}, capacity="crew=1"),
    ],
)
def test_absurd_values_are_input_errors(build, value):
    with pytest.raises(InputError):
        build(value)


def test_a_name_of_thousands_of_digits_is_refused():
    with pytest.raises(InputError, match="thousands of digits is not a name"):
        problem([1], name=10**5000)


@pytest.mark.parametrize("index", [timedelta(1), np.timedelta64(1, "s"), np.timedelta64(1, "ns")])
def test_a_time_delta_is_no_index(index):
    with pytest.raises(InputError, match=r"precedences\[0\]"):
        project([1, 2], precedences=[(0, index)])
