"""What the chart of a plant shows, by the shapes that it draws."""

import pytest

import bnb.plots
from tests.plant_schedules import site, weekend, works


def shapes(axes, label):
    """The left end, the right end and the middle row of each."""
    paths = (path for each in axes.collections if each.get_label() == label for path in each.get_paths())
    return sorted(
        (box.x0, box.x1, round((box.y0 + box.y1) / 2, 1)) for box in (path.get_extents() for path in paths)
    )


def test_each_row_has_its_closed_times_and_each_bar_its_pauses():
    machines, crew, jobs = bnb.plots.gantt(works()).axes
    assert [label.get_text() for label in machines.get_yticklabels()] == ["Saw", "Mill", "no machine"]
    assert shapes(machines, "closed") == [(4, 6, 0), (10, 12, 1), (10, 13, 0)]
    assert shapes(machines, "paused") == [(4, 6, 0), (14, 15, 1)]
    (hatched,) = (each.get_paths()[0] for each in machines.collections if each.get_label() == "set-up")
    assert set(hatched.vertices[:, 0]) == {8, 10, 13, 16}
    assert shapes(jobs, "paused") == [(4, 6, 0), (14, 15, 1)]
    assert (crew.get_ylabel(), shapes(crew, "closed")) == ("crew", [(14, 15, 0.5)])
    assert shapes(crew, "running") == [(0, 17, 1)]
    arrow, *names = machines.texts
    assert (arrow.xyann, arrow.xy) == ((11, 2), (12, 1))
    assert [name.get_text() for name in names] == ["Frame", "Frame", "Gate m2", "Post"]


def test_a_weekend_in_which_the_clocks_change_is_an_hour_shorter():
    closed = shapes(bnb.plots.gantt(weekend()).axes[0], "closed")
    assert [24 * (right - left) for left, right, row in closed if row == 1] == pytest.approx([63, 16])
    assert [24 * (right - left) for left, right, row in closed if row == 0] == pytest.approx([8, 7, 8, 8])


def test_a_project_shows_its_modes_and_budgets():
    figure = bnb.plots.gantt(site())
    crane, tasks = figure.axes
    assert figure.get_suptitle().endswith("cash: 3 of 6 used, 3 left")
    assert [label.get_text() for label in tasks.get_yticklabels()] == ["Dig m2", "Lift"]
    assert (shapes(crane, "closed"), shapes(tasks, "paused")) == ([(1, 3, 0.5)], [(1, 3, 0)])


def test_the_profile_has_machines_and_pools():
    panels = bnb.plots.resource_profile(works()).axes
    assert [axes.get_ylabel() for axes in panels] == ["machine Saw", "machine Mill", "crew"]
