"""An edit keeps every field that it is not about, even one that was added after it was written."""

import attrs
import numpy as np
import pytest

import bnb
from instances.model import editing
from instances.model.levels import levels_in

DATED = {"duration": ["2h", "3h"], "release": ["2027-05-01 12:00", "2027-05-03 18:00"]}
DUE = {"due": ["2027-05-08 12:00", "2027-05-04 09:00"], "deadline": ["2027-06-01 09:00", ""]}
SHOP = bnb.job_shop(
    {"A": [{"Saw": 2, "Mill": 3}, ("Mill", 1)], "B": [("Saw", 4)]},
    family=["red", "blue"],
    setups={("red", "blue"): 2},
    min_wait=1,
)
JOBS = bnb.from_table(DATED | DUE, hours="Mon-Fri 08:00-16:00", machines=2)
PROJECT = bnb.project([2, 4], precedences=[(0, 1)], demand=[1, 1], capacity=1)
EDITS = {
    "with_times": (SHOP, lambda problem: editing.with_times(problem, deadline=np.full(3, 50))),
    "only": (SHOP, lambda problem: editing.only(problem, np.arange(3), named=True)),
    "with_decimals": (SHOP, lambda problem: editing.with_decimals(problem, 1)),
    "on_machines": (SHOP, lambda problem: editing.on_machines(problem, np.full(3, -1))),
    "only, in a project": (PROJECT, lambda problem: editing.only(problem, np.arange(2))),
    "with_capacity": (JOBS, lambda problem: editing.with_capacity(problem, 3)),
    "as_shop": (JOBS, editing.as_shop),
    "as_project": (JOBS, editing.as_project),
}
REPLACED = {"as_shop": {"jobs"}}
PARTS = "tasks", "jobs", "machines", "pools", "links"


def with_new_field(record, **changes):
    later = attrs.make_class("Later", {"new": attrs.field(kw_only=True)}, (type(record),), frozen=True)
    given = {each.alias: getattr(record, each.name) for each in attrs.fields(type(record)) if each.init}
    return later(**given | changes, new="kept")


@pytest.mark.parametrize("name", EDITS)
def test_a_new_field_survives(name):
    problem, edit = EDITS[name]
    parts = {part: with_new_field(getattr(problem, part)) for part in PARTS}
    edited = edit(with_new_field(problem, **parts, minimize="completion", name="mine"))
    assert (edited.new, edited.name) == ("kept", "mine")
    assert edited.minimize == (None if name.startswith("only") else levels_in("completion"))
    assert {part for part in PARTS if not hasattr(getattr(edited, part), "new")} == REPLACED.get(name, set())
    assert "new" in edited.features


def test_the_model_keeps_the_dates_as_stated_and_its_views_count_open_time():
    hour, tasks = 3600, JOBS.tasks
    assert (tasks.stated_release // hour).tolist() == [0, 54]
    assert (tasks.release // hour).tolist() == [0, 8]
    assert (tasks.stated_due // hour).tolist() == [168, 69]
    assert (tasks.due // hour).tolist() == [40, 9]


def test_dates_are_not_squeezed_twice():
    for edited in (
        editing.only(JOBS, np.arange(2)),
        editing.with_times(JOBS),
        editing.with_capacity(JOBS, 1),
    ):
        for field in ("release", "due", "deadline", "tail"):
            assert np.array_equal(getattr(edited.tasks, field), getattr(JOBS.tasks, field))
